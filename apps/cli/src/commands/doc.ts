import { ActiveTagsError, STANDARD_NAMESPACES } from '@active-tags/core';
import { didYouMean } from '@active-tags/xml';
import { usageError } from '../arguments.ts';
import { type Command, FAILED } from '../command.ts';
import { type Entry, type Page, pagesOf } from '../reference/entries.ts';
import { entryAsMarkdown, indexAsMarkdown, pageAsMarkdown } from '../reference/markdown.ts';
import { entryAsText, indexAsText, pageAsText } from '../reference/text.ts';
import { hasSchema, indexAsSchema, pageAsSchema, schemaCatalog } from '../reference/xsd.ts';
import type { Shell } from '../shell.ts';
import { path } from '../system.ts';

/** Loads every module. One that fails is reported, and the others are still shown. */
async function loadAll({ engine, modules, terminal }: Shell): Promise<{ pages: Page[]; isComplete: boolean }> {
  const failures = new Set<string>();
  for (const key of modules.keys()) {
    await engine.load(key).catch((error: unknown) => {
      if (!(error instanceof ActiveTagsError)) throw error;
      if (!failures.has(error.message)) terminal.report(error);
      failures.add(error.message);
    });
  }
  const supplied = engine.modules.map((module) => ({
    module,
    origin:
      modules.origins.get(module) ?? `@active-tags/${module.namespace === STANDARD_NAMESPACES.io ? 'io' : 'core'}`,
  }));
  return { pages: pagesOf(supplied).sort((a, b) => (a.id < b.id ? -1 : 1)), isComplete: failures.size === 0 };
}

/** A module goes by its prefix, its namespace or its package. */
function findPages(name: string, pages: readonly Page[]): Page[] {
  const isNamed = ({ id, prefix, namespace }: Page): boolean => [id, prefix, namespace].includes(name);
  const fromPackage = pagesOf(pages.flatMap(({ supplied }) => supplied).filter(({ origin }) => origin === name));
  return pages.some(isNamed) ? pages.filter(isNamed) : fromPackage;
}

function findEntries(written: string, pages: readonly Page[]): Entry[] {
  const entries = pages.flatMap((page) => page.entries);
  const name = written.replace(/^[$@<]|\(\)$|\/?>$/g, '');
  const exact = entries.filter((entry) => entry.name === name);
  const found = exact.length > 0 ? exact : entries.filter((entry) => entry.name.replace(/^[^:]*:/, '') === name);
  if (found.length > 0) return found;
  const nearest = didYouMean(name, [...pages.map(({ id }) => id), ...entries.map((entry) => entry.name)]);
  throw usageError(`No installed module has "${written}".${nearest || ' "reflex doc" lists the modules.'}`);
}

function filesOf(pages: readonly Page[], format: 'markdown' | 'xsd'): [name: string, text: string][] {
  if (format === 'markdown') {
    return [
      ['README.md', indexAsMarkdown(pages)],
      ...pages.map((page): [string, string] => [`${page.id}.md`, pageAsMarkdown(page)]),
    ];
  }
  const withTags = pages.filter(hasSchema);
  return [
    ['index.xsd', indexAsSchema(withTags)],
    ['catalog.xml', schemaCatalog(withTags)],
    ...withTags.map((page): [string, string] => [`${page.id}.xsd`, pageAsSchema(page)]),
  ];
}

function describe(name: string | undefined, pages: readonly Page[], isMarkdown: boolean): string {
  if (name === undefined) return (isMarkdown ? indexAsMarkdown : indexAsText)(pages);
  const named = findPages(name, pages).map(isMarkdown ? pageAsMarkdown : pageAsText);
  const show = (entry: Entry): string => (isMarkdown ? entryAsMarkdown(entry, true) : entryAsText(entry));
  return (named.length > 0 ? named : findEntries(name, pages).map(show)).join('\n\n');
}

function requirePages(name: string, pages: readonly Page[]): Page[] {
  const found = findPages(name, pages);
  if (found.length > 0) return found;
  throw usageError(`There is no module "${name}". The modules are ${pages.map(({ id }) => id).join(', ')}.`);
}

const doc: Command = {
  usage: '[NAME] [--markdown | --xsd] [-o FOLDER]',
  operands: [0, 1],
  options: {
    markdown: { summary: 'Write Markdown.' },
    xsd: { summary: 'Write the XML Schema of a module, by default of xcl, for completion in editors.' },
    output: {
      short: 'o',
      value: 'FOLDER',
      summary: 'Write a file for each module, or for the one named, and an index.',
    },
  },
  async run(invocation, shell) {
    const [name] = invocation.operands;
    const folder = invocation.get('output');
    const [format, second] = (['markdown', 'xsd'] as const).filter((option) => invocation.has(option));
    if (second || (folder !== undefined && !format)) throw usageError('Give either --markdown or --xsd.');
    const { pages, isComplete } = await loadAll(shell);
    if (folder !== undefined && format) {
      for (const [file, text] of filesOf(name === undefined ? pages : requirePages(name, pages), format)) {
        await shell.output(path.join(folder, file)).write((sink) => sink.write(`${text}\n`));
      }
    } else if (format === 'xsd') {
      const [page, other] = requirePages(name ?? 'xcl', pages) as [Page, Page?];
      if (other) throw usageError(`"${name}" has several namespaces, and each needs a schema. Add -o FOLDER.`);
      shell.terminal.print(pageAsSchema(page));
    } else shell.terminal.print(describe(name, pages, format === 'markdown'));
    return isComplete ? 0 : FAILED;
  },
};

export default doc;
