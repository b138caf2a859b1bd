import type { Run, Source } from '@active-tags/core';
import {
  ActiveTagsError,
  type Attribute,
  createName,
  type Handler,
  intern,
  mendName,
  type Name,
  Namespaces,
  NO_ATTRIBUTES,
} from '@active-tags/xml';
import { type CsvOptions, readRecords } from './read.ts';
import { type CsvRecord, isFilled } from './records.ts';

interface Column {
  readonly name: Name;
  readonly attributes: readonly Attribute[];
}

const ROWS = createName('rows');
const ROW = createName('row');
const NAME = createName('name');
const CELLS_PER_DRAIN = 4096;

/** Sends `rows/row/COLUMN`. Each part of the source has a header and a layout of its own. */
export async function sendRows(
  source: Source,
  handler: Handler,
  options: CsvOptions,
  { signal, warn }: Pick<Run, 'signal' | 'warn'>,
): Promise<void> {
  const locator = { uri: source.uri, line: 1, column: 1 };
  handler.startDocument({ uri: source.uri, locator });
  handler.startElement(ROWS, NO_ATTRIBUTES, Namespaces.NONE);
  let cells = 0;
  for await (const input of source.inputs()) {
    locator.uri = input.uri;
    let table: Table | undefined;
    for await (const records of readRecords(input, options)) {
      signal?.throwIfAborted();
      for (const record of records) {
        const isHeader = !table && options.header;
        table ??= new Table(record, options.header, input.uri);
        if (isHeader) continue;
        locator.line = record.line;
        try {
          cells += table.send(record, handler);
        } catch (error) {
          // Such as a character that the output cannot hold.
          if (error instanceof ActiveTagsError) error.input ??= { uri: input.uri, line: record.line };
          throw error;
        }
        if (cells < CELLS_PER_DRAIN) continue;
        cells = 0;
        await handler.drain();
      }
      await handler.drain();
    }
    table?.end(warn);
  }
  handler.endElement(ROWS);
  handler.endDocument();
  await handler.drain();
}

function columnOf(heading: string, index: number): Column {
  const local = intern(heading === '' ? `column${index + 1}` : mendName(heading));
  const isMended = heading !== '' && local !== heading;
  return { name: createName(local), attributes: isMended ? [{ name: NAME, value: heading }] : NO_ATTRIBUTES };
}

class Table {
  readonly #columns: Column[];
  /** The columns that every row has. Unnamed ones at the end come from a separator too many. */
  readonly #width: number;
  readonly #headerLine: number | undefined;
  readonly #uri: string | undefined;
  #shortRows = 0;
  #last: CsvRecord | undefined;

  constructor({ fields, line }: CsvRecord, isHeader: boolean, uri: string | undefined) {
    this.#columns = fields.map((field, index) => columnOf(isHeader ? field.trim() : '', index));
    this.#width = isHeader ? fields.findLastIndex(isFilled) + 1 : fields.length;
    this.#headerLine = isHeader ? line : undefined;
    this.#uri = uri;
  }

  /** Returns the number of cells. */
  send(record: CsvRecord, handler: Handler): number {
    const { fields } = record;
    const width = fields.length > this.#width ? this.#widthOfLong(record) : this.#width;
    handler.startElement(ROW, NO_ATTRIBUTES, Namespaces.NONE);
    for (let index = 0; index < width; index++) {
      const { name, attributes } = this.#columns[index] as Column;
      const value = fields[index];
      handler.startElement(name, attributes, Namespaces.NONE);
      if (value) handler.text(value);
      handler.endElement(name);
    }
    handler.endElement(ROW);
    if (fields.length < this.#width) this.#shortRows++;
    this.#last = record;
    return width;
  }

  /** Some programs leave out empty cells at the end of any row. If only the last is short, something else is wrong. */
  end(warn: Run['warn']): void {
    const last = this.#last;
    if (!last || this.#shortRows !== 1 || last.fields.length >= this.#width) return;
    const message =
      `The last row has only ${last.fields.length} of ${this.#width} fields, and the others are read as empty. ` +
      'Is it a footer, or was the file cut short?';
    warn(new ActiveTagsError('xcl:short-row', message, { input: { uri: this.#uri, line: last.line } }));
  }

  #widthOfLong({ fields, line }: CsvRecord): number {
    const columns = this.#columns;
    const width = Math.max(this.#width, fields.findLastIndex(isFilled) + 1);
    if (width > columns.length && this.#headerLine !== undefined) {
      const title = this.#last ? '' : ` If line ${this.#headerLine} is a title, add skip="${line - 1}".`;
      const message =
        `This row has ${width} fields, but the header on line ${this.#headerLine} has ${columns.length}. ` +
        `A value that holds the separator needs quotes.${title}`;
      throw new ActiveTagsError('xcl:bad-csv', message, { input: { uri: this.#uri, line } });
    }
    while (columns.length < width) columns.push(columnOf('', columns.length));
    return width;
  }
}
