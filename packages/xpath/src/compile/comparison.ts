import type { ComparisonOperator } from '../syntax/syntax.ts';
import type { Evaluate } from '../types.ts';
import {
  compareNumbers,
  comparerWithNodes,
  compareText,
  compareValues,
  isEquality,
  MIRRORED,
} from '../values/compare.ts';
import { asNumber, isNodeSet } from '../values/convert.ts';
import { type Invariants, isInvariant } from './invariants.ts';
import { isSameForAll, type Operand, type Range, type Texts, USES_SIZE } from './operand.ts';

function nodesComparison<Host>(
  operator: ComparisonOperator,
  texts: Texts<Host>,
  right: Operand<Host>,
): Evaluate<Host, boolean> {
  const { holders, read, only } = texts;
  const { some } = holders;
  const { value } = right;
  if (only && (right.type === 'string' || right.type === 'number')) {
    return (context) => {
      const text = only(context);
      return text !== undefined && compareText(operator, text, value(context) as string | number);
    };
  }
  const rightOnly = right.texts?.only;
  return (context) => {
    const other = rightOnly ? rightOnly(context) : value(context);
    if (other === undefined) return false;
    if (typeof other === 'boolean') return compareValues(operator, some(context), other);
    if (only) {
      const text = only(context);
      return text !== undefined && compareValues(operator, text, other);
    }
    if (isNodeSet(other)) {
      const holds = comparerWithNodes(operator, other);
      return some(context, (holder) => holds(read(holder)));
    }
    const atom = typeof other === 'object' ? other.toString() : other;
    return some(context, (holder) => compareText(operator, read(holder), atom));
  };
}

/** Compares with a value that is the same for every node. If that is a node-set, it is indexed only once. */
function join<Host>(
  operator: ComparisonOperator,
  left: Operand<Host>,
  right: Operand<Host>,
  invariants: Invariants<Host>,
): Evaluate<Host, boolean> {
  const prepare = invariants.remember((context) => {
    const value = right.value(context);
    if (isNodeSet(value)) return { value, holds: comparerWithNodes(operator, value) };
    if (typeof value !== 'string' && typeof value !== 'number') return { value, holds: undefined };
    return { value, holds: (text: string) => compareText(operator, text, value) };
  }, right.uses);
  const { texts } = left;
  return (context) => {
    const { value, holds } = prepare(context);
    if (holds !== undefined && texts !== undefined) {
      if (texts.only === undefined) return texts.holders.some(context, (holder) => holds(texts.read(holder)));
      const text = texts.only(context);
      return text !== undefined && holds(text);
    }
    const own = left.value(context);
    if (holds === undefined) return compareValues(operator, own, value);
    if (typeof own === 'string') return holds(own);
    return isNodeSet(own) ? own.some((node) => holds(node.stringValue)) : compareValues(operator, own, value);
  };
}

function isJoin<Host>(varying: Operand<Host>, fixed: Operand<Host>): boolean {
  return (
    !isInvariant(varying) &&
    isInvariant(fixed) &&
    (fixed.type === 'nodes' || fixed.type === 'any') &&
    varying.type !== 'number' &&
    varying.type !== 'boolean'
  );
}

/** §3.4, with as much as the operands' types allow decided now. */
export function comparison<Host>(
  operator: ComparisonOperator,
  left: Operand<Host>,
  right: Operand<Host>,
  invariants: Invariants<Host> | undefined,
): Evaluate<Host, boolean> {
  if (invariants && isJoin(left, right)) return join(operator, left, right, invariants);
  if (invariants && isJoin(right, left)) return join(MIRRORED[operator], right, left, invariants);
  // A set that is walked can stop early, so the side with at most one node is the one to evaluate outright.
  if (left.texts && !(left.texts.only && right.texts && !right.texts.only))
    return nodesComparison(operator, left.texts, right);
  if (right.texts) return nodesComparison(MIRRORED[operator], right.texts, left);
  if (left.type === right.type && left.type !== 'any' && isEquality(operator)) {
    const [first, second] = [left.value, right.value];
    if (operator === '=') return (context) => first(context) === second(context);
    return (context) => first(context) !== second(context);
  }
  if (left.type === 'number' && right.type === 'number') {
    const [first, second] = [left.number, right.number];
    return (context) => compareNumbers(operator, first(context), second(context));
  }
  const [first, second] = [left.value, right.value];
  return (context) => compareValues(operator, first(context), second(context));
}

/** The positions at which `position() operator bound` can hold, when the bound is the same for every node. */
export function positionRange<Host>(operator: ComparisonOperator, bound: Operand<Host>): Range<Host> | undefined {
  if (operator === '!=' || !isSameForAll(bound)) return undefined;
  const limit = (applies: boolean, unbounded: number): Evaluate<Host, number> => {
    if (!applies) return () => unbounded;
    return (context) => {
      const value = bound.value(context);
      const isPlain = isNodeSet(value) ? value.length === 1 : typeof value !== 'boolean';
      return isPlain ? asNumber(value) : unbounded;
    };
  };
  return {
    lowest: limit(!operator.startsWith('<'), 1),
    highest: limit(!operator.startsWith('>'), Infinity),
    usesSize: (bound.uses & USES_SIZE) !== 0,
  };
}
