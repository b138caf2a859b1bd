import { arg, defineTag, Slot, type TagDefinition } from '@active-tags/core';
import type { Interim, Particle } from '../model/rules.ts';
import { restage } from '../model/stage.ts';
import { isConstant } from '../schema/syntax.ts';
import { checkPlace, yielding } from './rule.ts';

/** The steps of an interim that computes nothing. They are filled in last, since they may lead back to it. */
export const constantStepsSlot: Slot<Particle[]> = new Slot();

export const interim: TagDefinition = defineTag({
  summary: 'In a matcher, runs after each match. Its steps consume what follows.',
  attributes: {
    replace: arg
      .boolean('Whether to abandon the step of the matcher, which otherwise goes on afterwards.')
      .default(false),
  },
  content: 'Steps, assertions and any other tags. `asl:candidate()` is what was matched.',
  compile(tag) {
    checkPlace(tag, true);
    const steps: Particle[] = [];
    tag.set(constantStepsSlot, steps);
    let hasConstantSteps: boolean | undefined;
    return yielding(tag, ({ replace }, context): Interim[] => {
      hasConstantSteps ??= isConstant(tag);
      if (hasConstantSteps) return [{ kind: 'interim', replace, program: steps }];
      const program: Interim['program'] = (candidate) =>
        tag.content(restage(context, { candidate, parts: undefined, mayDefer: true }));
      return [{ kind: 'interim', replace, program }];
    });
  },
});
