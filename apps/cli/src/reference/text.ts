import { type Entry, type Page, sectionsOf } from './entries.ts';

const WIDTH = 100;
/** A longer term stands on a line of its own. */
const WIDEST_TERM = 32;

function wrap(text: string, indent: number): string[] {
  const lines: string[] = [];
  for (const word of text.replaceAll('`', '').split(/\s+/).filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(' '.repeat(indent) + word);
  }
  return lines;
}

function definitions(rows: readonly (readonly [term: string, text: string])[]): string[] {
  const indent = Math.max(0, ...rows.map(([{ length }]) => (length > WIDEST_TERM ? 0 : length))) + 4;
  return rows.flatMap(([term, text]) => {
    const [first = '', ...rest] = wrap(text, indent);
    const head = `  ${term}`;
    return (term.length > WIDEST_TERM ? [head, first, ...rest] : [head + first.slice(head.length), ...rest]).filter(
      Boolean,
    );
  });
}

function paragraphs(parts: readonly (readonly string[])[]): string {
  return parts.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n');
}

export function entryAsText(entry: Entry): string {
  const { kind, heading, origin, summary, description = '', fields = [], notes = [], example } = entry;
  return paragraphs([
    [`${kind === 'Tags' ? `<${heading}>` : kind === 'Errors' ? `error ${heading}` : heading}, from ${origin}`],
    wrap(`${summary} ${description}`, 0),
    definitions(fields.map((field) => [field.name, `${field.summary} (${field.type}; ${field.use})`])),
    notes.flatMap((note) => wrap(note, 0)),
    example?.split('\n').map((line) => `  ${line}`) ?? [],
  ]);
}

export function pageAsText(page: Page): string {
  const { prefix, namespace, supplied } = page;
  return paragraphs([
    namespace ? [`xmlns:${prefix}="${namespace}"`] : [],
    definitions(supplied.map(({ origin, module }) => [origin, module.summary ?? ''])),
    ...sectionsOf(page).map(([kind, entries]) => [
      kind,
      ...definitions(entries.map(({ heading, summary }) => [heading, summary])),
    ]),
  ]);
}

export function indexAsText(pages: readonly Page[]): string {
  return paragraphs([
    ...pages.map(({ id, prefix, namespace, supplied }) => [
      `${prefix || id}  ${namespace}`.trimEnd(),
      ...definitions(supplied.map(({ origin, module }) => [origin, module.summary ?? ''])),
    ]),
    ['"reflex doc NAME" shows a module, a tag, a function or a property, as in "reflex doc xcl:parse".'],
  ]);
}
