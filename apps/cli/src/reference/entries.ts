// What the declarations of modules say, in the one form that the terminal and the Markdown pages show.
import {
  type Argument,
  declaredAttributes,
  type FunctionDefinition,
  type Module,
  type TagDefinition,
} from '@active-tags/core';

/** A module, and the package or file that it comes from. */
export interface Supplied {
  readonly module: Module;
  readonly origin: string;
}

/** An attribute of a tag, or a parameter of a function. */
export interface Field {
  readonly name: string;
  readonly type: string;
  /** `required`, `optional`, or its default. */
  readonly use: string;
  readonly summary: string;
}

export interface Entry {
  readonly kind: (typeof KINDS)[number];
  /** As a sheet writes it, without `$`, `@` or parentheses. */
  readonly name: string;
  readonly heading: string;
  readonly summary: string;
  readonly origin: string;
  readonly description?: string | undefined;
  readonly fields?: readonly Field[];
  readonly notes?: readonly string[];
  readonly example?: string | undefined;
}

/** All that the modules of one namespace declare. */
export interface Page {
  /** Its prefix, made unique; it names the page's files. */
  readonly id: string;
  readonly namespace: string;
  readonly prefix: string;
  readonly supplied: readonly Supplied[];
  readonly entries: readonly Entry[];
}

export const KINDS = [
  'Tags',
  'Attributes',
  'Functions',
  'Properties',
  'Schemes',
  'Filters',
  'Schema languages',
  'Errors',
] as const;

export function pagesOf(modules: readonly Supplied[]): Page[] {
  const ids = new Set<string>(['index']);
  return [...new Set(modules.map(({ module }) => module.namespace))].map((namespace) => {
    const supplied = modules.filter(({ module }) => module.namespace === namespace);
    const { prefix } = (supplied[0] as Supplied).module;
    const stem = prefix.replace(/[^\p{L}\p{N}_-]/gu, '_').toLowerCase() || 'core';
    let id = stem;
    for (let count = 2; ids.has(id); count++) id = `${stem}-${count}`;
    ids.add(id);
    return { id, namespace, prefix, supplied, entries: supplied.flatMap(entriesOf) };
  });
}

function entriesOf({ module, origin }: Supplied): Entry[] {
  const qualify = (local: string): string => (module.prefix ? `${module.prefix}:${local}` : local);
  function list<T>(
    kind: Entry['kind'],
    table: Readonly<Record<string, T>> | undefined,
    nameOf: (key: string) => string,
    describe: (definition: T, name: string) => Partial<Entry> & { summary: string },
  ): Entry[] {
    return Object.entries(table ?? {}).map(([key, definition]) => {
      const name = nameOf(key);
      return { kind, name, heading: name, origin, ...describe(definition, name) };
    });
  }
  const summarize = ({ summary }: { summary: string }): { summary: string } => ({ summary });
  return [
    ...list('Tags', module.tags, qualify, (tag) => describeTag(tag, qualify)),
    ...list('Attributes', module.attributes, qualify, ({ type }, name) => ({
      heading: `@${name}`,
      summary: type.summary,
    })),
    ...list('Functions', module.functions, qualify, describeFunction),
    ...list('Properties', module.properties, qualify, ({ summary }, name) => ({ heading: `$${name}`, summary })),
    ...list('Schemes', module.schemes, (name) => `${name}:`, summarize),
    ...list('Filters', module.filters, String, summarize),
    ...list('Schema languages', module.schemaLanguages, String, summarize),
    ...list(
      'Errors',
      module.errors,
      (local) => `${module.prefix || 'core'}:${local}`,
      (summary) => ({ summary }),
    ),
  ];
}

function describeTag(tag: TagDefinition, qualify: (local: string) => string): Partial<Entry> & { summary: string } {
  const { summary, description, example, parents } = tag;
  const notes = {
    'Stands in': parents && `${parents.map((local) => `\`${qualify(local)}\``).join(' or ')}.`,
    'Other attributes': tag.otherAttributes,
    Params: tag.params,
    Content: tag.content,
    Result: tag.result,
  };
  return {
    summary,
    description,
    example,
    fields: Object.entries(declaredAttributes(tag)).map(toField),
    notes: Object.entries(notes).flatMap(([label, text]) => (text ? [`${label}: ${text}`] : [])),
  };
}

function describeFunction(definition: FunctionDefinition, name: string): Partial<Entry> & { summary: string } {
  const { summary, example, returns = 'any' } = definition;
  const parameters = Object.entries(definition.parameters ?? {});
  const shown = parameters.map(([key, { isRequired, isRepeated }]) => key + (isRepeated ? '…' : isRequired ? '' : '?'));
  return {
    heading: `${name}(${shown.join(', ')})`,
    summary,
    example,
    fields: parameters.map(toField),
    notes: returns === 'any' ? [] : [`Result: ${returns === 'nodes' ? 'A node-set' : `A ${returns}`}.`],
  };
}

function toField([name, argument]: [string, Argument<unknown>]): Field {
  const { type, summary, isRequired, isRepeated } = argument;
  const choices = type.name === 'choice' ? type.choices?.map((choice) => `\`${choice}\``).join(', ') : undefined;
  const fallback = writtenDefault(argument);
  const use = isRequired ? 'required' : isRepeated ? 'any number' : fallback ? `default \`${fallback}\`` : 'optional';
  return { name, type: (choices ?? type.name) + (type.syntax === 'constant' ? ' (constant)' : ''), use, summary };
}

/** The default as a sheet would write it, where it can. */
function writtenDefault({ defaultValue }: Argument<unknown>): string | undefined {
  if (typeof defaultValue === 'boolean') return defaultValue ? 'yes' : 'no';
  if (typeof defaultValue === 'number') return String(defaultValue);
  return typeof defaultValue === 'string'
    ? JSON.stringify(defaultValue).slice(1, -1).replaceAll('\\"', '"')
    : undefined;
}

/** The entries of a page under their kinds, in the order of `KINDS`. */
export function sectionsOf({ entries }: Page): [Entry['kind'], Entry[]][] {
  return KINDS.map((kind): [Entry['kind'], Entry[]] => [kind, entries.filter((entry) => entry.kind === kind)]).filter(
    ([, found]) => found.length > 0,
  );
}
