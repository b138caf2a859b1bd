import { arg, defineTag, type TagDefinition } from '@active-tags/core';
import { restage, stageOf } from '../model/stage.ts';
import { definitionsOf } from '../schema/definitions.ts';
import { schemaError } from '../schema/names.ts';
import { checkPlace, computing } from './rule.ts';

const DEFAULT_CALL_DEPTH = 10_000;
const BLOCKS_PER_STACK = 24;

export const block: TagDefinition = defineTag({
  summary: 'Names a part of a definition, for `asl:use`.',
  attributes: { name: arg.string('Its name.').constant() },
  content: 'Anything that may stand where it is used.',
  parents: ['active-schema'],
  run: (_, context, tag) => tag.content(context),
});

export const use: TagDefinition = defineTag({
  summary: 'Runs a block as if it stood here, with the same local properties.',
  attributes: { ref: arg.string('The name of the block.') },
  compile(tag) {
    checkPlace(tag);
    return ({ ref }, context) => {
      const step = computing(tag, context, () => definitionsOf(tag).requireBlock(ref, tag))?.step;
      const blockDepth = stageOf(context).blockDepth + 1;
      const limit = context.run.limits.maxCallDepth ?? DEFAULT_CALL_DEPTH;
      if (blockDepth > limit) {
        throw schemaError(
          `Blocks are nested ${limit} deep. Is "${ref}" circular? The limit is the option maxCallDepth.`,
        );
      }
      const inner = restage(context, { blockDepth });
      // Deep recursion goes on from a fresh stack.
      return blockDepth % BLOCKS_PER_STACK === 0 ? Promise.resolve(inner).then(step) : step?.(inner);
    };
  },
});
