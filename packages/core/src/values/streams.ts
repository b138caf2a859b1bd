import { ActiveTagsError, type Handler, type Input } from '@active-tags/xml';
import type { Awaitable } from '../flow/suspension.ts';

/** Bytes that serve as a `source`, such as standard input or a request body. */
export class InputStream {
  readonly open: () => Awaitable<Input>;
  readonly #label: string;

  constructor(label: string, open: () => Awaitable<Input>) {
    this.#label = label;
    this.open = open;
  }

  toString(): string {
    return this.#label;
  }
}

/** A document that is produced as it is consumed, once. */
export class DocumentStream {
  #produce: ((handler: Handler) => Awaitable<unknown>) | undefined;

  /** `produce` sends a whole document, from `startDocument` to `endDocument`, and obeys `drain`. */
  constructor(produce: (handler: Handler) => Awaitable<unknown>) {
    this.#produce = produce;
  }

  get isConsumed(): boolean {
    return this.#produce === undefined;
  }

  send(handler: Handler): Awaitable<unknown> {
    const produce = this.#produce;
    if (!produce) throw misuse('This stream was already read, and a stream can be read only once.');
    this.#produce = undefined;
    return produce(handler);
  }

  toNodes(): never {
    throw misuse('XPath cannot look into a stream.');
  }

  toString(): string {
    return this.toNodes();
  }
}

function misuse(what: string): ActiveTagsError {
  return new ActiveTagsError('core:stream', `${what} Make it a tree first, with xcl:parse and style="tree".`);
}
