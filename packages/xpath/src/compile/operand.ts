import type { Node } from '@active-tags/xml';
import type { Context, Evaluate, Expression, NodeSet, Value, ValueType } from '../types.ts';
import { asBoolean, asNodes, asNumber, asString, numberToString, stringToNumber } from '../values/convert.ts';

// What an expression's value depends on, as bits.
export const USES_NODE = 1;
export const USES_POSITION = 2;
export const USES_SIZE = 4;
/** Variables and the host's functions.  */
export const USES_HOST = 8;
/** Of the context node, only its root. */
export const USES_ROOT = 16;
/** Nodes beyond the context node, its ancestors by `..` and their attributes, so that evaluating may take long. */
export const USES_WALK = 32;

/** Whether it has one value for all the nodes of a list, from whatever documents they come. */
export function isSameForAll({ uses }: { readonly uses: number }): boolean {
  return (uses & (USES_NODE | USES_ROOT | USES_POSITION)) === 0;
}

/** The ways to ask for nodes, so that a caller that needs few does not pay for all. */
export interface Selection<Host> {
  /** False where the nodes may have an order of their own, as those of a variable may. */
  readonly isInDocumentOrder: boolean;
  readonly all: Evaluate<Host, NodeSet>;
  /** The first `count` nodes, and perhaps more. */
  readonly take: (context: Context<Host>, count: number) => NodeSet;
  readonly first: Evaluate<Host, Node | undefined>;
  /** Whether there is a node, or one that passes `test`. Nodes are tried in any order. */
  readonly some: (context: Context<Host>, test?: (node: Node) => boolean) => boolean;
}

/** The string values of a node-set, read from the nodes that hold them: for `a/@b`, the `a` elements. */
export interface Texts<Host> {
  readonly holders: Selection<Host>;
  readonly read: (holder: Node) => string;
  /** Where there is at most one node: its string value, or `undefined` for none. */
  readonly only?: Evaluate<Host, string | undefined> | undefined;
}

/** The positions outside which a predicate is false. */
export interface Range<Host> {
  readonly lowest: Evaluate<Host, number>;
  readonly highest: Evaluate<Host, number>;
  readonly usesSize: boolean;
}

/** A compiled expression, with what the compiler knows about it. */
export interface Operand<Host> extends Expression<Host> {
  readonly uses: number;
  readonly selection?: Selection<Host>;
  readonly texts?: Texts<Host>;
  readonly range?: Range<Host> | undefined;
}

/** Where an operand comes from. */
export interface Origin {
  readonly uses: number;
  readonly offset: number;
}

export function usesOf(operands: readonly { readonly uses: number }[]): number {
  let uses = 0;
  for (const operand of operands) uses |= operand.uses;
  return uses;
}

/** What predicates add to the uses of their path. They have a context of their own. */
export function usesOfPredicates(predicates: readonly { readonly uses: number }[]): number {
  return usesOf(predicates) & (USES_HOST | USES_WALK);
}

/** An operand of any type, converted when it is known. */
export function anyOperand<Host>(value: Evaluate<Host>, { uses, offset }: Origin): Operand<Host> {
  return {
    type: 'any',
    uses,
    value,
    string: (context) => asString(value(context)),
    number: (context) => asNumber(value(context)),
    boolean: (context) => asBoolean(value(context)),
    nodes: (context) => asNodes(value(context), offset),
  };
}

export function stringOperand<Host>(value: Evaluate<Host, string>, { uses, offset }: Origin): Operand<Host> {
  return {
    type: 'string',
    uses,
    value,
    string: value,
    number: (context) => stringToNumber(value(context)),
    boolean: (context) => value(context) !== '',
    nodes: (context) => asNodes(value(context), offset),
  };
}

export function numberOperand<Host>(value: Evaluate<Host, number>, { uses, offset }: Origin): Operand<Host> {
  return {
    type: 'number',
    uses,
    value,
    string: (context) => numberToString(value(context)),
    number: value,
    boolean: (context) => Boolean(value(context)),
    nodes: (context) => asNodes(value(context), offset),
  };
}

export function booleanOperand<Host>(value: Evaluate<Host, boolean>, { uses, offset }: Origin): Operand<Host> {
  return {
    type: 'boolean',
    uses,
    value,
    string: (context) => (value(context) ? 'true' : 'false'),
    number: (context) => (value(context) ? 1 : 0),
    boolean: value,
    nodes: (context) => asNodes(value(context), offset),
  };
}

export const stringValueOf = (node: Node): string => node.stringValue;

export function nodesOperand<Host>(
  selection: Selection<Host>,
  uses: number,
  texts: Texts<Host> = { holders: selection, read: stringValueOf },
): Operand<Host> {
  const { holders, read, only } = texts;
  const { first, some } = holders;
  const string: Evaluate<Host, string> = only
    ? (context) => only(context) ?? ''
    : (context) => {
        const holder = first(context);
        return holder === undefined ? '' : read(holder);
      };
  return {
    type: 'nodes',
    uses,
    value: selection.all,
    string,
    number: (context) => stringToNumber(string(context)),
    boolean: (context) => some(context),
    nodes: selection.all,
    selection,
    texts,
  };
}

/** The selection of nodes that come all at once, as those of a variable do. */
export function listSelection<Host>(all: Evaluate<Host, NodeSet>, isInDocumentOrder = false): Selection<Host> {
  return {
    isInDocumentOrder,
    all,
    take: all,
    first: (context) => all(context)[0],
    some: (context, test) => (test ? all(context).some(test) : all(context).length > 0),
  };
}

export function selectionFrom<Host>(
  take: Selection<Host>['take'],
  some: Selection<Host>['some'],
  isInDocumentOrder = true,
): Selection<Host> {
  return {
    isInDocumentOrder,
    all: (context) => take(context, Infinity),
    take,
    first: (context) => take(context, 1)[0],
    some,
  };
}

export function selectionOf<Host>(operand: Operand<Host>): Selection<Host> {
  return operand.selection ?? listSelection(operand.nodes);
}

export function textsOf<Host>(operand: Operand<Host>): Texts<Host> {
  return operand.texts ?? { holders: selectionOf(operand), read: stringValueOf };
}

/** An operand whose type is declared, as that of a function's result is. */
export function typedOperand<Host>(type: ValueType, value: Evaluate<Host, Value>, origin: Origin): Operand<Host> {
  switch (type) {
    case 'string':
      return stringOperand(value as Evaluate<Host, string>, origin);
    case 'number':
      return numberOperand(value as Evaluate<Host, number>, origin);
    case 'boolean':
      return booleanOperand(value as Evaluate<Host, boolean>, origin);
    case 'nodes':
      return nodesOperand(listSelection(value as Evaluate<Host, NodeSet>), origin.uses);
    case 'any':
      return anyOperand(value, origin);
  }
}
