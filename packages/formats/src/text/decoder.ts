import { ActiveTagsError, createTextDecoder, type DecodeOptions, type StreamDecoder } from '@active-tags/xml';
import { joinBytes } from '../bytes.ts';

/** Enough to hold a byte-order mark, a file's signature, or one character of UTF-8. */
const DECIDING_BYTES = 4;

/** How files start that are often given in place of text, in hexadecimal. */
const SIGNATURES: Readonly<Record<string, string>> = {
  '504b0304': 'a zip archive, such as an .xlsx or .ods workbook. Export it as text, or read its parts with zip:',
  d0cf11e0: 'an Office document, such as an .xls workbook. Export it as text',
  '1f8b08': 'compressed with gzip. Give it a name that ends in .gz',
};

const MISREAD_UTF_8 = /[ÂÃ][¡-ª¬-º¼-¿]|â€/;
/** What other code pages look like when they are read as Windows-1252. */
const NOT_WESTERN = new RegExp(
  [
    '[\\x81\\x8D\\x8F\\x90\\x9D]', // Unassigned.
    '[À-ÿ]{4}|(?=[^\\0-\\x7F]{0,3}[À-ÿ])[^\\0-\\x7F\\xA0“”„…]{4}', // Cyrillic, Greek, East Asian.
    '[À-ÿ][¤¦¨¬¯¶¸¹¾]|[¤¦¨¬¯¶¸¹¾][À-ÿ]', // A short East Asian word.
    '[a-z][ŽŠŒŸ‚ƒ]|[a-zß-ÿ][„†‡ˆ‰£¥¯±³¹¾¿][a-zß-ÿ]', // Central European, DOS, Mac OS.
    MISREAD_UTF_8.source,
  ].join('|'),
);
const LONGEST_SIGN = 4;

/**
 * Decodes text that may not say what it is in. Without a mark or a given encoding, zero bytes at the start mean
 * UTF-16; otherwise the first character beyond ASCII chooses between UTF-8 and Windows-1252.
 */
export class GuessingDecoder implements StreamDecoder {
  readonly #options: DecodeOptions;
  readonly #ascii = new TextDecoder();
  #decoder: StreamDecoder | undefined;
  #held: Uint8Array = new Uint8Array();
  #isAtStart = true;
  #isWesternByGuess = false;
  /** The end of the text so far, since a sign may lie across two chunks. */
  #tail = '';
  /** The line at which the decoder was started. */
  #line = 1;
  #linesChecked = 0;

  constructor(options: DecodeOptions) {
    this.#options = options;
  }

  write(bytes: Uint8Array): string {
    return this.#decode(bytes, false);
  }

  end(): string {
    return this.#decode(new Uint8Array(), true);
  }

  #decode(chunk: Uint8Array, isLast: boolean): string {
    if (this.#decoder) return this.#decodeWith(this.#decoder, chunk, isLast);
    const bytes = this.#held.length > 0 ? joinBytes([this.#held, chunk]) : chunk;
    const asciiLength = this.#isAtStart ? 0 : lengthOfAscii(bytes);
    const ascii = this.#ascii.decode(bytes.subarray(0, asciiLength));
    this.#line += countLines(ascii);
    this.#tail = (this.#tail + ascii.slice(-LONGEST_SIGN)).slice(-LONGEST_SIGN);
    const rest = bytes.subarray(asciiLength);
    const needsMore = rest.length < (isLast ? 1 : DECIDING_BYTES);
    this.#held = needsMore ? Uint8Array.from(rest) : new Uint8Array();
    if (needsMore) return ascii;
    const encoding = this.#isAtStart ? this.#encodingAtStart(rest) : this.#guess(rest);
    this.#isAtStart = false;
    if (encoding) this.#decoder = createTextDecoder({ ...this.#options, encoding });
    return ascii + this.#decode(rest, isLast);
  }

  #encodingAtStart(bytes: Uint8Array): string | undefined {
    const start = Array.from(bytes.subarray(0, DECIDING_BYTES), (byte) => byte.toString(16).padStart(2, '0')).join('');
    const known = Object.keys(SIGNATURES).find((signature) => start.startsWith(signature));
    if (known) throw this.#error(`This is not text, but ${SIGNATURES[known]}.`, 0);
    if (this.#options.encoding) return this.#options.encoding;
    // The decoder follows a mark, whichever name it is given.
    if (/^(efbbbf|fffe|feff|0000feff)/.test(start)) return 'UTF-8';
    if (bytes[1] === 0) return bytes[2] === 0 ? 'UTF-32LE' : 'UTF-16LE';
    return bytes[0] === 0 ? 'UTF-16BE' : undefined;
  }

  #guess(bytes: Uint8Array): string {
    const first = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(0, DECIDING_BYTES));
    const isReplacementItself = bytes[0] === 0xef && bytes[1] === 0xbf && bytes[2] === 0xbd;
    this.#isWesternByGuess = first[0] === '\uFFFD' && !isReplacementItself;
    return this.#isWesternByGuess ? 'windows-1252' : 'UTF-8';
  }

  #decodeWith(decoder: StreamDecoder, bytes: Uint8Array, isLast: boolean): string {
    let text: string;
    try {
      text = decoder.write(bytes) + (isLast ? decoder.end() : '');
    } catch (error) {
      // The decoder counts lines from where it was started.
      if (!(error instanceof ActiveTagsError)) throw error;
      throw this.#error(error.message, (error.input?.line ?? 1) - 1);
    }
    if (this.#isWesternByGuess) this.#checkWestern(text);
    return text;
  }

  #checkWestern(text: string): void {
    const window = this.#tail + text;
    const index = window.search(NOT_WESTERN);
    if (index !== -1) {
      const sample = window
        .slice(index, index + 12)
        .replace(/\n.*/s, '')
        .replace(/\p{Cc}/gu, '?');
      const advice = MISREAD_UTF_8.test(sample)
        ? 'It probably joins text in both encodings, or is UTF-8 with a damaged byte before this place.'
        : 'Name the code page, such as encoding="windows-1250", "windows-1251", "macintosh" or "windows-1252".';
      const message = `This is not UTF-8, and as Windows-1252 it would read "${sample}", which is unlikely. ${advice}`;
      throw this.#error(message, this.#linesChecked + countLines(window.slice(this.#tail.length, index)));
    }
    this.#linesChecked += countLines(text);
    this.#tail = window.slice(-LONGEST_SIGN);
  }

  #error(message: string, linesFurther: number): ActiveTagsError {
    const input = { uri: this.#options.uri, line: this.#line + linesFurther };
    return new ActiveTagsError('xml:encoding', message, { input });
  }
}

function lengthOfAscii(bytes: Uint8Array): number {
  let length = 0;
  while (length < bytes.length && (bytes[length] as number) < 0x80) length++;
  return length;
}

function countLines(text: string): number {
  let count = 0;
  for (let index = text.indexOf('\n'); index !== -1; index = text.indexOf('\n', index + 1)) count++;
  return count;
}
