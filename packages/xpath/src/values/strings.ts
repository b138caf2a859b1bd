// XPath counts characters, and JavaScript counts UTF-16 units. They differ only where a string holds surrogates.
const SURROGATE = /[\uD800-\uDFFF]/;

export function stringLength(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let length = 0;
  for (const _ of text) length++;
  return length;
}

/** The index that lies `count` characters after `start`, or the end of the text. */
function advance(text: string, start: number, count: number): number {
  if (start + count >= text.length) return text.length;
  if (!SURROGATE.test(text.slice(start, start + count))) return start + count;
  let index = start;
  for (let left = count; left > 0 && index < text.length; left--)
    index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1;
  return index;
}

/** §4.2. Positions count from 1; a comparison with NaN is false, so NaN selects nothing. */
export function substring(text: string, start: number, length?: number): string {
  const first = Math.round(start);
  const end = length === undefined ? Infinity : first + Math.round(length);
  const from = Math.max(first, 1);
  if (!(from < end)) return '';
  const index = advance(text, 0, from - 1);
  return text.slice(index, advance(text, index, end - from));
}

export function substringBefore(text: string, separator: string): string {
  return text.slice(0, Math.max(text.indexOf(separator), 0));
}

export function substringAfter(text: string, separator: string): string {
  const index = text.indexOf(separator);
  return index === -1 ? '' : text.slice(index + separator.length);
}

export function normalizeSpace(text: string): string {
  if (!/[\t\r\n]|^ | $| {2}/.test(text)) return text;
  const spaced = text.replace(/[ \t\r\n]+/g, ' ');
  // Not trim(), which takes no-break spaces too.
  return spaced.slice(spaced.startsWith(' ') ? 1 : 0, spaced.endsWith(' ') ? -1 : undefined);
}

function translationTable(from: string, to: string): Map<number, string> {
  const table = new Map<number, string>();
  const replacements = Array.from(to);
  Array.from(from).forEach((character, index) => {
    const code = character.codePointAt(0) as number;
    if (!table.has(code)) table.set(code, replacements[index] ?? '');
  });
  return table;
}

/** A `translate()` that keeps its last table, since one call nearly always gets the same alphabets. */
export function createTranslator(): (text: string, from: string, to: string) => string {
  let last = { from: '', to: '', table: new Map<number, string>() };
  return (text, from, to) => {
    if (from !== last.from || to !== last.to) last = { from, to, table: translationTable(from, to) };
    const { table } = last;
    let result = '';
    let copied = 0;
    for (let index = 0; index < text.length; ) {
      const code = text.codePointAt(index) as number;
      const end = index + (code > 0xffff ? 2 : 1);
      const replacement = table.get(code);
      if (replacement !== undefined) {
        result += text.slice(copied, index) + replacement;
        copied = end;
      }
      index = end;
    }
    return result + text.slice(copied);
  };
}
