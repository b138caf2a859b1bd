import { type Awaitable, arg, bracket, type Context, defineTag, type Tag, type TagDefinition } from '@active-tags/core';
import type { ContentWriter } from '@active-tags/xml';
import { isXcl } from '../names.ts';
import { Activation } from '../rules/activation.ts';
import { MAIN, unknownChannel } from '../rules/channels.ts';
import { channelNameSlot } from './channel.ts';

export const forwardTag: TagDefinition = defineTag({
  summary:
    'Sends its content on. When empty, it does what the default rule does: copies the node, filters its children.',
  example: '<xcl:forward channel="big #main">{ . }</xcl:forward>',
  attributes: {
    channel: arg
      .string(
        'The names of channels, separated by spaces. By default, where the parent of the node is going: `#main` at first.',
      )
      .map((names) => [...new Set(names.match(/[^\s,]+/g))])
      .optional(),
  },
  content: 'Literals, text and tags that build what is sent.',
  builds: true,
  compile(tag, constants) {
    const filter = ruleAround(tag)?.parent;
    tag.afterCompile(() => filter && checkChannels(tag, constants.channel ?? [], filter));
    const send = (activation: Activation, writer: ContentWriter, context: Context): Awaitable<unknown> =>
      tag.hasContent ? tag.content(context.with({ writer })) : activation.applyRules(writer, true);
    return ({ channel }, context) => {
      const activation = Activation.around(context);
      const writer = channel?.length ? activation.host.channels.writerFor(channel) : activation.destination;
      if (!activation.isProtected) return send(activation, writer, context);
      // After a fallback the filter goes on, with the elements that were left open closed.
      const { depth } = writer;
      return bracket(
        () => send(activation, writer, context),
        () => activation.host.isDoomed || writer.closeTo(depth),
      );
    };
  },
});

export const applyRulesTag: TagDefinition = defineTag({
  summary:
    'Filters the children of the node here, once in a rule. On text, a comment or an instruction, emits that node.',
  example: '<xcl:forward><section><xcl:apply-rules/></section></xcl:forward>',
  waits: true,
  compile(tag) {
    ruleAround(tag);
    return (_, context) => {
      const activation = Activation.around(context);
      return activation.applyRules(context.writer ?? activation.destination, false);
    };
  },
});

/** The rule that holds the tag. Without one, it must stand in something that a rule can call. */
function ruleAround(tag: Tag): Tag | undefined {
  for (let outer = tag.parent; outer; outer = outer.parent) {
    if (isXcl(outer.name, 'rule')) return outer;
    if (isXcl(outer.name, 'logic') || (outer.definition && outer.name.uri !== tag.name.uri)) return undefined;
  }
  tag.report('core:misplaced-tag', `${tag.name.qualified} must stand in an xcl:rule, or in a logic that one calls.`);
  return undefined;
}

function checkChannels(tag: Tag, names: readonly string[], filter: Tag): void {
  const known = [MAIN, ...filter.children.flatMap((child) => child.get(channelNameSlot) ?? [])];
  for (const name of names) {
    if (!known.includes(name)) tag.report('xcl:unknown-channel', unknownChannel(name, known), 'channel');
  }
}
