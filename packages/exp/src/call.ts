import {
  ActiveTagsError,
  asString,
  type Context,
  type ObjectShape,
  Slot,
  type Tag,
  type Value,
} from '@active-tags/core';

/** One run of a macro, a function or a property. */
export interface Call {
  /** The macro's tag in the calling sheet, or the tag that holds the expression. */
  readonly site: Tag;
  readonly caller: Context;
  readonly params?: unknown;
  readonly args?: unknown;
  result?: unknown;
}

export const callSlot: Slot<Call | undefined> = new Slot();

/** Gives the compiled `exp:element`, `exp:function` or `exp:property` for a place that uses it. */
export interface Body {
  of(site: Tag): Tag;
  /** Calls `link` as soon as the body is compiled: a module may use a macro above its definition. */
  whenCompiled(site: Tag, link: (body: Tag) => void): void;
}

export function readCall(context: Context, part: 'params' | 'args', owner: string): unknown {
  const value = context.get(callSlot)?.[part];
  if (value !== undefined) return value;
  throw new ActiveTagsError('exp:misplaced-property', `$exp:${part} can be read only in ${owner}.`);
}

/** A node that has the string of `value`, and from which `value()` gets it back unchanged. */
export function holding(value: Value): ObjectShape {
  return { value, text: () => asString(value) };
}
