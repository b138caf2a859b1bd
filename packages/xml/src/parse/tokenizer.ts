import type { ActiveTagsError } from '../model/error.ts';
import { PREDEFINED_ENTITIES, referencedCharacter } from './characters.ts';
import type { Content } from './content.ts';
import type { RawName } from './names.ts';
import { type Located, malformed, Position, pastLimit } from './position.ts';
import { OTHER_LINE_END, Saxes, State } from './saxes.ts';
import {
  BARE_AMPERSAND,
  badCharacterReference,
  explainSyntaxError,
  forbiddenCharacter,
  unfinished,
} from './syntax-errors.ts';

/** The tokens whose meaning depends on the DTD. */
export interface DtdTokens {
  declaration(version: string, isStandalone: boolean): void;
  /** `text` is what follows `<!DOCTYPE`, to its `>` or to the end of the input. */
  doctype(text: string): void;
  /** Reads an entity that follows the text `pending`, and gives the text that is pending after it. */
  entityInContent(name: string, at: Position, pending: string): string;
  entityInAttribute(name: string, at: Position): string;
}

/** A little below the longest string that V8 can make. */
const LONGEST_TOKEN = 530_000_000;

/** More than a reference can hold. Whether it is a name is checked later. */
const REFERENCE_CHARACTERS = /[#\w:.\xB7-\uFFFD-]*/y;

/**
 * saxes as our tokenizer, for a document or for one entity at a time. It keeps the state machine, and hands each token
 * to `Content` in place of its own stack of tags, which knows nothing of entities, defaults and fragments.
 */
export class Tokenizer extends Saxes {
  protected readonly content: Content;
  readonly #dtd: DtdTokens;
  #start: Position;
  /** In an internal entity, all is placed at the reference, which is then `#start`. */
  #isInternal = false;
  #entityName: string | undefined = undefined;
  /** Where the target of this instruction ended, if at a `?`. */
  #targetEnd = -1;
  /** The elements that were open before this entity, and that it cannot end. */
  protected outerDepth = 0;

  constructor(content: Content, dtd: DtdTokens) {
    // XML 1.0 §2.8: a document that declares any 1.x is read as 1.0.
    super({ defaultXMLVersion: '1.0', forceXMLVersion: true });
    this.content = content;
    this.#dtd = dtd;
    this.#start = new Position(content.position.source);
    this.state = State.text;
    // `Content` judges what stands outside the root.
    this.reportedTextBeforeRoot = true;
    // A fragment is often an external entity, whose declaration needs no version.
    if (content.isFragment) this.xmlDeclExpects = ['version', 'encoding'];
  }

  /** Reads a chunk whose line ends are normalised and which ends in a whole character. */
  feed(chunk: string): void {
    if (this.text.length + chunk.length > LONGEST_TOKEN) {
      const what = this.state === State.text ? 'this text' : unfinished(this.state);
      throw pastLimit(
        `More than ${LONGEST_TOKEN} characters, too many for a string, are in ${what}.`,
        this.content.position,
      );
    }
    this.chunkPosition += this.chunk.length;
    this.chunk = chunk;
    this.i = 0;
    while (this.i < chunk.length) this.stateTable[this.state]?.call(this);
    // saxes may have stepped past the end.
    this.i = chunk.length;
  }

  /** Reads a whole entity that follows the text `pending`, and gives the text that is pending after it. */
  readEntity(name: string, text: string, start: Position, isInternal: boolean, pending: string): string {
    this.#entityName = name;
    this.#start = start;
    this.#isInternal = isInternal;
    this.outerDepth = this.content.depth;
    this.line = start.line;
    this.positionAtNewLine = start.lineStart;
    this.chunkPosition = start.offset;
    this.chunk = '';
    this.text = pending;
    this.forbiddenState = 0;
    this.xmlDeclPossible = false;
    this.sawRoot = true;
    this.feed(text);
    this.checkEnd();
    return this.text;
  }

  checkEnd(): void {
    const { open, depth, position } = this.content;
    const whole = this.#entityName === undefined ? 'The input' : `The entity "&${this.#entityName};"`;
    if (this.state === State.entity) throw this.error(BARE_AMPERSAND, this.#referenceStart());
    // A stray quote makes saxes read a DOCTYPE to the end of the input. The DTD's parser can tell where.
    if (this.state < State.text) this.#dtd.doctype(this.text);
    if (this.state !== State.text) throw malformed(`${whole} ends inside ${unfinished(this.state)}.`, position);
    if (depth > this.outerDepth) {
      const name = open.name.qualified;
      throw malformed(
        `${whole} ends before </${name}>, which must end the <${name}> of line ${open.line}.`,
        this.here(),
      );
    }
  }

  /** The position of a character on the current line, by default the next. */
  here(index: number = this.i): Position {
    if (this.#isInternal) return this.#start;
    return new Position(this.#start.source, this.line, this.positionAtNewLine, this.chunkPosition + index);
  }

  /** Notes that a token starts at `index`. */
  protected mark(index: number): void {
    const { position } = this.content;
    if (this.#isInternal) {
      position.moveTo(this.#start);
    } else {
      position.source = this.#start.source;
      position.line = this.line;
      position.lineStart = this.positionAtNewLine;
      position.offset = this.chunkPosition + index;
    }
  }

  protected error(message: string, at: Located): ActiveTagsError {
    return malformed(this.#isInternal ? `${message} This is in the entity "&${this.#entityName};".` : message, at);
  }

  override fail(complaint: string): never {
    // A line break that was just read has no column on the new line.
    const at = this.chunk[this.prevI] === '\n' ? this.content.position : this.here(this.prevI);
    throw this.error(explainSyntaxError(complaint, this), at);
  }

  // Tags.

  override pushAttribPlain(name: string, value: string): void {
    this.content.tag.add(this.#qualifiedName(name), value);
  }

  override openTag(): void {
    this.state = State.text;
    this.content.startElement(this.#qualifiedName(this.tag?.name ?? ''));
  }

  override openSelfClosingTag(): void {
    this.openTag();
    this.content.endElement();
  }

  override closeTag(): void {
    const { open, depth, position } = this.content;
    const found = `Found the end tag </${this.name}>`;
    if (depth === this.outerDepth) {
      const where = this.#entityName === undefined ? '' : ' in the same entity';
      throw this.error(`${found}, which has no start tag${where}.`, position);
    }
    const name = open.name.qualified;
    if (this.name !== name) {
      throw this.error(`${found} where </${name}> was expected, to end the <${name}> of line ${open.line}.`, position);
    }
    this.name = '';
    this.state = State.text;
    this.content.endElement();
  }

  #qualifiedName(text: string): RawName {
    const name = this.content.names.get(text);
    if (name.isQName) return name;
    throw this.error(`"${text}" is not a valid name: a colon may only join a prefix to a name.`, this.content.position);
  }

  // References.

  /** saxes would take all up to the next semicolon for the name, however far off. */
  override sEntity(): void {
    REFERENCE_CHARACTERS.lastIndex = this.i;
    REFERENCE_CHARACTERS.test(this.chunk);
    const next = this.chunk[REFERENCE_CHARACTERS.lastIndex];
    const isEmpty = REFERENCE_CHARACTERS.lastIndex === this.i && this.entity === '';
    if (next !== undefined && (next !== ';' || isEmpty)) throw this.error(BARE_AMPERSAND, this.#referenceStart());
    super.sEntity();
  }

  override parseEntity(name: string): string {
    const predefined = PREDEFINED_ENTITIES.get(name);
    if (predefined !== undefined) return predefined;
    const at = this.here(this.i - name.length - 2);
    const isInText = this.state === State.text;
    if (name.startsWith('#')) {
      const character = referencedCharacter(name);
      if (character === undefined) throw this.error(badCharacterReference(name), at);
      if (isInText && character <= ' ') this.content.validator?.characterData('a character reference');
      return character;
    }
    if (!isInText) return this.#dtd.entityInAttribute(name, at);
    // saxes adds what we return to its text.
    const pending = this.text;
    this.text = '';
    return this.#dtd.entityInContent(name, at, pending);
  }

  #referenceStart(): Position {
    return this.here(this.i - this.entity.length - 1);
  }

  // The handlers that saxes looks for. Set with `on`, they would turn the parser into a slow dictionary object.

  readonly textHandler = (text: string): void => this.content.text(text);

  cdataHandler(text: string): void {
    this.content.cdata(text);
  }

  commentHandler(text: string): void {
    this.content.comment(text);
  }

  piHandler({ target, body }: { target: string; body: string }): void {
    this.content.processingInstruction(target, body);
  }

  xmldeclHandler({ version = '1.0', standalone }: { version?: string; standalone?: string }): void {
    this.#dtd.declaration(version, standalone === 'yes');
  }

  doctypeHandler(text: string): void {
    this.#dtd.doctype(`${text}>`);
  }

  // Where saxes departs from XML 1.0.

  override getCode10(): number {
    const code = this.i < this.chunk.length ? this.chunk.charCodeAt(this.i) : 0;
    if (code === 0x0d) {
      // It comes from a character reference in an entity, so it is no line end; but in an attribute it is a space.
      this.prevI = this.i++;
      return this.state === State.attributeValueQuoted ? OTHER_LINE_END : code;
    }
    if (code >= 0xd800 && code <= 0xdbff && this.chunk.codePointAt(this.i) === code) {
      throw this.error(forbiddenCharacter(code), this.here());
    }
    return super.getCode10();
  }

  /** saxes takes `<?a?b?>` for an instruction. */
  override sPIEnding(): void {
    const isRightAfterTarget = this.#targetEnd === this.chunkPosition + this.i;
    if (isRightAfterTarget && this.chunk[this.i] !== '>') {
      this.prevI = this.i;
      this.fail('disallowed character in processing instruction name.');
    }
    this.#targetEnd = -1;
    super.sPIEnding();
  }

  override sPIRest(): void {
    super.sPIRest();
    if (this.state === State.instructionEnding) this.#targetEnd = this.chunkPosition + this.i;
  }

  /** In a DTD, saxes ends an instruction at any `>` after a `?`. */
  override sDTDPIEnding(): void {
    const character = String.fromCodePoint(this.getCodeNorm());
    this.text += character;
    if (character !== '?') this.state = character === '>' ? State.dtd : State.dtdInstruction;
  }
}
