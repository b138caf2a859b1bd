// What the tags that yield rules have in common.
import {
  ActiveTagsError,
  type Argument,
  type Awaitable,
  after,
  arg,
  type Context,
  each,
  type Tag,
} from '@active-tags/core';
import type { Bounds, Part } from '../model/rules.ts';
import { stageOf } from '../model/stage.ts';
import { quote } from '../model/wording.ts';
import { checking } from '../schema/definitions.ts';
import { schemaError } from '../schema/names.ts';
import { constantOf, is, isConstant, isMatcher, ownerOf } from '../schema/syntax.ts';

export interface Occurs {
  readonly 'min-occurs': string | undefined;
  readonly 'max-occurs': string | undefined;
}

export const OCCURS: { readonly [Name in keyof Occurs]: Argument<string | undefined> } = {
  'min-occurs': arg.string('How often it must occur: 1 by default.').optional(),
  'max-occurs': arg.string('How often it may occur, or `unbounded`: 1 by default.').optional(),
};

const ANY_NUMBER: Bounds = { min: 0, max: Number.POSITIVE_INFINITY };

/** Checks that a tag stands where steps do or, with `isInMatcher`, in a matcher. False if it is in no schema. */
export function checkPlace(tag: Tag, isInMatcher = false): boolean {
  const owner = ownerOf(tag);
  const misplaced = (where: string): void => tag.report('core:misplaced-tag', `${tag.name.qualified} ${where}.`);
  const isInSchema = is(tag.root, 'active-schema');
  if (!isInSchema || tag.parent === tag.root) misplaced('must stand in a definition of an asl:active-schema');
  else if (isInMatcher !== isMatcher(owner as Tag)) {
    misplaced(isInMatcher ? 'must stand in a matcher' : 'cannot stand directly in a matcher. Put it in an asl:interim');
  }
  return isInSchema;
}

/** The run of a tag that yields the rules that `build` makes. If it computes nothing, they are made once. */
export function yielding<A>(
  tag: Tag,
  build: (args: A, context: Context) => Awaitable<readonly Part[]>,
): (args: A, context: Context) => Awaitable<unknown> {
  let isKept: boolean | undefined;
  let kept: readonly Part[] | undefined;
  return (args, context) =>
    after(kept ?? build(args, context), (made) => {
      isKept ??= isConstant(tag);
      if (isKept) kept = made;
      const { parts, subject } = stageOf(context);
      if (parts) return void parts.push(...made);
      return made.length === 1 ? subject?.follow(made[0] as Part) : each(made, (part) => subject?.follow(part));
    });
}

/** Works out something that the input may have made wrong. That is an error of the input, and gives `undefined`. */
export function computing<T>(tag: Tag, context: Context, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    const { subject } = stageOf(context);
    if (!subject || !(error instanceof ActiveTagsError)) throw error;
    subject.miscompute(`The schema could not compute its model here. ${error.message}`, tag.place);
    return undefined;
  }
}

export function boundsOf(args: Occurs, tag: Tag, context: Context): Bounds {
  return computing(tag, context, () => readBounds(args['min-occurs'], args['max-occurs'])) ?? ANY_NUMBER;
}

export function checkBounds(tag: Tag): void {
  const [min, max] = (['min-occurs', 'max-occurs'] as const).map((name) =>
    tag.element.attribute(name) === undefined ? 1 : checking(tag, name, (text) => readCount(text, name)),
  );
  if (min === undefined || max === undefined) return;
  const [least, most] = [constantOf(tag, 'min-occurs'), constantOf(tag, 'max-occurs')];
  checking(tag, least === undefined ? 'max-occurs' : 'min-occurs', () => readBounds(least, most));
}

function readBounds(least: string | undefined, most: string | undefined): Bounds {
  const min = least === undefined ? 1 : readCount(least, 'min-occurs');
  const max = most === undefined ? 1 : readCount(most, 'max-occurs');
  if (min <= max) return { min, max };
  const show = (count: number, text: string | undefined): string => (text === undefined ? '1 by default' : `${count}`);
  throw schemaError(`min-occurs (${show(min, least)}) is above max-occurs (${show(max, most)}).`);
}

function readCount(text: string, attribute: keyof Occurs): number {
  if (/^\s*\+?\d+\s*$/.test(text)) return Number(text);
  const isMax = attribute === 'max-occurs';
  if (isMax && (text.trim() === 'unbounded' || text === 'Infinity')) return Number.POSITIVE_INFINITY;
  throw schemaError(
    `${attribute} must be a whole number from 0 up${isMax ? ', or "unbounded"' : ''}, not ${quote(text)}.`,
  );
}
