import {
  type Awaitable,
  after,
  arg,
  type Context,
  defineTag,
  heldValues,
  type Output,
  type Param,
  readOutputOptions,
  type Source,
  type Tag,
  type TagDefinition,
} from '@active-tags/core';
import {
  ActiveTagsError,
  expandedName,
  type Handler,
  type Node,
  type OutputOptions,
  TreeBuilder,
} from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import type { Stylesheet } from '@active-tags/xslt';
import { inStyle } from './style.ts';
import { CompiledStylesheet, loadEmbedded, loadStylesheet } from './stylesheets.ts';

export const transform: TagDefinition = defineTag({
  summary: 'Transforms a document with XSLT, or copies it.',
  description:
    'A copy is XML in UTF-8 that keeps the DOCTYPE, comments, CDATA sections, attribute order and whitespace. ' +
    'It streams, unless its source is a tree.',
  attributes: {
    source: arg.source('The document.'),
    stylesheet: arg
      .value("A location, a compiled stylesheet, or `#embedded` to follow the source's `xml-stylesheet`.")
      .optional(),
    output: arg.output('Where to write the result.').optional(),
  },
  params: 'One in the XSLT namespace, such as `xsl:indent`, sets that output option. Any other goes to the stylesheet.',
  result: 'Without `output`, the result as a tree.',
  waits: true,
  compile(tag) {
    if (['name', 'output'].every((name) => tag.element.attribute(name) !== undefined)) {
      const message = `${tag.name.qualified} takes "name" or "output", not both. Make the property, then write it with a second one.`;
      tag.report('core:argument', message, 'name');
    }
    return ({ source, stylesheet, output }, context) => runTransform(source, stylesheet, output, context, tag);
  },
});

function runTransform(
  source: Source,
  stylesheet: Value | undefined,
  output: Output | undefined,
  context: Context,
  tag: Tag,
): Awaitable<unknown> {
  return after(tag.params(context), (params) => {
    const { options, otherParams } = readOutputOptions(params, tag);
    if (stylesheet === undefined) return deliver(output, options, (handler) => source.send(handler));
    return after(prepare(source, stylesheet, context, tag), ([compiled, document]) =>
      deliver(output, { ...compiled.output, ...options }, (handler) => {
        const { resolver, stderr, warn } = context.run;
        compiled.run(document, handler, {
          params: stylesheetParams(otherParams),
          resolver,
          outputUri: output?.uri ?? resolver.locate('./', tag.uri),
          onMessage: (text) => stderr.write((sink) => sink.write(text.endsWith('\n') ? text : `${text}\n`)),
          onWarning: warn,
          maxCallDepth: context.run.limits.maxCallDepth,
          data: context,
        });
        return handler.drain();
      }),
    );
  });
}

function deliver(
  output: Output | undefined,
  options: OutputOptions,
  produce: (handler: Handler) => Awaitable<unknown>,
): Awaitable<unknown> {
  return output ? after(output.serialize(options, produce), () => undefined) : inStyle('tree', produce);
}

function prepare(source: Source, given: Value, context: Context, tag: Tag): Awaitable<[Stylesheet, Node]> {
  const [held] = heldValues(given);
  if (held === '#embedded') {
    return after(source.tree(), async (document) => [await loadEmbedded(document, context, tag), document]);
  }
  if (held === undefined) throw new ActiveTagsError('core:argument', 'The stylesheet is empty. Is a property unset?');
  const loaded =
    held instanceof CompiledStylesheet ? held.stylesheet : loadStylesheet(context.source(given, tag.uri), context, tag);
  return after(loaded, (stylesheet) => {
    const { stripSpace } = stylesheet;
    return after(source.tree({}, new TreeBuilder(stripSpace && { stripSpace })), (document) => [stylesheet, document]);
  });
}

function stylesheetParams(params: readonly Param[]): Record<string, Value> {
  const entries = params.map(({ name, value }) => {
    if (!name) throw new ActiveTagsError('core:argument', 'The params of a stylesheet need names.');
    return [expandedName(name), value];
  });
  return Object.fromEntries(entries);
}
