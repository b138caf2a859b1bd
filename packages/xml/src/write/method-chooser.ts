import type { Attribute, Doctype, Handler } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';
import { isWhitespace } from '../tree/whitespace.ts';

/** XSLT 1.0 §16: holds events until the first element or real text shows whether the result is HTML. */
export class MethodChooser implements Handler {
  readonly #create: (method: 'xml' | 'html') => Handler;
  readonly #held: ((handler: Handler) => void)[] = [];
  #chosen: Handler | undefined = undefined;

  constructor(create: (method: 'xml' | 'html') => Handler) {
    this.#create = create;
  }

  startDocument(): void {}

  doctype(doctype: Doctype): void {
    this.#sendOrHold((handler) => handler.doctype(doctype));
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    const handler = this.#chosen ?? this.#choose(name.uri === '' && /^html$/i.test(name.local) ? 'html' : 'xml');
    handler.startElement(name, attributes, namespaces);
  }

  endElement(name: Name): void {
    this.#chosen?.endElement(name);
  }

  text(value: string): void {
    if (this.#chosen !== undefined) this.#chosen.text(value);
    else this.#sendText('text', value);
  }

  cdata(value: string): void {
    this.#sendText('cdata', value);
  }

  rawText(value: string): void {
    this.#sendText('rawText', value);
  }

  comment(value: string): void {
    this.#sendOrHold((handler) => handler.comment(value));
  }

  processingInstruction(target: string, data: string): void {
    this.#sendOrHold((handler) => handler.processingInstruction(target, data));
  }

  endDocument(): void {
    (this.#chosen ?? this.#choose('xml')).endDocument();
  }

  drain(): PromiseLike<void> | undefined {
    return this.#chosen?.drain();
  }

  #sendText(event: 'text' | 'cdata' | 'rawText', value: string): void {
    if (this.#chosen === undefined && !isWhitespace(value)) this.#choose('xml');
    this.#sendOrHold((handler) => handler[event](value));
  }

  #sendOrHold(send: (handler: Handler) => void): void {
    if (this.#chosen === undefined) this.#held.push(send);
    else send(this.#chosen);
  }

  #choose(method: 'xml' | 'html'): Handler {
    const handler = this.#create(method);
    this.#chosen = handler;
    for (const send of this.#held.splice(0)) send(handler);
    return handler;
  }
}
