import { type Attribute, type Name, type Namespaces, Relay } from '@active-tags/xml';
import { malformed } from './instruction.ts';

/** XInclude §4.5: what replaces the root of a document is one element, with any comments and instructions. */
export class RootCheck extends Relay {
  #depth = 0;
  #roots = 0;

  override startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    if (this.#depth++ === 0 && ++this.#roots > 1) refuse('several');
    this.next.startElement(name, attributes, namespaces);
  }

  override endElement(name: Name): void {
    this.#depth--;
    this.next.endElement(name);
  }

  override text(value: string): void {
    if (this.#depth > 0) this.next.text(value);
    else if (/[^ \t\r\n]/.test(value)) refuse('text');
  }

  override cdata(value: string): void {
    if (this.#depth === 0) refuse('text');
    this.next.cdata(value);
  }

  end(): void {
    if (this.#roots === 0) refuse('none');
  }
}

function refuse(found: string): never {
  throw malformed(`An include that is the root of a document must give one element, but this gives ${found}.`);
}
