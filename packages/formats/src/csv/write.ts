import { asString, isNodeSet, type Value } from '@active-tags/core';

/** What a spreadsheet would run. Some trim a cell first, and some take the full-width signs too. */
const FORMULA = /^(\s*[-=+@－＝＋＠]|[\t\r\n])/;
const NUMBER = /^[-+]?(\d+([.,]\d+)?|\.\d+)(e[-+]?\d+)?$/i;
/** With the separators of other countries, so that no reader splits a field there. */
const NEEDS_QUOTES = /[",;\t|\r\n]|^\s|\s$/;

function writeField(value: string): string {
  const text = FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** An empty node-set is an empty field, so that the columns after it stay in place. */
export function writeLine(values: readonly Value[]): string {
  const fields = values.flatMap((value) =>
    isNodeSet(value) && value.length > 0 ? value.map(({ stringValue }) => stringValue) : [asString(value)],
  );
  return fields.length === 1 && fields[0] === '' ? '""' : fields.map(writeField).join(',');
}
