// Finds the separator and the header in the start of a file, or says why that cannot be done.
import { ActiveTagsError } from '@active-tags/xml';
import { type CsvRecord, isFilled, RecordReader } from './records.ts';

export interface Layout {
  readonly separator: string;
  /** The line of the header, or else of the first row. */
  readonly line: number;
  readonly isPadded: boolean;
}

export interface Sample {
  readonly text: string;
  readonly isWhole: boolean;
  readonly firstLine: number;
  readonly uri: string | undefined;
  readonly separator: string | undefined;
  readonly mayHaveTitle: boolean;
}

/** The sample as one separator splits it, without its empty rows. */
interface Reading {
  readonly separator: string;
  readonly title: readonly Row[];
  readonly table: readonly Row[];
}

interface Row extends CsvRecord {
  /** How many fields hold something. */
  readonly filled: number;
  readonly followsGap: boolean;
}

const SEPARATORS = [',', ';', '\t', '|'];
const MOST_ROWS = 200;
const MOST_TITLE_ROWS = 20;

const isNumeric = (field: string): boolean => /^\s*[-+]?\d[\d.,:/ -]*$/.test(field);

export function findLayout(sample: Sample): Layout {
  const readings = (sample.separator ? [sample.separator] : SEPARATORS).map((separator) => read(sample, separator));
  const chosen = choose(readings.filter(isTable), sample);
  if (!chosen) return { separator: sample.separator ?? '', line: sample.firstLine, isPadded: false };
  if (sample.mayHaveTitle) checkHeader(chosen, sample);
  const { fields, line } = chosen.table[0] as Row;
  const isPadded = fields.slice(1).every((field) => /^ +\S/.test(field));
  return { separator: chosen.separator, line, isPadded };
}

function read({ text, isWhole, firstLine, mayHaveTitle }: Sample, separator: string): Reading {
  const reader = new RecordReader({ separator, firstLine });
  try {
    reader.write(text);
    // A first row that is longer than the sample still shows its separator.
    if (isWhole || reader.records.length === 0) reader.end();
  } catch {
    // The rows before a fault are evidence enough. If this separator is chosen, the fault is met again.
  }
  const rows: Row[] = [];
  let followsGap = false;
  for (const record of reader.records) {
    const filled = record.fields.filter(isFilled).length;
    if (filled > 0 && rows.push({ ...record, filled, followsGap }) === MOST_ROWS) break;
    followsGap = filled === 0;
  }
  const start = mayHaveTitle ? countTitleRows(rows) : 0;
  return { separator, title: rows.slice(0, start), table: rows.slice(start) };
}

/** A title is rows of one cell; or rows that are narrower than the header and stand apart from it. */
function countTitleRows(rows: readonly Row[]): number {
  const top = rows.slice(0, MOST_TITLE_ROWS + 1);
  let widest = 0;
  for (const [index, { fields, filled, followsGap }] of top.entries()) {
    const standsApart = followsGap && filled > widest && !top[index + 1]?.followsGap && !fields.some(isNumeric);
    if (widest > 1 && standsApart && !top.slice(0, index).some((row) => isFull(row, fields.length))) return index;
    widest = Math.max(widest, filled);
  }
  // A header such as ",name" has one cell too, but not in the first place.
  const isHeader = ({ fields, filled }: Row): boolean => filled > 1 || (fields.length === 2 && fields[0] === '');
  return Math.max(top.findIndex(isHeader), 0);
}

/** Whether a row reaches the last column, as a header does. */
function isFull({ fields }: Row, width: number): boolean {
  return fields.length >= width && isFilled(fields.at(-1) as string) && isFilled(fields.at(-2) ?? '');
}

/** Otherwise this is one column, in which a few values happen to hold the separator. */
function isTable({ title, table }: Reading): boolean {
  const split = table.filter(({ fields }) => fields.length > 1);
  if (split[0] === undefined || split[0] !== table[0]) return false;
  return title.every(({ fields }) => fields.length > 1) || (split.length > 1 && split.length * 2 > table.length);
}

/** How many rows fit the header. Spreadsheets may leave out empty cells at the end, so short rows nearly count. */
function score({ table }: Reading): number {
  const width = table[0]?.fields.length ?? 0;
  const points = ({ fields }: Row): number => {
    if (fields.length === width) return 10;
    return fields.length > 1 && !fields.slice(width).some(isFilled) ? 9 : 0;
  };
  return table.reduce((sum, row) => sum + points(row), 0);
}

function choose(readings: readonly Reading[], { uri }: Sample): Reading | undefined {
  const best = Math.max(...readings.map(score));
  const equals = readings.filter((reading) => score(reading) === best);
  const tabbed = equals.find(({ separator }) => separator === '\t');
  if (tabbed || equals.length < 2) return tabbed ?? equals[0];
  const [first, second] = equals.filter((reading) => !splitsOnlyNumbers(reading)) as [Reading, Reading?];
  if (!second) return first;
  throw new ActiveTagsError(
    'xcl:ambiguous-csv',
    `Both "${first.separator}" and "${second.separator}" split this file evenly. ` +
      `Say which is meant, with separator="${first.separator}" or separator="${second.separator}".`,
    { input: { uri, line: first.table[0]?.line } },
  );
}

/** Whether all the commas are decimal ones. */
function splitsOnlyNumbers({ separator, table }: Reading): boolean {
  return separator === ',' && table.every(({ fields }) => !/(?<!\d),|,(?!\d)/.test(fields.join(',')));
}

function checkHeader({ title, table: [header, next] }: Reading, { uri }: Sample): void {
  if (!header) return;
  const ambiguous = (message: string): ActiveTagsError =>
    new ActiveTagsError('xcl:ambiguous-csv', message, { input: { uri, line: header.line } });
  if (title.length > 0 && !header.followsGap && isNumeric(header.fields[0] as string)) {
    throw ambiguous(
      'The line above this one could be a title, or the header of a single column. ' +
        `For a title, add skip="${header.line - 1}"; for one column, give a separator that the file lacks, such as separator="|".`,
    );
  }
  const width = header.fields.length;
  const endsUnnamed = !isFilled(header.fields[width - 1] as string);
  if (endsUnnamed && next?.filled === width && !next.fields.some(isNumeric)) {
    throw ambiguous(
      'This line could be a title, or a header whose last column has no name. ' +
        `For a title, add skip="${next.line - 1}"; for a header, skip="${header.line - 1}".`,
    );
  }
}
