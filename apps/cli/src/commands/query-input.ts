import { InputStream, type ObjectShape, objectNode, STANDARD_NAMESPACES } from '@active-tags/core';
import {
  createElement,
  createName,
  didYouMean,
  Namespaces,
  type Node,
  parseEventsAsync,
  TreeBuilder,
} from '@active-tags/xml';
import { usageError } from '../arguments.ts';
import type { Command, Invocation } from '../command.ts';
import type { Shell } from '../shell.ts';
import { fs } from '../system.ts';
import { Projection } from './query-projection.ts';
import type { Reach } from './query-reach.ts';

export interface QueryInput {
  /** The node that the query starts from. */
  readonly node: Node;
  /** How to print a node that is not XML, if not as its string value. */
  readonly showObject?: (node: Node) => string;
}

interface Format {
  readonly extensions: string;
  /** The tag that reads it. */
  readonly tag?: string;
  readonly attributes?: Readonly<Record<string, string>>;
}

const FORMATS: Readonly<Record<string, Format>> = {
  xml: { extensions: '', tag: 'parse' },
  json: { extensions: 'json geojson jsonld har ipynb webmanifest', tag: 'parse-json' },
  jsonl: { extensions: 'jsonl ndjson', tag: 'parse-json', attributes: { lines: 'yes' } },
  csv: { extensions: 'csv tsv tab', tag: 'parse-csv' },
  html: { extensions: 'html htm', tag: 'parse-html' },
  zip: { extensions: 'zip jar war epub docx xlsx pptx odt ods odp' },
};

export const INPUT_OPTIONS: Command['options'] = {
  format: {
    value: 'NAME',
    summary: `One of ${Object.keys(FORMATS).join(', ')}; by default the extension tells, or else it is xml.`,
  },
  with: {
    value: 'name=value',
    summary: 'An attribute for the tag that reads the input, such as separator or encoding; may be repeated.',
  },
};

function formatOf(operand: string, name: string | undefined): Format {
  if (name === undefined) {
    const path = /^https?:/.test(operand) ? operand.replace(/[?#].*/s, '') : operand;
    const extension = /\.(\w+)(\.gz)?$/.exec(path.toLowerCase())?.[1] ?? 'xml';
    const known = Object.values(FORMATS).find(({ extensions }) => extensions.split(' ').includes(extension));
    return known ?? (FORMATS.xml as Format);
  }
  const names = Object.keys(FORMATS);
  if (names.includes(name)) return FORMATS[name] as Format;
  throw usageError(`The format "${name}" is none of ${names.join(', ')}.${didYouMean(name, names)}`);
}

export async function readQueryInput(
  operand: string,
  reach: Reach | undefined,
  invocation: Invocation,
  shell: Shell,
): Promise<QueryInput> {
  const { resolver } = shell.engine;
  const format = formatOf(operand, invocation.get('format'));
  const input = await shell.input(operand);
  if (typeof input === 'string' && isDirectory(operand, input, shell)) {
    return { node: objectNode(withoutParent(resolver.node(input))) };
  }
  if (!format.tag) {
    if (typeof input !== 'string') throw usageError('An archive cannot be read from standard input. Name its file.');
    return { node: resolver.node(resolver.locate(`zip:${input}!/`)) };
  }
  const attributes = { ...format.attributes, ...invocation.pairs('with') };
  // Plain XML needs no module.
  if (format === FORMATS.xml && Object.keys(attributes).length === 0) {
    const opened = await (input instanceof InputStream ? input.open() : resolver.open(input));
    const builder = new TreeBuilder();
    await parseEventsAsync(opened, reach ? new Projection(reach, builder) : builder, {
      resolver,
      limits: shell.limits,
    });
    return { node: builder.document };
  }
  const node = await readWithTag(format.tag, attributes, input, shell);
  if (format.tag !== 'parse-json') return { node };
  const { toJson } = await import('@active-tags/formats');
  return { node, showObject: (found) => (isPlain(found) ? found.stringValue : toJson(found)) };
}

function isDirectory(operand: string, uri: string, { engine }: Shell): boolean {
  if (fs.existsSync(operand)) return fs.statSync(operand, { bigint: true }).isDirectory();
  if (!/^zip:(?!https?:)/.test(uri)) return false;
  return engine.resolver.node(uri).attribute('is-directory', STANDARD_NAMESPACES.io) !== undefined;
}

/** Makes a directory the root. With its parents, `//*` would walk the whole disk. */
function withoutParent(file: Node): ObjectShape {
  return {
    name: file.name,
    get value(): unknown {
      return file.typedValue;
    },
    text: () => file.stringValue,
    attributes: () => file.attributeNodes().map(({ name, typedValue }) => ({ name, value: typedValue })),
    *children(): Iterable<ObjectShape> {
      for (let child = file.firstChild; child; child = child.nextSibling) yield withoutParent(child);
    },
  };
}

/** Whether a part of a JSON value has no parts of its own. */
function isPlain({ typedValue }: Node): boolean {
  return !(typedValue instanceof Map || Array.isArray(typedValue));
}

async function readWithTag(
  local: string,
  attributes: Readonly<Record<string, string>>,
  input: unknown,
  shell: Shell,
): Promise<Node> {
  const xcl = STANDARD_NAMESPACES.xcl as string;
  const constants = Object.entries(attributes).map(([name, value]) => [name, value.replace(/[{}]/g, '$&$&')]);
  const all = { ...Object.fromEntries(constants), name: 'node', source: '{ $input }' };
  const element = createElement(createName(local, xcl, 'xcl'), all, Namespaces.NONE.with('xcl', xcl));
  const sheet = await shell.engine.compile(element, { properties: ['input'] });
  const result = await sheet.run({ ...shell.runOptions, properties: { input } });
  return [result.property('node')].flat()[0] as Node;
}
