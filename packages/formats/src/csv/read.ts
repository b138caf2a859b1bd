import type { Input } from '@active-tags/xml';
import { readText } from '../text/read.ts';
import { findLayout } from './layout.ts';
import { gatherStart, normalizeLines, refuseBinary, skipLines } from './lines.ts';
import { type CsvRecord, isFilled, RecordReader } from './records.ts';

export interface CsvOptions {
  readonly separator: string | undefined;
  readonly header: boolean;
  readonly skip: number | undefined;
  readonly encoding: string | undefined;
  readonly maxLength: number;
}

/** The layout is found from this many characters, however the input was cut. */
const SAMPLE_LENGTH = 64 * 1024;
/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=([^"\n])"?[,;\t]*\n/i;

/** The records of a file from its header on, in batches, without the empty ones. */
export async function* readRecords(input: Input, options: CsvOptions): AsyncIterable<CsvRecord[]> {
  const lines = normalizeLines(readText(input, options.encoding));
  let reader: RecordReader | undefined;
  let tableLine = 0;
  const take = ({ records }: RecordReader): CsvRecord[] =>
    records.splice(0).filter(({ line, fields }) => line >= tableLine && fields.some(isFilled));
  for await (const piece of gatherStart(options.skip ? skipLines(lines, options.skip) : lines, SAMPLE_LENGTH)) {
    if (reader) reader.write(piece);
    else [reader, tableLine] = startReading(piece, input.uri, options);
    yield take(reader);
  }
  if (!reader) return;
  reader.end();
  yield take(reader);
}

function startReading(start: string, uri: string | undefined, options: CsvOptions): [RecordReader, tableLine: number] {
  const [named = '', namedSeparator] = SEPARATOR_LINE.exec(start) ?? [];
  const firstLine = (options.skip ?? 0) + (named ? 2 : 1);
  const text = start.slice(named.length, SAMPLE_LENGTH);
  refuseBinary(text, uri, firstLine);
  const layout = findLayout({
    text,
    isWhole: start.length < SAMPLE_LENGTH,
    firstLine,
    uri,
    separator: options.separator ?? namedSeparator,
    mayHaveTitle: options.header && options.skip === undefined,
  });
  const reader = new RecordReader({ ...layout, uri, firstLine, maxLength: options.maxLength });
  reader.write(start.slice(named.length));
  return [reader, layout.line];
}
