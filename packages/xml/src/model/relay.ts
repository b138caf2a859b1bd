import type { Attribute, Doctype, DocumentInfo, Handler } from './events.ts';
import type { Name } from './name.ts';
import type { Namespaces } from './namespaces.ts';

/** Passes each event on unchanged. A filter extends it and overrides the events it cares about. */
export class Relay implements Handler {
  protected readonly next: Handler;

  constructor(next: Handler) {
    this.next = next;
  }

  startDocument(info: DocumentInfo): void {
    this.next.startDocument(info);
  }

  doctype(doctype: Doctype): void {
    this.next.doctype(doctype);
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    this.next.startElement(name, attributes, namespaces);
  }

  endElement(name: Name): void {
    this.next.endElement(name);
  }

  text(value: string): void {
    this.next.text(value);
  }

  cdata(value: string): void {
    this.next.cdata(value);
  }

  rawText(value: string): void {
    this.next.rawText(value);
  }

  comment(value: string): void {
    this.next.comment(value);
  }

  processingInstruction(target: string, data: string): void {
    this.next.processingInstruction(target, data);
  }

  endDocument(): void {
    this.next.endDocument();
  }

  drain(): PromiseLike<void> | undefined {
    return this.next.drain();
  }
}
