import { expandedName, type Name } from '@active-tags/xml';
import type { Context, Evaluate, Expression, Value, ValueType } from '@active-tags/xpath';
import type { Site } from '../compile/site.ts';
import type { Frame } from '../runtime/frame.ts';
import { resolveName } from '../syntax/names.ts';

export type Argument = Expression<Frame>;

/** The first two are typed as present, since nearly all functions ensure that by `minArguments`. */
export type Arguments = readonly [Argument, Argument, ...Argument[]];

/** A function that may depend on where it is called, for its namespaces or its base URI. */
export interface Definition {
  readonly minArguments: number;
  readonly maxArguments: number;
  readonly returns: ValueType;
  /** `source` is the whole expression, if the stylesheet holds it. */
  compile(args: Arguments, site: Site, source: string | undefined): Evaluate<Frame>;
}

/** By local name. */
export type Library = Readonly<Record<string, Definition>>;

export function define(
  minArguments: number,
  maxArguments: number,
  returns: ValueType,
  call: (args: Arguments, context: Context<Frame>, site: Site) => Value,
): Definition {
  return defineCompiled(minArguments, maxArguments, returns, (args, site) => (context) => call(args, context, site));
}

/** For a function that prepares or keeps something for each place where it is called. */
export function defineCompiled(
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
