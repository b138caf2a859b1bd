// RFC 4180, and what spreadsheets add to it. csv-parse gives the same records, but several times slower.
import { ActiveTagsError } from '@active-tags/xml';

export interface CsvRecord {
  readonly fields: readonly string[];
  /** Where it starts. */
  readonly line: number;
}

export interface RecordOptions {
  /** One character, or nothing for a file with one column. */
  readonly separator: string;
  /** Whether spaces after a separator are layout, as in `a, b, c`. */
  readonly isPadded?: boolean;
  readonly uri?: string | undefined;
  readonly firstLine?: number;
  readonly maxLength?: number;
}

const QUOTE = 0x22;
const SPACE = 0x20;
const LINE_FEED = 0x0a;

/** Splits text into records. Its line ends are all line feeds, and it may be cut anywhere. */
export class RecordReader {
  /** Those read so far, for the caller to take. */
  readonly records: CsvRecord[] = [];
  readonly #options: RecordOptions;
  readonly #separator: number;
  /** `closing` follows a quote that ends the field unless another comes; `closed` follows the spaces after it. */
  #state: 'start' | 'plain' | 'quoted' | 'closing' | 'closed' = 'start';
  #fields: string[] = [];
  #field = '';
  #length = 0;
  #line: number;
  #recordLine: number;
  #quoteLine = 0;

  constructor(options: RecordOptions) {
    this.#options = options;
    this.#separator = options.separator === '' ? LINE_FEED : options.separator.charCodeAt(0);
    this.#line = this.#recordLine = options.firstLine ?? 1;
  }

  write(text: string): void {
    for (let index = 0; index < text.length; ) {
      if (this.#state === 'start') index = this.#readStart(text, index);
      else if (this.#state === 'plain') index = this.#readPlain(text, index);
      else if (this.#state === 'quoted') index = this.#readQuoted(text, index);
      else index = this.#readAfterQuote(text, index);
    }
    this.#checkLength();
  }

  end(): void {
    if (this.#state === 'quoted') {
      this.#fail('A quote opens a field on this line and is never closed. Was the file cut short?', this.#quoteLine);
    }
    if (this.#state !== 'start' || this.#fields.length > 0) this.#endField(LINE_FEED);
  }

  #readStart(text: string, index: number): number {
    const code = text.charCodeAt(index);
    if (code === QUOTE) {
      this.#state = 'quoted';
      this.#field = '';
      this.#quoteLine = this.#line;
    } else if (code === SPACE && code !== this.#separator) {
      if (!this.#options.isPadded) this.#field += ' ';
    } else {
      this.#state = 'plain';
      return this.#readPlain(text, index);
    }
    return index + 1;
  }

  #readPlain(text: string, start: number): number {
    const separator = this.#separator;
    for (let index = start; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code !== separator && code !== LINE_FEED) continue;
      this.#field += text.slice(start, index);
      this.#endField(code);
      return index + 1;
    }
    this.#field += text.slice(start);
    return text.length;
  }

  #readQuoted(text: string, start: number): number {
    let index = start;
    for (; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === QUOTE) break;
      if (code === LINE_FEED) this.#line++;
    }
    this.#field += text.slice(start, index);
    if (index < text.length) this.#state = 'closing';
    return index + 1;
  }

  #readAfterQuote(text: string, index: number): number {
    const code = text.charCodeAt(index);
    if (code === this.#separator || code === LINE_FEED) this.#endField(code);
    else if (code === SPACE) this.#state = 'closed';
    else if (code === QUOTE && this.#state === 'closing') {
      this.#field += '"';
      this.#state = 'quoted';
    } else {
      const until = this.#line > this.#quoteLine ? `, which ends on line ${this.#line},` : '';
      this.#fail(
        `A quoted field on this line${until} is followed by ${JSON.stringify(text.charAt(index))}, not by a separator. ` +
          'Is a quote missing? Inside a quoted field, a quote is written twice.',
        this.#quoteLine,
      );
    }
    return index + 1;
  }

  #endField(ending: number): void {
    this.#length += this.#field.length + 1;
    this.#fields.push(this.#field);
    this.#field = '';
    this.#state = 'start';
    if (ending !== LINE_FEED) return;
    this.#checkLength();
    this.records.push({ fields: this.#fields, line: this.#recordLine });
    this.#fields = [];
    this.#length = 0;
    this.#recordLine = ++this.#line;
  }

  #checkLength(): void {
    const { maxLength = Number.POSITIVE_INFINITY } = this.#options;
    if (this.#length + this.#field.length <= maxLength) return;
    const hint = this.#state === 'quoted' ? ' Is a closing quote missing?' : '';
    const message = `This row is longer than ${maxLength} characters.${hint} The limit is the attribute max-row-length.`;
    this.#fail(message, this.#recordLine, 'xml:limit');
  }

  #fail(message: string, line: number, code = 'xcl:bad-csv'): never {
    throw new ActiveTagsError(code, message, { input: { uri: this.#options.uri, line } });
  }
}

export const isFilled = (field: string): boolean => field.trim() !== '';
