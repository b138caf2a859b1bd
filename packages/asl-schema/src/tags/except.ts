import { after, defineTag, type TagDefinition } from '@active-tags/core';
import { collect } from '../model/stage.ts';
import { checkPlace, yielding } from './rule.ts';

export const except: TagDefinition = defineTag({
  summary: 'In a matcher, says what it must not match.',
  content: 'Matchers of the same kind.',
  compile(tag) {
    checkPlace(tag, true);
    return yielding(tag, (_, context) =>
      after(collect(tag.content, context), (matchers) => [{ kind: 'except', matchers }]),
    );
  },
});
