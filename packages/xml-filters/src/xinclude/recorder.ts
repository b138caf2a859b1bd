import {
  type Attribute,
  type Doctype,
  type DocumentInfo,
  type Name,
  type Namespaces,
  Relay,
  TreeBuilder,
  type TreeDocument,
} from '@active-tags/xml';
import { malformed } from './instruction.ts';

/** About how many characters of a stream are remembered in case it points into itself. */
const REMEMBERED = 2_000_000;
const NODE_SIZE = 20;

/** Keeps the start of a source that cannot be read again, and all of it once `whole` is called. */
export class Recorder extends Relay {
  #builder: TreeBuilder | undefined = new TreeBuilder();
  #size = 0;
  #whole: Promise<TreeDocument> | undefined = undefined;
  #settle: { resolve(document: TreeDocument): void; reject(error: unknown): void } | undefined = undefined;
  #end: { readonly error?: unknown } | undefined = undefined;
  /** Ends the wait in `drain`, since the stream must go on for the handler to. */
  #release: (() => void) | undefined = undefined;

  /** The document. Until its end the handler cannot slow the stream, and queues it. */
  whole(): Promise<TreeDocument> {
    if (!this.#builder) {
      throw malformed(
        'This pointer is into the stream itself, whose start is gone. Give the filter a location or a tree as its source.',
      );
    }
    this.#whole ??= new Promise((resolve, reject) => {
      this.#settle = { resolve, reject };
      this.#release?.();
      this.#settleIfEnded();
    });
    return this.#whole;
  }

  /** The stream has failed, and will send no more. */
  fail(error: unknown): void {
    this.#end ??= { error };
    this.#settleIfEnded();
  }

  override startDocument(info: DocumentInfo): void {
    this.#builder?.startDocument(info);
    this.next.startDocument(info);
  }

  override doctype(doctype: Doctype): void {
    this.#builder?.doctype(doctype);
    this.next.doctype(doctype);
  }

  override startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    const size = attributes.reduce((sum, { value }) => sum + value.length, 0);
    this.#keeping(size)?.startElement(name, attributes, namespaces);
    this.next.startElement(name, attributes, namespaces);
  }

  override endElement(name: Name): void {
    this.#builder?.endElement();
    this.next.endElement(name);
  }

  override text(value: string): void {
    this.#keeping(value.length)?.text(value);
    this.next.text(value);
  }

  override cdata(value: string): void {
    this.#keeping(value.length)?.cdata(value);
    this.next.cdata(value);
  }

  override rawText(value: string): void {
    this.#keeping(value.length)?.rawText(value);
    this.next.rawText(value);
  }

  override comment(value: string): void {
    this.#keeping(value.length)?.comment(value);
    this.next.comment(value);
  }

  override processingInstruction(target: string, data: string): void {
    this.#keeping(data.length)?.processingInstruction(target, data);
    this.next.processingInstruction(target, data);
  }

  override endDocument(): void {
    this.#end = {};
    this.#settleIfEnded();
    this.next.endDocument();
  }

  override drain(): PromiseLike<void> | undefined {
    if (this.#end || !this.#builder) return this.next.drain();
    const pause = this.#whole ? undefined : this.next.drain();
    return (
      pause &&
      new Promise((resolve, reject) => {
        this.#release = resolve;
        pause.then(resolve, reject);
      })
    );
  }

  #keeping(size: number): TreeBuilder | undefined {
    this.#size += size + NODE_SIZE;
    if (this.#size > REMEMBERED && !this.#whole) this.#builder = undefined;
    return this.#builder;
  }

  #settleIfEnded(): void {
    if (!this.#end || !this.#builder) return;
    if ('error' in this.#end) this.#settle?.reject(this.#end.error);
    else this.#settle?.resolve(this.#builder.document);
  }
}
