import type { Sink } from '../model/resource.ts';

const CAPACITY = 64 * 1024;
/** Beyond this length, a call into the platform costs less than a loop. */
export const LONGEST_LOOPED = 128;
const BYTES_PER_UNIT = 3;

/**
 * Encodes many short strings straight into chunks of UTF-8. Joining them first would make a rope of millions of
 * pieces, which takes longer to allocate, flatten and collect than their characters take to copy.
 */
export class Utf8Buffer {
  readonly #sink: Pick<Sink, 'write'>;
  readonly #encoder = new TextEncoder();
  readonly #bytes = new Uint8Array(CAPACITY + LONGEST_LOOPED * BYTES_PER_UNIT);
  #length = 0;

  constructor(sink: Pick<Sink, 'write'>) {
    this.#sink = sink;
  }

  /** `text` must not end inside a surrogate pair. */
  write(text: string): void {
    const done = text.length > LONGEST_LOOPED ? 0 : this.writeUntil(text, NO_STOPS);
    if (done < text.length) this.#writeByPlatform(text.slice(done));
  }

  /** One character of ASCII. */
  writeCode(code: number): void {
    if (this.#length >= CAPACITY) this.flush();
    this.#bytes[this.#length++] = code;
  }

  /** Writes a short text up to the first ASCII character that `stops` marks, or from U+D800 on. Gives its index. */
  writeUntil(text: string, stops: Uint8Array): number {
    if (this.#length >= CAPACITY) this.flush();
    const bytes = this.#bytes;
    let length = this.#length;
    let index = 0;
    for (; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) {
        if (stops[code] === 1) break;
        bytes[length++] = code;
        continue;
      }
      if (code >= 0xd800) break;
      if (code < 0x800) bytes[length++] = 0xc0 | (code >> 6);
      else {
        bytes[length++] = 0xe0 | (code >> 12);
        bytes[length++] = 0x80 | ((code >> 6) & 0x3f);
      }
      bytes[length++] = 0x80 | (code & 0x3f);
    }
    this.#length = length;
    return index;
  }

  flush(): void {
    const length = this.#length;
    this.#length = 0;
    // A copy, since a sink may keep what it is given.
    if (length > 0) this.#sink.write(this.#bytes.slice(0, length));
  }

  #writeByPlatform(text: string): void {
    if (this.#length + text.length * BYTES_PER_UNIT > this.#bytes.length) this.flush();
    if (text.length * BYTES_PER_UNIT > this.#bytes.length) this.#sink.write(text);
    else this.#length += this.#encoder.encodeInto(text, this.#bytes.subarray(this.#length)).written;
  }
}

const NO_STOPS = new Uint8Array(0x80);
