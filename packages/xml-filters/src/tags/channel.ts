import { ActiveTagsError, after, arg, defineTag, readOutputOptions, Slot, type TagDefinition } from '@active-tags/core';
import type { Channel } from '../rules/channels.ts';

export const channelNameSlot: Slot<string> = new Slot();

export const channelTag: TagDefinition = defineTag({
  summary: 'Declares a further output of a filter, which is written as the filter runs.',
  example: '<xcl:channel name="rejected" output="rejected.xml" root="orders"/>',
  attributes: {
    name: arg.string('The name by which xcl:forward knows it.').constant(),
    output: arg.output('Where to write it. A file appears only if the whole input is filtered.'),
    root: arg.name('An element to put around all that it gets.').optional(),
  },
  params: 'Output options, in the XSLT namespace as for `xcl:transform`: `xsl:indent`, `xsl:encoding`, `xsl:method`…',
  parents: ['filter'],
  compile(tag, { name = '' }) {
    if (!/^[^\s,#]+$/.test(name)) {
      tag.report('xcl:filter', 'The name of a channel cannot be empty, or hold a space, a comma or "#".', 'name');
    } else if (tag.parent?.children.some((earlier) => earlier.get(channelNameSlot) === name)) {
      tag.report('xcl:filter', `This filter has a channel "${name}" already.`, 'name');
    }
    tag.set(channelNameSlot, name);
    return ({ output, root }, context) =>
      after(tag.params(context), (params): Channel => {
        const { options, otherParams } = readOutputOptions(params, tag);
        if (otherParams.length === 0) return { name, output, root, options };
        throw new ActiveTagsError(
          'xcl:filter',
          'The params of a channel are output options, whose names are in the XSLT namespace, such as xsl:indent.',
        );
      });
  },
});
