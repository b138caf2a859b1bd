import type { Attribute, Doctype, DocumentInfo, Handler, Locator, Name, Namespaces } from '@active-tags/xml';

type EventName = Exclude<keyof Handler, 'startDocument' | 'drain'>;

interface Queued extends Locator {
  readonly event: EventName;
  readonly args: readonly unknown[];
}

const NOWHERE: Locator = { uri: undefined, line: 0, column: 0 };

/**
 * Lets a handler wait, which events cannot. While it is held it queues them, and it stops the producer at its next
 * `drain`, so the queue holds one batch at most. As a locator, it gives the place of the event being handled.
 */
export class Valve implements Handler, Locator {
  readonly #start: (info: DocumentInfo) => Handler;
  #next!: Handler;
  #producer = NOWHERE;
  #at = NOWHERE;
  readonly #queue: Queued[] = [];
  #head = 0;
  #pause: PromiseLike<unknown> | undefined = undefined;
  /** Set from the first hold until the queue is empty; after a failure, for good. */
  #backlog: Promise<void> | undefined = undefined;

  /** `start` stands for `startDocument`, and gives the handler of the other events. */
  constructor(start: (info: DocumentInfo) => Handler) {
    this.#start = start;
  }

  get uri(): string | undefined {
    return this.#at.uri;
  }

  get line(): number {
    return this.#at.line;
  }

  get column(): number {
    return this.#at.column;
  }

  get isHeld(): boolean {
    return this.#pause !== undefined;
  }

  /** Passes on no further event until `pause` is over. */
  hold(pause: PromiseLike<unknown>): void {
    this.#pause = pause;
    if (this.#backlog) return;
    this.#backlog = this.#catchUp();
    // The producer learns of a failure from `drain`.
    this.#backlog.catch(() => {});
  }

  /** For a handler that came to hold the valve before it could deal with this event: makes it the next one. */
  putBack<Event extends EventName>(event: Event, ...args: Parameters<Handler[Event]>): void {
    if (this.#at === this.#producer) this.#enqueue(event, ...args);
    else this.#head--;
  }

  /** Waits until the events received so far are handled. */
  settle(): Promise<void> | undefined {
    return this.#backlog;
  }

  startDocument(given: DocumentInfo): void {
    this.#at = this.#producer = given.locator ?? { ...NOWHERE, uri: given.uri };
    this.#next = this.#start({ ...given, locator: this });
  }

  doctype(doctype: Doctype): void {
    if (this.#backlog) this.#enqueue('doctype', doctype);
    else this.#next.doctype(doctype);
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    if (this.#backlog) this.#enqueue('startElement', name, attributes, namespaces);
    else this.#next.startElement(name, attributes, namespaces);
  }

  endElement(name: Name): void {
    if (this.#backlog) this.#enqueue('endElement', name);
    else this.#next.endElement(name);
  }

  text(value: string): void {
    if (this.#backlog) this.#enqueue('text', value);
    else this.#next.text(value);
  }

  cdata(value: string): void {
    if (this.#backlog) this.#enqueue('cdata', value);
    else this.#next.cdata(value);
  }

  rawText(value: string): void {
    if (this.#backlog) this.#enqueue('rawText', value);
    else this.#next.rawText(value);
  }

  comment(value: string): void {
    if (this.#backlog) this.#enqueue('comment', value);
    else this.#next.comment(value);
  }

  processingInstruction(target: string, data: string): void {
    if (this.#backlog) this.#enqueue('processingInstruction', target, data);
    else this.#next.processingInstruction(target, data);
  }

  endDocument(): void {
    if (this.#backlog) this.#enqueue('endDocument');
    else this.#next.endDocument();
  }

  drain(): PromiseLike<void> | undefined {
    return this.#backlog ? this.#backlog.then(() => this.#next.drain()) : this.#next?.drain();
  }

  #enqueue(event: EventName, ...args: unknown[]): void {
    const { uri, line, column } = this.#producer;
    this.#queue.push({ event, args, uri, line, column });
  }

  async #catchUp(): Promise<void> {
    while (this.#pause) {
      await this.#pause;
      this.#pause = undefined;
      while (!this.#pause && this.#head < this.#queue.length) {
        const queued = this.#queue[this.#head++] as Queued;
        this.#at = queued;
        Reflect.apply(this.#next[queued.event], this.#next, queued.args);
      }
    }
    // Emptied, not replaced: a long list is collected late, and would keep its events alive until then.
    this.#queue.length = 0;
    this.#head = 0;
    this.#at = this.#producer;
    this.#backlog = undefined;
  }
}
