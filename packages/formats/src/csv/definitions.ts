import {
  ActiveTagsError,
  arg,
  DocumentStream,
  defineFunction,
  defineTag,
  type FunctionDefinition,
  type TagDefinition,
} from '@active-tags/core';
import { readable, requireSourceOrText, sourceOf } from '../reading.ts';
import { sendRows } from './rows.ts';
import { writeLine } from './write.ts';

function toSeparator(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[^"\r\n]$/.test(text)) return text;
  throw new ActiveTagsError(
    'core:argument',
    `A separator is one character other than a quote, or "tab", not "${text}".`,
  );
}

function toCount(count: number): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new ActiveTagsError('core:argument', `A whole number from 0 up is needed here, not ${count}.`);
}

export const parseCsvTag: TagDefinition = defineTag({
  summary: 'Reads CSV as `rows/row/COLUMN`, in which every value is text.',
  description:
    'A column name that XML forbids is mended with `_`, and the original is in `@name`. Empty rows are dropped. ' +
    'Several sources, each with its own header, give one list of rows.',
  example: '<xcl:parse-csv name="people" source="people.csv" style="stream"/>',
  attributes: {
    ...readable,
    style: arg
      .choice(['tree', 'stream'], 'A tree is held in memory. A stream is produced as it is consumed, once.')
      .default('tree'),
    separator: arg
      .string('One character, or `tab`. By default comma, semicolon, tab or `|` is detected.')
      .map(toSeparator)
      .optional(),
    header: arg
      .boolean('Whether the first row names the columns; if not, they are `column1`, `column2`…')
      .default(true),
    skip: arg.number('How many lines stand above the table. By default a title is detected.').map(toCount).optional(),
    'max-row-length': arg.number('The most characters that a row may have.').map(toCount).default(16_000_000),
  },
  result: 'The document.',
  waits: true,
  compile(tag) {
    requireSourceOrText(tag);
    return (args, context) => {
      const source = sourceOf(args, context);
      const options = { ...args, maxLength: args['max-row-length'] };
      const stream = new DocumentStream((handler) => sendRows(source, handler, options, context.run));
      return args.style === 'stream' ? stream : context.source(stream).tree();
    };
  },
});

export const csv: FunctionDefinition = defineFunction({
  summary:
    'One line of CSV, without its end. Text that a spreadsheet would run as a formula gets a leading apostrophe.',
  example: 'xcl:csv(@id, name, price)',
  parameters: { value: arg.value('A field. A node-set gives one for each node, and at least one.').repeated() },
  returns: 'string',
  run: ({ value }) => writeLine(value),
});
