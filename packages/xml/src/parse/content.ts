import type { AttributeDefaults } from '../dtd/defaults.ts';
import type { Validator } from '../dtd/validator.ts';
import type { Handler } from '../model/events.ts';
import { type Name, NO_NAME } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import { NameTable, type RawName, StartTag } from './names.ts';
import type { ParseOptions } from './options.ts';
import { malformed, type Position, pastLimit } from './position.ts';
import { Scope } from './scope.ts';

/** An open element. There is one object for each depth, used again and again. */
class OpenElement {
  name: Name = NO_NAME;
  line = 0;
  namespaces: Namespaces = Namespaces.NONE;
  inner: OpenElement | undefined = undefined;
  readonly outer: OpenElement;

  constructor(outer?: OpenElement) {
    this.outer = outer ?? this;
  }
}

/** Turns the tokens of a document and of its entities into events: checks their nesting, and applies the DTD. */
export class Content {
  readonly names: NameTable = new NameTable();
  /** A tokenizer adds the attributes here, then calls `startElement`. */
  readonly tag: StartTag = new StartTag();
  /** Where the current token starts. The tokenizers move it. */
  readonly position: Position;
  readonly isFragment: boolean;
  open: OpenElement = new OpenElement();
  depth = 0;
  hasElement = false;
  defaults: AttributeDefaults | undefined = undefined;
  validator: Validator | undefined = undefined;
  readonly #handler: Handler;
  readonly #scope: Scope;
  readonly #maxDepth: number;

  constructor(handler: Handler, position: Position, options: ParseOptions) {
    this.#handler = handler;
    this.position = position;
    this.isFragment = options.mode === 'fragment';
    this.#scope = new Scope(position);
    this.#maxDepth = options.limits?.maxDepth ?? 10_000;
  }

  startElement(raw: RawName): void {
    const { tag } = this;
    if (this.depth === 0 || this.depth >= this.#maxDepth) this.#checkDepth(raw);
    const number = ++tag.number;
    for (let index = 0; index < tag.count; index++) {
      const attribute = tag.names[index] as RawName;
      if (attribute.seenIn === number) {
        throw malformed(`<${raw.qualified}> has the attribute "${attribute.qualified}" twice.`, this.position);
      }
      attribute.seenIn = number;
    }
    if (raw.type !== undefined) this.defaults?.apply(raw.type, tag);
    const attributes = this.#scope.enter(tag);
    const name = this.#scope.nameOf(raw);
    this.validator?.startElement(raw, tag);
    tag.count = 0;
    if ((number & 0xff) === 0) this.names.trim();

    this.open.inner ??= new OpenElement(this.open);
    const element = this.open.inner;
    element.name = name;
    element.line = this.position.line;
    element.namespaces = this.#scope.namespaces;
    this.open = element;
    this.depth++;
    this.#handler.startElement(name, attributes, element.namespaces);
  }

  endElement(): void {
    const { name, outer } = this.open;
    this.validator?.endElement();
    this.#scope.leave(outer.namespaces);
    this.open = outer;
    this.depth--;
    this.#handler.endElement(name);
  }

  text(value: string): void {
    this.validator?.text(value);
    this.#handler.text(value);
  }

  cdata(value: string): void {
    if (this.depth === 0 && !this.isFragment) {
      throw malformed('A CDATA section must be inside the root element.', this.position);
    }
    this.validator?.characterData('a CDATA section');
    this.#handler.cdata(value);
  }

  comment(value: string): void {
    this.validator?.markup('a comment');
    this.#handler.comment(value);
  }

  processingInstruction(target: string, data: string): void {
    if (target.includes(':')) {
      throw malformed(
        `The target of a processing instruction cannot hold a colon, as "${target}" does.`,
        this.position,
      );
    }
    this.validator?.markup('a processing instruction');
    this.#handler.processingInstruction(target, data);
  }

  #checkDepth({ qualified }: RawName): void {
    if (this.depth >= this.#maxDepth) {
      const message = `Elements nest more than ${this.#maxDepth} deep. If that is meant, raise the limit maxDepth.`;
      throw pastLimit(message, this.position);
    }
    if (this.hasElement && !this.isFragment) {
      const advice = 'Put them inside one element, or parse with mode="fragment".';
      throw malformed(`<${qualified}> follows the root element, and a document has only one. ${advice}`, this.position);
    }
    this.hasElement = true;
  }
}
