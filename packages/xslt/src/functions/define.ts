import { expandedName, type Name } from '@active-tags/xml';
import type { Evaluate, Expression, ValueType } from '@active-tags/xpath';
import type { Site } from '../compile/site.ts';
import type { Frame } from '../runtime/frame.ts';
import { resolveName } from '../syntax/names.ts';

export type Argument = Expression<Frame>;

/** A function that may depend on where it is called, for its namespaces or its base URI. */
export interface Definition {
  readonly minArguments: number;
  readonly maxArguments: number;
  readonly returns: ValueType;
  /** The first two arguments are typed as present, since nearly all functions check that by `minArguments`. */
  compile(args: readonly [Argument, Argument, ...Argument[]], site: Site): Evaluate<Frame>;
}

/** By local name. */
export type Library = Readonly<Record<string, Definition>>;

export function define(
  minArguments: number,
  maxArguments: number,
  returns: ValueType,
  compile: Definition['compile'],
): Definition {
  return { minArguments, maxArguments, returns, compile };
}

/** For an argument that names something: the function finds it, once for as long as the name stays the same. */
export function compileLookup<T>(
  argument: Argument,
  site: Site,
  find: (key: string, name: Name) => T,
): Evaluate<Frame, T> {
  let lastText: string | undefined;
  let found: T;
  return (context) => {
    const text = argument.string(context);
    if (text !== lastText) {
      const name = resolveName(text, site.element.namespaces);
      found = find(expandedName(name), name);
      lastText = text;
    }
    return found;
  };
}
