import { arg, defineTag, type TagDefinition } from '@active-tags/core';
import type { TextMatcher } from '../model/rules.ts';
import { CONDITION, conditionOf, MATCHER_CONTENT, withDetails } from './matcher.ts';
import { boundsOf, checkBounds, checkPlace, OCCURS, yielding } from './rule.ts';

export const text: TagDefinition = defineTag({
  summary: 'Matches the text between two tags or, in a type, a start of the text that is left.',
  attributes: {
    ...CONDITION,
    ignore: arg.boolean('Whether to leave this text out of the typed value.').default(false),
    ...OCCURS,
  },
  content: MATCHER_CONTENT,
  compile(tag) {
    checkPlace(tag);
    checkBounds(tag);
    return yielding(tag, (args, context) => {
      const own = { ...boundsOf(args, tag, context), ...conditionOf(args, tag, context), isIgnored: args.ignore };
      return withDetails<TextMatcher>(tag, context, (details) => ({ kind: 'text', ...own, ...details }));
    });
  },
});
