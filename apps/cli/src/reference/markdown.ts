import { type Entry, type Page, sectionsOf } from './entries.ts';

const NOTICE =
  '<!-- Made by `reflex doc --markdown` from the declarations of the modules. Edit those, not this page. -->';

/** Declarations are Markdown only in their code spans. */
function prose(text: string): string {
  return text.replace(/`[^`]*`|[<*[\\]|&(?=#?\w+;)/g, (found) => (found.startsWith('`') ? found : `\\${found}`));
}

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ')).join(' | ')} |`;
  return [line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n');
}

function blocks(parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function entryAsMarkdown(entry: Entry, showsOrigin = false): string {
  const { kind, heading, summary, description, fields = [], notes = [], example, origin } = entry;
  const fence = '`'.repeat(Math.max(3, ...(example?.match(/`+/g) ?? []).map(({ length }) => length + 1)));
  const rows = fields.map((field) => [`\`${field.name}\``, field.type, field.use, prose(field.summary)]);
  return blocks([
    `### \`${heading}\``,
    prose([summary, description].filter(Boolean).join(' ')),
    rows.length > 0 && table([kind === 'Tags' ? 'attribute' : 'parameter', 'type', 'use', 'meaning'], rows),
    [...notes, ...(showsOrigin ? [`Package: \`${origin}\`.`] : [])].map((note) => `- ${prose(note)}`).join('\n'),
    example && `${fence}${example.trimStart().startsWith('<') ? 'xml' : 'text'}\n${example}\n${fence}`,
  ]);
}

export function pageAsMarkdown(page: Page): string {
  const { id, prefix, namespace, supplied } = page;
  const main = supplied[0]?.origin;
  const sections = sectionsOf(page).flatMap(([kind, entries]) => [
    `## ${kind}`,
    ...(kind === 'Tags' || kind === 'Functions'
      ? entries.map((entry) => entryAsMarkdown(entry, entry.origin !== main))
      : [
          table(
            ['name', 'meaning'],
            entries.map(({ heading, summary }) => [`\`${heading}\``, prose(summary)]),
          ),
        ]),
  ]);
  return blocks([
    NOTICE,
    `# ${prefix || id}`,
    namespace && `Namespace: \`${namespace}\``,
    table(
      ['from', 'what'],
      supplied.map(({ origin, module }) => [`\`${origin}\``, prose(module.summary ?? '')]),
    ),
    ...sections,
  ]);
}

export function indexAsMarkdown(pages: readonly Page[]): string {
  const rows = pages.flatMap(({ id, prefix, supplied }) =>
    supplied.map(({ origin, module }) => [`[${prefix || id}](${id}.md)`, `\`${origin}\``, prose(module.summary ?? '')]),
  );
  return blocks([NOTICE, '# Reference', table(['prefix', 'from', 'what'], rows)]);
}
