// What the engine puts around every tag: sequence, results, fallbacks and the place of errors.
import type { ActiveTagsError, Node } from '@active-tags/xml';
import type { Reader } from '../contract/argument.ts';
import type { ResultArguments, RunTag, Tag } from '../contract/tag.ts';
import { after, guard, repeat } from '../flow/combinators.ts';
import { type Awaitable, isPending } from '../flow/suspension.ts';
import { type Context, errorSlot, type Step } from '../run/context.ts';
import { isInterruption, locate, toError } from '../run/failure.ts';
import { toNode, toValue } from '../values/convert.ts';
import type { Values } from './arguments.ts';

/** Runs the steps in order, and gives nothing. */
export function block(steps: readonly Step[]): Step {
  return (context) => {
    for (let index = 0; index < steps.length; index++) {
      const outcome = (steps[index] as Step)(context);
      if (isPending(outcome)) return resumeBlock(outcome, steps, index + 1, context);
    }
  };
}

/** A loop, since a chain with a link for each step that waits would overflow the stack as it unwinds. */
function resumeBlock(
  waiting: PromiseLike<unknown>,
  steps: readonly Step[],
  start: number,
  context: Context,
): Awaitable<void> {
  let index = start;
  const turn = (): Awaitable<boolean> => index < steps.length && after((steps[index++] as Step)(context), () => true);
  return waiting.then(() => repeat(turn));
}

/** Gives a block a context of its own, in which its tags may change the current object. */
export function withOwnFocus(step: Step): Step {
  return (context) => step(context.with({}));
}

export function storingResult(run: RunTag<Values>, dropsUnnamed: boolean): RunTag<Values> {
  return (args: ResultArguments, context, tag) =>
    after(run(args as Values, context, tag), (result) => {
      if (args.name !== undefined) context.scope(args.scope).set(args.name, result);
      else if (!dropsUnnamed && result !== undefined) Object.assign(context, { node: toNode(toValue(result)) });
      return result;
    });
}

export function locating(step: Step, tag: Tag): Step {
  const located = (thrown: unknown, context: Context): unknown =>
    isInterruption(thrown, context) ? thrown : locate(thrown, tag.parent && `<${tag.name.qualified}>`, tag.place);
  // Not `guard`: this runs for each tag, and would make two closures each time.
  return (context) => {
    try {
      const outcome = step(context);
      if (!isPending(outcome)) return outcome;
      return outcome.then(undefined, (thrown) => {
        throw located(thrown, context);
      });
    } catch (thrown) {
      throw located(thrown, context);
    }
  };
}

/** The step of a fallback, which gives `false` for an error that is not its own. */
export function asFallback(run: RunTag<Values>, read: Reader<Values>, tag: Tag): Step {
  return (context) => {
    const args = read(context);
    const error = context.get(errorSlot)?.error as ActiveTagsError;
    return tag.definition?.recovers?.(args as never, error) ? after(run(args, context, tag), () => {}) : false;
  };
}

export function recovering(step: Step, fallbacks: readonly Tag[], toErrorNode: (error: ActiveTagsError) => Node): Step {
  return (context) => {
    const depth = context.writer?.depth ?? 0;
    const recover = (thrown: unknown): Awaitable<unknown> => {
      if (isInterruption(thrown, context)) throw thrown;
      const error = toError(thrown);
      const handling = context.provide(errorSlot, { error, node: toErrorNode(error) });
      const tryFrom = (index: number): Awaitable<unknown> => {
        const fallback = fallbacks[index];
        if (!fallback) throw error;
        return after(fallback.step(handling), (ran) => (ran === false ? tryFrom(index + 1) : undefined));
      };
      context.writer?.closeTo(depth);
      return tryFrom(0);
    };
    return guard(() => step(context), recover);
  };
}
