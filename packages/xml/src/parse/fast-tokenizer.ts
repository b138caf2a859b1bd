// saxes makes a call for each character and several objects for each tag. Nearly all of a document is plain text and
// simple tags that lie inside one chunk, and this subclass reads those in tight loops. At anything else (a comment, a
// declared entity, a token cut by the end of the chunk, any error) it steps back and lets saxes read that token, so
// it only ever has to be right about what it accepts. The tests compare the two by cutting input at every character.
import { hasAt, type RawName } from './names.ts';
import { State } from './saxes.ts';
import { textOutsideRoot } from './syntax-errors.ts';
import { Tokenizer } from './tokenizer.ts';

const TAB = 0x09;
const NEWLINE = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const AMPERSAND = 0x26;
const APOSTROPHE = 0x27;
const HYPHEN = 0x2d;
const SLASH = 0x2f;
const COLON = 0x3a;
const LESS = 0x3c;
const EQUALS = 0x3d;
const GREATER = 0x3e;
const QUESTION_MARK = 0x3f;
const BRACKET = 0x5d;
const FIRST_SURROGATE = 0xd800;
const END_OF_CHUNK = -1;

const REFERENCES = ['&amp;', '&lt;', '&gt;', '&quot;', '&apos;'];
const REFERENCED = ['&', '<', '>', '"', "'"];
const DEEPEST_INDENT = 64;

export class FastTokenizer extends Tokenizer {
  /** Indentation by its width, so that a tree shares these strings. */
  readonly #indents: (string | undefined)[] = new Array(DEEPEST_INDENT).fill(undefined);
  /** Where the name or value that was just read ends. */
  #end = 0;

  override sText(): void {
    const { content, chunk } = this;
    if (this.forbiddenState !== 0) {
      this.#leaveTextToSaxes();
      return;
    }
    while (content.depth > 0 || content.isFragment ? this.#readText() : this.#skipSpaceOutsideRoot()) {
      const start = this.i;
      this.mark(start);
      const isEndTag = start + 1 < chunk.length && chunk.charCodeAt(start + 1) === SLASH;
      if (isEndTag ? this.#readEndTag(start + 2) : this.#readStartTag(start + 1)) continue;
      content.tag.count = 0;
      this.xmlDeclPossible &&= this.chunkPosition + start === 0;
      this.i = start + 1;
      this.state = State.openWaka;
      return;
    }
  }

  /** This and `#readText` give true when they stop at a `<`. */
  #skipSpaceOutsideRoot(): boolean {
    const code = this.skipSpaces();
    this.i = this.prevI;
    if (code === LESS || code === END_OF_CHUNK) return code === LESS;
    throw this.error(textOutsideRoot(code, this.content.hasElement), this.here());
  }

  #readText(): boolean {
    const { chunk } = this;
    const { length } = chunk;
    let { i: start, text } = this;
    if (start === length) return false;
    if (text === '') {
      const first = chunk.charCodeAt(start);
      if (first === LESS) return true;
      this.mark(start);
      if (first === NEWLINE && this.#readIndent(start)) return true;
    }
    let index = start;
    let code = 0;
    for (; index < length; index++) {
      code = chunk.charCodeAt(index);
      if (code > LESS) {
        if (code !== BRACKET && (code < FIRST_SURROGATE || (code >= 0xe000 && code < 0xfffe))) continue;
        if (code === BRACKET && index + 1 < length && chunk.charCodeAt(index + 1) !== BRACKET) continue;
        if (code === BRACKET || (chunk.codePointAt(index) as number) <= 0xffff) break;
        index++;
      } else if (code === LESS) {
        this.i = index;
        this.text = '';
        this.content.text(text + chunk.slice(start, index));
        return true;
      } else if (code === AMPERSAND) {
        const known = findReference(chunk, index);
        if (known === -1) break;
        text += chunk.slice(start, index) + REFERENCED[known];
        start = index + (REFERENCES[known] as string).length;
        index = start - 1;
      } else if (code < SPACE) {
        if (code === NEWLINE) this.#startLine(index + 1);
        else if (code !== TAB) break;
      }
    }
    this.text = text + chunk.slice(start, index);
    this.i = index;
    if (index < length) this.#leaveTextToSaxes();
    return false;
  }

