import { arg, defineTag, type TagDefinition } from '@active-tags/core';
import { buildComposite, holdsItems } from './composite.ts';

export const set: TagDefinition = defineTag({
  summary: 'Sets a property.',
  attributes: { value: arg.value('The value. One expression alone keeps its type.').optional() },
  content: 'Instead of `value`: nodes, which make a fragment, or `item` tags, which make a composite.',
  result: 'The value; with neither `value` nor content, the empty string.',
  builds: true,
  compile(tag) {
    if (tag.hasContent && tag.element.attribute('value') !== undefined) {
      tag.report('core:argument', `${tag.name.qualified} takes "value" or content, not both.`);
    }
    if (holdsItems(tag)) return (_, context) => buildComposite(tag, context);
    return tag.hasContent ? (_, context) => context.build(tag.content, tag.uri) : ({ value = '' }) => value;
  },
});
