import {
  arg,
  type Context,
  defineTag,
  Slot,
  type Source,
  type Tag,
  type TagDefinition,
  toError,
} from '@active-tags/core';
import { ActiveTagsError, type Node, parse, parseAsync, type Resolver } from '@active-tags/xml';
import type { Stylesheet } from '@active-tags/xslt';
import { functionsOf } from './sheet-functions.ts';

/** A stylesheet as the value of a property. */
export class CompiledStylesheet {
  readonly stylesheet: Stylesheet;

  constructor(stylesheet: Stylesheet) {
    this.stylesheet = stylesheet;
  }

  toString(): string {
    return 'a compiled stylesheet';
  }
}

interface Remembered {
  readonly stylesheet: Stylesheet;
  /** All that was read to compile it. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

const rememberedSlot = new Slot<Map<string, Remembered>>();
const MOST_REMEMBERED = 64;

async function compile(root: Node, resolver: Resolver, context: Context, tag: Tag): Promise<Stylesheet> {
  const { compileStylesheet } = await import('@active-tags/xslt');
  return compileStylesheet(root, { resolver, limits: context.run.limits, functions: functionsOf(tag) });
}

export async function loadStylesheet(source: Source, context: Context, tag: Tag): Promise<Stylesheet> {
  const { resolver, limits } = context.run;
  const { uri, node } = source;
  if (uri && resolver.scheme(uri.slice(0, uri.indexOf(':')))?.read) return loadRemembered(uri, context, tag);
  const root = node ?? (await parseAsync(await source.open(), { resolver, limits, keepSource: true }));
  return compile(root, resolver, context, tag);
}

/** A location is compiled once, for as long as its files stay the same. */
async function loadRemembered(uri: string, context: Context, tag: Tag): Promise<Stylesheet> {
  const { resolver, limits } = context.run;
  const remembered = context.scope('shared').keep(rememberedSlot, () => new Map());
  const known = remembered.get(uri);
  if (known && [...known.files].every(([file, bytes]) => isUnchanged(resolver, file, bytes))) return known.stylesheet;

  const read = new Set<string>();
  const recording = resolver.with({ onRead: (file) => read.add(file) });
  const bytes = resolver.read(uri);
  let stylesheet: Stylesheet;
  try {
    stylesheet = await compile(
      parse(bytes, { uri, resolver: recording, limits, keepSource: true }),
      recording,
      context,
      tag,
    );
  } catch (error) {
    if (!known || !context.run.keepLastGood) throw error;
    context.run.warn(toError(error));
    stylesheet = known.stylesheet;
    for (const file of known.files.keys()) read.add(file);
  }
  const others = [...read].filter((file) => resolver.exists(file)).map((file) => [file, resolver.read(file)] as const);
  remembered.delete(uri);
  remembered.set(uri, { stylesheet, files: new Map([[uri, bytes], ...others]) });
  if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value as string);
  return stylesheet;
}

function isUnchanged(resolver: Resolver, uri: string, before: Uint8Array): boolean {
  const now = resolver.exists(uri) ? resolver.read(uri) : undefined;
  if (now?.length !== before.length) return false;
  for (let index = 0; index < now.length; index++) if (now[index] !== before[index]) return false;
  return true;
}

/** The stylesheet that a document names in its `xml-stylesheet` instruction. */
export async function loadEmbedded(document: Node, context: Context, tag: Tag): Promise<Stylesheet> {
  const { findStylesheet } = await import('@active-tags/xslt');
  const found = findStylesheet(document, context.run.resolver);
  if (found) return loadStylesheet(context.source('uri' in found ? found.uri : found.element), context, tag);
  throw new ActiveTagsError(
    'xcl:no-stylesheet',
    'The source has no xml-stylesheet instruction for XSLT. Name a stylesheet.',
  );
}

export const parseStylesheet: TagDefinition = defineTag({
  summary: 'Compiles an XSLT 1.0 stylesheet, to be used many times.',
  attributes: { source: arg.source('The stylesheet.') },
  result: 'The compiled stylesheet.',
  run: async ({ source }, context, tag) => new CompiledStylesheet(await loadStylesheet(source, context, tag)),
});
