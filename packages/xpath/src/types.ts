import type { Name, Node } from '@active-tags/xml';

/** Nodes without duplicates. Paths and unions give document order; a variable or function may give its own. */
export type NodeSet = readonly Node[];

/** A value that XPath only passes along, such as a stream or a compiled stylesheet. It is true as a boolean. */
export interface Opaque {
  toString(): string;
  /** If this gives a number, it is what `number()`, `<` and arithmetic see. */
  valueOf(): unknown;
  /** Called when nodes are needed of it. It may throw an error that explains why there are none. */
  toNodes?(): NodeSet;
}

/** What an expression gives. */
export type Value = string | number | boolean | NodeSet | Opaque;

/** What is known of a value before it is evaluated. */
export type ValueType = 'string' | 'number' | 'boolean' | 'nodes' | 'any';

/** XPath 1.0 §1. `host` is what the calling language needs to read its variables and run its functions. */
export interface Context<Host> {
  readonly node: Node;
  readonly position: number;
  readonly size: number;
  readonly host: Host;
}

/** A compiled expression, for one type of result. */
export type Evaluate<Host, Result = Value> = (context: Context<Host>) => Result;

/** A compiled expression. Each member evaluates it and converts the result; they work detached from the object. */
export interface Expression<Host> {
  readonly type: ValueType;
  readonly value: Evaluate<Host>;
  readonly string: Evaluate<Host, string>;
  readonly number: Evaluate<Host, number>;
  readonly boolean: Evaluate<Host, boolean>;
  readonly nodes: Evaluate<Host, NodeSet>;
}

/** A function that a `StaticContext` adds to those of XPath. */
export interface XPathFunction<Host> {
  readonly minArguments: number;
  readonly maxArguments: number;
  readonly returns: ValueType;
  /** True when it never reads `position` or `size` of the context, so a predicate that calls it can stop early. */
  readonly ignoresPosition?: boolean;
  /** Called once for each call in an expression. The arguments are unevaluated, so they can be run per item. */
  compile(args: readonly Expression<Host>[]): Evaluate<Host>;
}

/** What the names in an expression mean. Each is asked once, at compile time; `undefined` means unknown. */
export interface StaticContext<Host> {
  /** Never asked of the empty prefix, which is no namespace, nor of `xml`. */
  namespace(prefix: string): string | undefined;
  variable?(name: Name, offset: number): ((host: Host) => Value) | undefined;
  /** Asked for functions outside the core library. */
  function?(name: Name): XPathFunction<Host> | undefined;
  /** The qualified names to suggest when one is unknown. */
  knownNames?(kind: 'prefix' | 'variable' | 'function'): Iterable<string>;
}
