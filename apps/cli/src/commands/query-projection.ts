import { type Attribute, type DocumentInfo, type Handler, type Name, type Namespaces, Relay } from '@active-tags/xml';
import type { Reach } from './query-reach.ts';

interface OpenElement {
  readonly name: Name;
  readonly attributes: readonly Attribute[];
  readonly namespaces: Namespaces;
}

/** Passes on the root element and what a query can reach. An ancestor is held back until something in it is reached. */
export class Projection extends Relay {
  readonly #reach: Reach;
  /** The innermost open elements, which have not been passed on. */
  readonly #held: OpenElement[] = [];
  #depth = 0;
  /** The depth inside the outermost element that is passed on whole. */
  #depthInWhole = 0;

  constructor(reach: Reach, next: Handler) {
    super(next);
    this.#reach = reach;
  }

  override startDocument(info: DocumentInfo): void {
    // The place would be wrong for an element that was held back.
    this.next.startDocument({ ...info, locator: undefined });
  }

  override startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    const { elements, whole } = this.#reach;
    const isRoot = this.#depth++ === 0;
    if (this.#depthInWhole > 0 || whole.has(name.local)) this.#depthInWhole++;
    else if (!isRoot && elements !== 'all' && !elements.has(name.local)) {
      this.#held.push({ name, attributes, namespaces });
      return;
    }
    if (this.#held.length > 0) {
      for (const held of this.#held.splice(0)) this.next.startElement(held.name, held.attributes, held.namespaces);
    }
    this.next.startElement(name, attributes, namespaces);
  }

  override endElement(name: Name): void {
    this.#depth--;
    if (this.#depthInWhole > 0) this.#depthInWhole--;
    if (!this.#held.pop()) this.next.endElement(name);
  }

  override text(value: string): void {
    if (this.#depthInWhole > 0) this.next.text(value);
  }

  override cdata(value: string): void {
    if (this.#depthInWhole > 0) this.next.cdata(value);
  }

  override comment(value: string): void {
    if (this.#depthInWhole > 0) this.next.comment(value);
  }

  override processingInstruction(target: string, data: string): void {
    if (this.#depthInWhole > 0) this.next.processingInstruction(target, data);
  }
}
