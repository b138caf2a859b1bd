import {
  ActiveTagsError,
  type Awaitable,
  after,
  arg,
  type Context,
  DocumentStream,
  defineTag,
  each,
  type Param,
  Slot,
  type Tag,
  type TagDefinition,
} from '@active-tags/core';
import { expandedName, type Handler } from '@active-tags/xml';
import { Filter } from '../filter.ts';
import { isXcl } from '../names.ts';
import type { Channel } from '../rules/channels.ts';
import { RuleSet, ruleSlot } from '../rules/rule-set.ts';
import { runRules } from '../rules/run-rules.ts';
import { channelNameSlot } from './channel.ts';

/** On the root of a filter file. */
export const filterSlot: Slot<Filter> = new Slot();

export const filterTag: TagDefinition = defineTag({
  summary: 'Makes a stream: a source seen through a filter, or through the rules inside.',
  description:
    'Nothing is read until a tag consumes the stream. The source, the params and the outputs of channels are fixed ' +
    'at this tag. As the root of a filter file it has no source, and its params are defaults.',
  example: `<xcl:filter name="kept" source="orders.xml">
  <xcl:rule pattern="order[@status = 'void']"/>
</xcl:filter>`,
  attributes: {
    source: arg.source('What to filter.').optional(),
    filter: arg.instance(Filter, 'a filter from xcl:parse-filter', 'The filter to use, in place of rules.').optional(),
    normalize: arg.boolean('Whether to merge adjacent text nodes, such as lines, before filtering.').optional(),
  },
  content: 'Rules and channels. Any other tag runs once, before the first rule.',
  params: 'The parameters of the filter. Rules read them as properties.',
  result: 'A stream.',
  builds: false,
  compile(tag, constants) {
    check(tag);
    const own = compileRules(tag, constants.normalize);
    if (tag.element.attribute('source') === undefined) tag.set(filterSlot, own);
    return ({ source, filter = own, normalize, scope }, context) => {
      if (!source) {
        throw new ActiveTagsError('xcl:filter', 'This is a filter file. Load it from a sheet, with xcl:parse-filter.');
      }
      const stream = after(tag.params(context), (params) =>
        filter.apply({ source, params, normalize }, context.with({ writer: null })),
      );
      return after(stream, (made) => watch(made, tag, context, scope === 'shared' ? scope : 'global'));
    };
  },
});

function check(tag: Tag): void {
  const has = (attribute: string): boolean => tag.element.attribute(attribute) !== undefined;
  if (!has('source') && (tag.parent || has('filter'))) {
    tag.report('core:missing-attribute', `${tag.name.qualified} needs the attribute "source". What to filter.`);
  }
  const extra = tag.children.find(({ definition }) => !definition?.isParam && !definition?.recovers);
  if (has('filter') && extra) {
    const message = `${extra.name.qualified} cannot stand in a filter that has the attribute "filter". Chain two filters.`;
    extra.report('core:misplaced-tag', message);
  }
}

function compileRules(tag: Tag, normalizesByDefault = false): Filter {
  const channelTags = tag.children.filter(({ name }) => isXcl(name, 'channel'));
  const setUp = tag.contentWith(({ name }) => !isXcl(name, 'rule', 'channel'));
  const isFile = tag.element.attribute('source') === undefined;
  // Not before the first run: what a rule calls is known only once the whole sheet is compiled.
  let rules: RuleSet | undefined;

  return new Filter(tag.uri ?? 'a filter', ({ source, params: given, normalize = normalizesByDefault }, context) => {
    rules ??= new RuleSet(tag.children.flatMap((child) => child.get(ruleSlot) ?? []));
    const channels: Channel[] = [];
    const options = { rules, channels, normalizes: normalize };
    return after(isFile ? readDefaults(tag, given, context) : [], (defaults) => {
      const params = [...defaults, ...given];
      const declared = withParams(params, context, (inner) =>
        each(channelTags, (channel) =>
          after(channel.step(inner), (made) =>
            channels.push((made as Channel) || { name: channel.get(channelNameSlot) }),
          ),
        ),
      );
      const produce = (handler: Handler): Awaitable<unknown> =>
        withParams(params, context, (inner) => after(setUp(inner), () => runRules(source, handler, options, inner)));
      return after(declared, () => new DocumentStream(produce));
    });
  });
}

/** The params of a filter file. Each may read those that were given, and the defaults before it. */
function readDefaults(file: Tag, given: readonly Param[], context: Context): Awaitable<Param[]> {
  const keys = new Set(given.map(keyOf));
  return withParams(given, context, (inner) =>
    file.params(inner, (param) => keys.has(keyOf(param)) || inner.scope().set(keyOf(param), param.value)),
  );
}

function keyOf({ name }: Param): string {
  if (name) return expandedName(name);
  throw new ActiveTagsError('xcl:filter', 'The params of a filter need names.');
}

/** Runs `body` in a scope that holds the params, and sees the locals around. */
function withParams<T>(
  params: readonly Param[],
  context: Context,
  body: (inner: Context) => Awaitable<T>,
): Awaitable<T> {
  const step = (inner: Context): Awaitable<T> => {
    for (const param of params) inner.scope().set(keyOf(param), param.value);
    return body(inner);
  };
  return context.call(step, { seesLocals: true }) as Awaitable<T>;
}

const unconsumedSlot = new Slot<Map<DocumentStream, Tag>>();

/** The same stream, with a warning at the end of the scope if nothing has consumed it by then. */
function watch(stream: DocumentStream, tag: Tag, context: Context, scopeName: 'global' | 'shared'): DocumentStream {
  const scope = context.scope(scopeName);
  const unconsumed = scope.keep(unconsumedSlot, () => {
    scope.onClose((wasCutShort) => {
      for (const { place } of wasCutShort ? [] : new Set(unconsumed.values())) {
        const message =
          'Nothing consumed this filter, so it did not run. Give it to a tag as its source, ' +
          'or drain it with xcl:transform and output="{ $sys:null }".';
        context.run.warn(new ActiveTagsError('xcl:unused-filter', message, { place }));
      }
    });
    return new Map();
  });
  unconsumed.set(stream, tag);
  return new DocumentStream((handler) => {
    unconsumed.delete(stream);
    return stream.send(handler);
  });
}
