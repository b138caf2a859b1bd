import { ActiveTagsError, type Awaitable, after, type Context, Slot, type Step } from '@active-tags/core';
import type { Node, Place } from '@active-tags/xml';
import type { Part } from './rules.ts';

/** What a definition is running for: an element, or a text that a type reads. */
export interface Subject {
  readonly element: Node | undefined;
  /** `$asl:data`. */
  readonly data?: Node;
  /** Takes a rule that stands in no step, and matches it at once. */
  follow(part: Part): Awaitable<unknown>;
  /** Says that an assertion failed. */
  refuse(message: string, place: Place): void;
  /** Says that a bound or a name could not be computed, which the input may have caused. */
  miscompute(message: string, place: Place): void;
}

/** What the tags of a definition know of where they run. */
export interface Stage {
  /** Absent while constant definitions are compiled. */
  readonly subject: Subject | undefined;
  /** Where rules go inside a step or matcher. Without it, the subject follows them. */
  readonly parts: Part[] | undefined;
  readonly candidate: Node | undefined;
  /** Whether a step here may leave its nested steps for later: no loop around it will have moved on by then. */
  readonly mayDefer: boolean;
  readonly blockDepth: number;
}

export const stageSlot: Slot<Stage> = new Slot();

export function enter(context: Context, subject: Subject | undefined): Context {
  return context.provide(stageSlot, { subject, parts: undefined, candidate: undefined, mayDefer: true, blockDepth: 0 });
}

export function stageOf(context: Context): Stage {
  const stage = context.get(stageSlot);
  if (stage) return stage;
  throw new ActiveTagsError('asl:schema', 'This tag can run only for the definition of an element or of a type.');
}

export function restage(context: Context, changes: Partial<Stage>): Context {
  return context.provide(stageSlot, { ...stageOf(context), ...changes });
}

/** Runs `step`, and gives the rules that it yields. */
export function collect(step: Step, context: Context, mayDefer = false): Awaitable<Part[]> {
  const parts: Part[] = [];
  return after(step(restage(context, { parts, mayDefer })), () => parts);
}

const MOST_IDLE_STEPS = 100_000;

/** A loop around a step that takes nothing would never end. */
export function checkProgress(idleSteps: number): void {
  if (idleSteps < MOST_IDLE_STEPS) return;
  const message = `Steps ran ${MOST_IDLE_STEPS} times in a row without consuming anything. Is a loop around this one endless?`;
  throw new ActiveTagsError('asl:schema', message);
}
