import type { Origin } from '../syntax/origin.ts';
import type { Frame } from './frame.ts';

/**
 * Instructions compile to a graph of steps, which one loop runs (see `execute`). No step runs another, so neither
 * deep recursion nor a deep document uses the JavaScript stack.
 */
export interface Step {
  /** Returns the step to jump to, or nothing to go on with `next`. */
  readonly run: (frame: Frame) => Step | void;
  /** The loop ends when there is none. */
  readonly next: Step | undefined;
  readonly origin: Origin | undefined;
}

/** Compiled instructions that do not know yet what follows them. Given that, they return their first step. */
export type Code = (next: Step) => Step;

export const NOTHING: Code = (next) => next;

export const STOP: Step = { run: () => {}, next: undefined, origin: undefined };

/** Ends a template or the body of a loop: goes on with the next node of the frame, or else back to its caller. */
export const RETURN: Step = {
  run: (frame) => {
    if (frame.advance()) return frame.call.visit(frame);
    frame.transformation.frame = frame.caller;
    return frame.resume;
  },
  next: undefined,
  origin: undefined,
};

export function step(origin: Origin, run: Step['run']): Code {
  return (next) => ({ run, next, origin });
}

/** A step that needs to know what follows it, in order to branch or to call. */
export function jump(origin: Origin, link: (next: Step) => Step['run']): Code {
  return (next) => ({ run: link(next), next, origin });
}

export function failure(origin: Origin, createError: () => Error): Code {
  return step(origin, () => {
    throw createError();
  });
}

export function sequence(...parts: readonly Code[]): Code {
  return chain(parts);
}

export function chain(parts: readonly Code[]): Code {
  return (next) => parts.reduceRight((following, part) => part(following), next);
}
