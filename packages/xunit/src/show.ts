// Values as failures show them.

const LONGEST_SHOWN = 100;
const SHOWN_BEFORE = 30;

/** In quotes, with an escape for each character that cannot be seen or told from a space. */
function quote(text: string): string {
  const toEscape = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16).toUpperCase()}}`;
  return JSON.stringify(text).replace(/(?! )[\p{C}\p{Z}]/gu, toEscape);
}

/** The part of a long text that is near `index`. */
export function excerpt(text: string, index = 0): string {
  const start = text.length > LONGEST_SHOWN ? Math.max(0, index - SHOWN_BEFORE) : 0;
  const end = start + LONGEST_SHOWN;
  return `${start > 0 ? '…' : ''}${quote(text.slice(start, end))}${end < text.length ? '…' : ''}`;
}

export function firstDifference(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}

export function bothValues(sentence: string, expected: string, result: string): string {
  return `${sentence}\n  expected: ${expected}\n  result:   ${result}`;
}

export function describeStrings(expected: string, result: string): string {
  const index = firstDifference(expected, result);
  const lines = expected.slice(0, index).split('\n');
  const character = [...(lines.at(-1) as string)].length + 1;
  const where = lines.length > 1 ? `line ${lines.length}, character ${character}` : `character ${character}`;
  return bothValues(`The strings differ at ${where}.`, excerpt(expected, index), excerpt(result, index));
}
