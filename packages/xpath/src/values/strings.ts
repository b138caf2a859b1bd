// XPath counts characters, and JavaScript counts UTF-16 units. They differ only where a string holds surrogates.
const SURROGATE = /[\uD800-\uDFFF]/;

export function stringLength(text: string): number {
  return SURROGATE.test(text) ? Array.from(text).length : text.length;
}

/** §4.2. Positions count from 1; a comparison with NaN is false, so NaN selects nothing. */
export function substring(text: string, start: number, length?: number): string {
  const first = Math.round(start);
  const end = length === undefined ? Number.POSITIVE_INFINITY : first + Math.round(length);
  const from = Math.max(first, 1);
  if (!(from < end)) return '';
  // Only the part up to the last position given decides where the cuts fall.
  const counted = text.slice(0, (end > text.length ? from : end) - 1);
  if (!SURROGATE.test(end > text.length && length !== undefined ? text : counted)) return text.slice(from - 1, end - 1);
  return Array.from(text)
    .slice(from - 1, end - 1)
    .join('');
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
