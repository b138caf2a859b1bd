import {
  ActiveTagsError,
  arg,
  asString,
  type Context,
  DocumentStream,
  defineTag,
  type FilterDefinition,
  heldValues,
  type Source,
  type TagDefinition,
} from '@active-tags/core';
import { didYouMean, parseAsync, TreeNode } from '@active-tags/xml';
import { Filter } from '../filter.ts';
import { normalizing } from '../text/normalize.ts';
import { filterSlot } from './filter.ts';

export const parseFilterTag: TagDefinition = defineTag({
  summary: 'Loads a filter, for the attribute "filter" of xcl:filter.',
  example: '<xcl:parse-filter name="xinclude" source="http://www.w3.org/2001/XInclude"/>',
  attributes: {
    source: arg.value('The name of a filter that a module brings, or a file whose root is xcl:filter, without source.'),
  },
  result: 'A filter.',
  async run({ source }, context, tag) {
    const [name] = heldValues(source);
    const known = new Map(context.run.engine.modules.flatMap(({ filters = {} }) => Object.entries(filters)));
    const definition = typeof name === 'string' ? known.get(name.trim()) : undefined;
    if (definition) return fromDefinition(asString(source), definition);
    try {
      return await compileFile(context.source(source, tag.uri), context);
    } catch (error) {
      const isMissing = error instanceof ActiveTagsError && /^io:(not-found|unknown-scheme)$/.test(error.code);
      if (isMissing && typeof name === 'string') error.message += didYouMean(name, known.keys());
      throw error;
    }
  },
});

function fromDefinition(name: string, definition: FilterDefinition): Filter {
  return new Filter(
    name,
    ({ source, params, normalize }, context) =>
      new DocumentStream((handler) =>
        definition.run(source, normalize ? normalizing(handler) : handler, params, context),
      ),
  );
}

async function compileFile(source: Source, context: Context): Promise<Filter> {
  const { engine, resolver, limits, signal } = context.run;
  const { node } = source;
  const tree =
    node instanceof TreeNode
      ? node
      : await parseAsync(await source.open(), { resolver, limits, signal, keepSource: true });
  const { root, warnings } = await engine.compile(tree, { resolver });
  const filter = root.get(filterSlot);
  if (!filter) {
    const message = `The root of a filter file is xcl:filter without "source", but this is <${root.name.qualified}>${root.element.attribute('source') === undefined ? '' : ' with one'}.`;
    throw new ActiveTagsError('xcl:filter', message, { input: root.place });
  }
  // Its properties are set by the sheets that use it.
  for (const warning of warnings) if (warning.code !== 'core:unset-property') context.run.warn(warning);
  return filter;
}
