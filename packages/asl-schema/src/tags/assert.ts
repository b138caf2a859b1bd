import { arg, defineTag, type TagDefinition } from '@active-tags/core';
import { stageOf } from '../model/stage.ts';
import { checkPlace } from './rule.ts';

export const assert: TagDefinition = defineTag({
  summary: 'A rule that must hold for the element, or for the value of a type.',
  attributes: {
    test: arg.test('What must be true.'),
    message: arg.string('What to report when it is not.').lazy().optional(),
  },
  compile(tag) {
    checkPlace(tag);
    const written = tag.element
      .attribute('test')
      ?.replace(/^\s*\{(.*)\}\s*$/s, '$1')
      .trim()
      .replace(/\s+/g, ' ');
    return ({ test, message }, context) => {
      if (!test)
        stageOf(context).subject?.refuse(
          message?.(context) ?? `Expected ${written} to hold, but it does not.`,
          tag.place,
        );
    };
  },
});
