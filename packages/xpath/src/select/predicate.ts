import type { Node } from '@active-tags/xml';
import { isSameForAll, type Operand, type Range, USES_POSITION, USES_SIZE } from '../compile/operand.ts';
import type { Syntax } from '../syntax/syntax.ts';
import type { Context, Evaluate, NodeSet } from '../types.ts';
import { asBoolean } from '../values/convert.ts';

/** §2.4. */
export interface Predicate<Host> {
  readonly holds: Evaluate<Host, boolean>;
  readonly uses: number;
  /** Whether the answer for a node may depend on the other nodes being filtered. */
  readonly isPositional: boolean;
  /** Whether it is a number that is the same for every node, and so keeps at most one. */
  readonly isIndex: boolean;
  /** Its number, when that is written out, as in `[1]`. */
  readonly literal: number | undefined;
  /** Whether it is `[last()]`. */
  readonly isLast: boolean;
  readonly range: Range<Host> | undefined;
}

/** The range of a predicate whose value is the same for every node: one position, all, or none. */
function rangeOfConstant<Host>({ value, uses }: Operand<Host>): Range<Host> {
  return {
    lowest: (context) => {
      const result = value(context);
      return typeof result === 'number' ? result : 1;
    },
    highest: (context) => {
      const result = value(context);
      if (typeof result === 'number') return result;
      return asBoolean(result) ? Infinity : 0;
    },
    usesSize: (uses & USES_SIZE) !== 0,
  };
}

export function createPredicate<Host>(operand: Operand<Host>, syntax?: Syntax): Predicate<Host> {
  const isLast = syntax?.type === 'call' && syntax.name === 'last';
  const literal = syntax?.type === 'number' ? syntax.value : undefined;
  const { type, uses, value } = operand;
  if (type !== 'number' && type !== 'any') {
    const isPositional = (uses & (USES_POSITION | USES_SIZE)) !== 0;
    return { holds: operand.boolean, uses, isPositional, isIndex: false, literal, isLast, range: operand.range };
  }
  const holds: Evaluate<Host, boolean> = (context) => {
    const result = value(context);
    return typeof result === 'number' ? result === context.position : asBoolean(result);
  };
  const isConstant = isSameForAll(operand);
  const range = isConstant ? rangeOfConstant(operand) : undefined;
  return { holds, uses, isPositional: true, isIndex: isConstant && type === 'number', literal, isLast, range };
}

/** The context for what does not depend on position or size. */
export function contextOf<Host>(node: Node, host: Host): Context<Host> {
  return { node, position: 1, size: 1, host };
}

/** One test for predicates that are not positional, or `undefined` when there are none. */
export function allHold<Host>(
  predicates: readonly Predicate<Host>[],
): ((node: Node, host: Host) => boolean) | undefined {
  if (predicates.length === 0) return undefined;
  const { holds } = predicates[0] as Predicate<Host>;
  if (predicates.length === 1) return (node, host) => holds(contextOf(node, host));
  return (node, host) => {
    const context = contextOf(node, host);
    for (const predicate of predicates) if (!predicate.holds(context)) return false;
    return true;
  };
}

/** Splits predicates before the first positional one: those before it can judge each node as it comes. */
export function splitAtPositional<Host>(
  predicates: readonly Predicate<Host>[],
): [plain: readonly Predicate<Host>[], rest: readonly Predicate<Host>[]] {
  const index = predicates.findIndex((predicate) => predicate.isPositional);
  return index === -1 ? [predicates, []] : [predicates.slice(0, index), predicates.slice(index)];
}

/** How many nodes are enough for a predicate to give its answer. */
export function nodesNeeded<Host>(predicate: Predicate<Host> | undefined, context: Context<Host>): number {
  const range = predicate?.range;
  return range === undefined || range.usesSize ? Infinity : Math.floor(range.highest(context)) || 0;
}

/** Applies predicates that do not use the size to nodes as they come, so that no list is needed. */
export class Tally<Host> {
  /** Whether no later node can pass. */
  isExhausted = false;
  private readonly host: Host;
  private readonly counts: { readonly holds: Evaluate<Host, boolean>; readonly highest: number; position: number }[];

  constructor(predicates: readonly Predicate<Host>[], context: Context<Host>) {
    this.host = context.host;
    this.counts = predicates.map((predicate) => ({
      holds: predicate.holds,
      highest: nodesNeeded(predicate, context),
      position: 0,
    }));
  }

  admits(node: Node): boolean {
    for (const count of this.counts) {
      const position = ++count.position;
      if (position >= count.highest) this.isExhausted = true;
      if (!count.holds({ node, position, size: position, host: this.host })) return false;
    }
    return true;
  }
}

function applyOne<Host>({ holds, range }: Predicate<Host>, nodes: NodeSet, host: Host, limit: number): NodeSet {
  const size = nodes.length;
  let position = 1;
  let highest = size;
  if (range !== undefined) {
    const context = { node: nodes[0] as Node, position, size, host };
    position = Math.max(1, Math.ceil(range.lowest(context)));
    highest = Math.min(size, range.highest(context));
  }
  const kept: Node[] = [];
  for (; position <= highest && kept.length < limit; position++) {
    const node = nodes[position - 1] as Node;
    if (holds({ node, position, size, host })) kept.push(node);
  }
  return kept;
}

/** Filters a list by each predicate in turn. It may stop once `limit` nodes have passed them all. */
export function applyPredicates<Host>(
  predicates: readonly Predicate<Host>[],
  nodes: NodeSet,
  host: Host,
  limit: number,
): NodeSet {
  let kept = nodes;
  for (let index = 0; index < predicates.length && kept.length > 0; index++) {
    const next = predicates[index + 1];
    const needed = next === undefined ? limit : nodesNeeded(next, contextOf(kept[0] as Node, host));
    kept = applyOne(predicates[index] as Predicate<Host>, kept, host, needed);
  }
  return kept;
}
