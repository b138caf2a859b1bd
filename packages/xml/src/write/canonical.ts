import type { Attribute, Handler } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';
import { isWhitespace } from '../tree/whitespace.ts';
import { checkCharacters, mendComment, mendInstruction } from './characters.ts';
import { Declarations, declarationName } from './declarations.ts';
import { CANONICAL_ATTRIBUTE, CANONICAL_TEXT, Escaper } from './escape.ts';
import type { Output } from './output.ts';

/** By code point, which beyond U+FFFF is not the order of `<`. */
function compareText(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

function compareAttributes({ name: a }: Attribute, { name: b }: Attribute): number {
  return compareText(a.uri, b.uri) || compareText(a.local, b.local);
}

/** Canonical XML 1.0, with comments. */
export class CanonicalSerializer implements Handler {
  readonly #output: Output;
  readonly #escaper: Escaper;
  readonly #declarations = new Declarations();
  #depth = 0;
  #hasElement = false;
  #hasTextAtTop = false;

  constructor(output: Output) {
    this.#output = output;
    this.#escaper = new Escaper(output.encoder, false);
  }

  startDocument(): void {}

  doctype(): void {}

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    let tag = `<${name.qualified}`;
    for (const declaration of this.#declarations
      .enter(namespaces)
      .toSorted((a, b) => compareText(a.prefix, b.prefix))) {
      tag += this.#escaper.attribute(declarationName(declaration), declaration.uri, CANONICAL_ATTRIBUTE);
    }
    for (const attribute of attributes.toSorted(compareAttributes)) {
      tag += this.#escaper.attribute(attribute.name.qualified, attribute.value, CANONICAL_ATTRIBUTE);
    }
    this.#output.write(`${tag}>`);
    this.#depth++;
    this.#hasElement = true;
  }

  endElement(name: Name): void {
    this.#output.write(`</${name.qualified}>`);
    this.#declarations.leave();
    this.#depth--;
  }

  text(value: string): void {
    if (this.#depth === 0) {
      // Whitespace around a document's element is no part of it, but in a fragment with text it is.
      this.#hasTextAtTop ||= !isWhitespace(value);
      if (!this.#hasTextAtTop) return;
    }
    this.#output.write(this.#escaper.escape(value, CANONICAL_TEXT));
  }

  cdata(value: string): void {
    this.text(value);
  }

  rawText(value: string): void {
    this.text(value);
  }

  comment(value: string): void {
    this.#writeMisc(`<!--${mendComment(value)}-->`);
  }

  processingInstruction(target: string, data: string): void {
    this.#writeMisc(data === '' ? `<?${target}?>` : `<?${target} ${mendInstruction(data)}?>`);
  }

  endDocument(): void {
    this.#output.flush();
  }

  drain(): PromiseLike<void> | undefined {
    return this.#output.drain();
  }

  /** §2.3: outside the element, a line feed stands on the side that faces it. */
  #writeMisc(markup: string): void {
    checkCharacters(markup);
    if (this.#depth > 0 || this.#hasTextAtTop) this.#output.write(markup);
    else this.#output.write(this.#hasElement ? `\n${markup}` : `${markup}\n`);
  }
}
