import type { Encoder } from '../encoding/encoder.ts';
import type { Sink } from '../model/resource.ts';
import { Utf8Buffer } from './utf8-buffer.ts';

const SLASH = 0x2f;
const LESS = 0x3c;
const GREATER = 0x3e;

const CHUNK = 16 * 1024;
/** For how many characters an offer can be withdrawn. This bounds the memory that indentation takes. */
const LOOKAHEAD = 256 * 1024;

/** Text that may yet be withdrawn, by emptying it. */
export interface Offer {
  /** Where it goes in the text that is held. */
  index: number;
  text: string;
  readonly isLineBreak: boolean;
}

/**
 * Gathers text into chunks for a sink. Some text, such as indentation, is right only if what follows allows it:
 * that is *offered*, and is written unless it is withdrawn in time.
 */
export class Output {
  readonly encoder: Encoder;
  /** Set once the output has proved long, if it is in UTF-8 and nothing is offered. It then takes all the text. */
  bytes: Utf8Buffer | undefined = undefined;
  readonly #sink: Pick<Sink, 'write' | 'drain'>;
  readonly #lookahead: number;
  #held = '';
  #limit = CHUNK;
  #offers: Offer[] = [];
  #offersWritten = 0;

  constructor(sink: Pick<Sink, 'write' | 'drain'>, encoder: Encoder, lookahead: number = LOOKAHEAD) {
    this.encoder = encoder;
    this.#sink = sink;
    this.#lookahead = lookahead;
  }

  /** The number that the next offer will have. */
  get nextOffer(): number {
    return this.#offersWritten + this.#offers.length;
  }

  write(text: string): void {
    if (this.bytes !== undefined) {
      this.bytes.write(text);
      return;
    }
    this.#held += text;
    if (this.#held.length < this.#limit) return;
    this.#release(this.#held.length - this.#lookahead);
    const isWanted = this.encoder.name === 'UTF-8' && this.#lookahead !== Number.POSITIVE_INFINITY;
    if (isWanted && this.nextOffer === 0) this.bytes = new Utf8Buffer(this.#sink);
  }

  openStartTag(name: string): void {
    const { bytes } = this;
    if (bytes === undefined) this.write(`<${name}`);
    else {
      bytes.writeCode(LESS);
      bytes.write(name);
    }
  }

  closeStartTag(): void {
    if (this.bytes === undefined) this.write('>');
    else this.bytes.writeCode(GREATER);
  }

  writeEndTag(name: string): void {
    const { bytes } = this;
    if (bytes === undefined) this.write(`</${name}>`);
    else {
      bytes.writeCode(LESS);
      bytes.writeCode(SLASH);
      bytes.write(name);
      bytes.writeCode(GREATER);
    }
  }

  offer(text: string): Offer {
    this.bytes?.flush();
    this.bytes = undefined;
    const offer = { index: this.#held.length, text, isLineBreak: text.startsWith('\n') };
    this.#offers.push(offer);
    return offer;
  }

  /** Withdraws the line breaks among the offers from that number on. */
  withdrawLineBreaks(number: number): void {
    if (number === this.nextOffer) return;
    for (const offer of this.#offers.splice(Math.max(0, number - this.#offersWritten))) {
      if (!offer.isLineBreak) this.#offers.push(offer);
    }
  }

  flush(): void {
    this.bytes?.flush();
    this.#release(this.#held.length);
  }

  drain(): PromiseLike<void> | undefined {
    return this.#sink.drain();
  }

  /** Writes all that comes before the first offer made after `horizon`. */
  #release(horizon: number): void {
    const held = this.#held;
    let [chunk, done, count] = ['', 0, 0];
    for (const { index, text } of this.#offers) {
      if (index > horizon) break;
      chunk += held.slice(done, index) + text;
      done = index;
      count++;
    }
    this.#offers = this.#offers.slice(count);
    this.#offersWritten += count;
    const end = this.#offers[0]?.index ?? held.length;
    chunk += held.slice(done, end);
    for (const offer of this.#offers) offer.index -= end;
    this.#held = held.slice(end);
    this.#limit = CHUNK + Math.floor(this.#held.length * 1.25);
    if (chunk !== '') this.#sink.write(this.encoder.encode(chunk));
  }
}
