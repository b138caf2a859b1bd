import { type Attribute, type Doctype, type Handler, type Name, Namespaces, XMLNS_NAMESPACE } from '@active-tags/xml';

/** Adds the nodes of an XML result to a DOM document or fragment. */
export class DomBuilder implements Handler {
  readonly #document: Document;
  readonly #outerNamespaces: Namespaces[] = [];
  #parent: Node;

  constructor(parent: Document | DocumentFragment) {
    this.#document = parent.ownerDocument ?? (parent as Document);
    this.#parent = parent;
  }

  startDocument(): void {}

  doctype({ name, publicId = '', systemId = '' }: Doctype): void {
    this.#parent.appendChild(this.#document.implementation.createDocumentType(name, publicId, systemId));
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    const element = this.#document.createElementNS(name.uri || null, name.qualified);
    const outer = this.#outerNamespaces.at(-1) ?? Namespaces.NONE;
    for (const [prefix, uri] of namespaces === outer ? [] : namespaces.entries()) {
      if (outer.lookup(prefix) !== uri)
        element.setAttributeNS(XMLNS_NAMESPACE, prefix ? `xmlns:${prefix}` : 'xmlns', uri);
    }
    for (const { name, value } of attributes) element.setAttributeNS(name.uri || null, name.qualified, value);
    this.#outerNamespaces.push(namespaces);
    this.#parent = this.#parent.appendChild(element);
  }

  endElement(): void {
    this.#outerNamespaces.pop();
    this.#parent = this.#parent.parentNode as Node;
  }

  text(value: string): void {
    if (this.#parent !== this.#document) this.#parent.appendChild(this.#document.createTextNode(value));
  }

  cdata(value: string): void {
    // An HTML document can hold no CDATA section.
    if (this.#document.contentType === 'text/html') this.text(value);
    else this.#parent.appendChild(this.#document.createCDATASection(value));
  }

  rawText(value: string): void {
    this.text(value);
  }

  comment(value: string): void {
    this.#parent.appendChild(this.#document.createComment(value));
  }

  processingInstruction(target: string, data: string): void {
    this.#parent.appendChild(this.#document.createProcessingInstruction(target, data));
  }

  endDocument(): void {}

  drain(): undefined {
    return undefined;
  }
}