  #leaveTextToSaxes(): void {
    this.xmlDeclPossible = false;
    this.handleTextInRoot();
    if (this.state === State.openWaka) this.mark(this.prevI);
  }

  #readIndent(start: number): boolean {
    const { chunk } = this;
    const last = Math.min(chunk.length - 1, start + DEEPEST_INDENT);
    if (start === last) return false;
    let index = start + 1;
    while (index < last && chunk.charCodeAt(index) === SPACE) index++;
    if (chunk.charCodeAt(index) !== LESS) return false;
    const width = index - start - 1;
    this.#indents[width] ??= '\n'.padEnd(width + 1);
    this.#startLine(start + 1);
    this.i = index;
    this.content.text(this.#indents[width]);
    return true;
  }

  #startLine(index: number): void {
    this.line++;
    this.positionAtNewLine = this.chunkPosition + index;
  }

  #readEndTag(start: number): boolean {
    const { chunk, content } = this;
    const { qualified } = content.open.name;
    const end = start + qualified.length;
    if (end >= chunk.length || chunk.charCodeAt(end) !== GREATER) return false;
    if (content.depth === this.outerDepth || !hasAt(chunk, start, qualified)) return false;
    this.i = end + 1;
    content.endElement();
    return true;
  }

  #readStartTag(start: number): boolean {
    const { chunk, content } = this;
    const last = chunk.length - 1;
    const name = this.#readName(start);
    if (name === undefined) return false;
    let { line, positionAtNewLine } = this;
    let index = this.#end;
    let code = chunk.charCodeAt(index);
    while (code !== GREATER && code !== SLASH) {
      const before = index;
      while ((code === SPACE || code === NEWLINE || code === TAB) && index < last) {
        if (code === NEWLINE) {
          line++;
          positionAtNewLine = this.chunkPosition + index + 1;
        }
        code = chunk.charCodeAt(++index);
      }
      if (code === GREATER || code === SLASH) break;
      const attribute = index === before ? undefined : this.#readName(index);
      if (attribute === undefined || this.#end === last || chunk.charCodeAt(this.#end) !== EQUALS) return false;
      const value = this.#readValue(this.#end + 1);
      if (value === undefined) return false;
      content.tag.add(attribute, value);
      index = this.#end;
      code = chunk.charCodeAt(index);
    }
    if (code === SLASH && (index === last || chunk.charCodeAt(++index) !== GREATER)) return false;
    this.line = line;
    this.positionAtNewLine = positionAtNewLine;
    this.i = index + 1;
    this.sawRoot = true;
    content.startElement(name);
    if (code === SLASH) content.endElement();
    return true;
  }

  /** Reads up to a delimiter. The table of names knows whether that much is a name. */
  #readName(start: number): RawName | undefined {
    const { chunk } = this;
    let hash = 0;
    for (let index = start; index < chunk.length; index++) {
      const code = chunk.charCodeAt(index);
      if (code > QUESTION_MARK || (code >= HYPHEN && code <= COLON && code !== SLASH)) {
        hash = (Math.imul(hash, 31) + code) | 0;
        continue;
      }
      if (index === start) return undefined;
      this.#end = index;
      const name = this.content.names.find(chunk, start, index, hash);
      return name.isQName ? name : undefined;
    }
    return undefined;
  }

  /** Reads a quoted value that is not the last thing in the chunk. */
  #readValue(open: number): string | undefined {
    const { chunk } = this;
    const quote = chunk.charCodeAt(open);
    if (quote !== QUOTE && quote !== APOSTROPHE) return undefined;
    let value = '';
    let start = open + 1;
    for (let index = start; index < chunk.length - 1; index++) {
      const code = chunk.charCodeAt(index);
      if (code === quote) {
        this.#end = index + 1;
        return value + chunk.slice(start, index);
      }
      if (code < SPACE || code === LESS || code >= FIRST_SURROGATE) break;
      if (code === AMPERSAND) {
        const known = findReference(chunk, index);
        if (known === -1) break;
        value += chunk.slice(start, index) + REFERENCED[known];
        start = index + (REFERENCES[known] as string).length;
        index = start - 1;
      }
    }
    return undefined;
  }
}

/** Which of `REFERENCES` stands at `index`, or -1. */
function findReference(chunk: string, index: number): number {
  for (let known = 0; known < REFERENCES.length; known++) {
    const reference = REFERENCES[known] as string;
    if (index + reference.length <= chunk.length && hasAt(chunk, index, reference)) return known;
  }
  return -1;
}
