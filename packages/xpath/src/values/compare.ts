import type { ComparisonOperator } from '../syntax/syntax.ts';
import type { NodeSet, Value } from '../types.ts';
import { asBoolean, asNumber, asString, isNodeSet, stringToNumber } from './convert.ts';

/** The operator that gives the same answer when the operands change sides. */
export const MIRRORED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export function isEquality(operator: ComparisonOperator): boolean {
  return operator === '=' || operator === '!=';
}

export function compareNumbers(operator: ComparisonOperator, left: number, right: number): boolean {
  switch (operator) {
    case '=':
      return left === right;
    case '!=':
      return left !== right;
    case '<':
      return left < right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
  }
}

/** Compares the string value of one node with a string or a number. */
export function compareText(operator: ComparisonOperator, text: string, other: string | number): boolean {
  if (typeof other === 'number') return compareNumbers(operator, stringToNumber(text), other);
  if (isEquality(operator)) return (text === other) === (operator === '=');
  return compareNumbers(operator, stringToNumber(text), stringToNumber(other));
}

/** A test of whether `text operator node` holds for some node of `nodes`. Each call takes constant time. */
export function comparerWithNodes(operator: ComparisonOperator, nodes: NodeSet): (text: string) => boolean {
  if (nodes.length === 1) {
    const only = asString(nodes);
    return (text) => compareText(operator, text, only);
  }
  if (isEquality(operator)) {
    const texts = new Set<string>();
    for (const node of nodes) texts.add(node.stringValue);
    return operator === '=' ? (text) => texts.has(text) : (text) => texts.size > (texts.has(text) ? 1 : 0);
  }
  // Only the most favourable number matters.
  let best = Number.NaN;
  for (const node of nodes) {
    const number = stringToNumber(node.stringValue);
    if (Number.isNaN(best) || compareNumbers(operator, best, number)) best = number;
  }
  return (text) => compareNumbers(operator, stringToNumber(text), best);
}

function compareNodes(operator: ComparisonOperator, nodes: NodeSet, other: Value): boolean {
  if (typeof other === 'boolean') return compareNumbers(operator, Number(nodes.length > 0), Number(other));
  if (isNodeSet(other)) {
    // Index the smaller side, so that the walk over the larger can stop early.
    if (other.length > nodes.length) return compareNodes(MIRRORED[operator], other, nodes);
    if (other.length === 0) return false;
    const holds = comparerWithNodes(operator, other);
    return nodes.some((node) => holds(node.stringValue));
  }
  const atom = typeof other === 'object' ? other.toString() : other;
  return nodes.some((node) => compareText(operator, node.stringValue, atom));
}

/** §3.4, for values of any type. */
export function compareValues(operator: ComparisonOperator, left: Value, right: Value): boolean {
  if (isNodeSet(left)) return compareNodes(operator, left, right);
  if (isNodeSet(right)) return compareNodes(MIRRORED[operator], right, left);
  if (!isEquality(operator)) return compareNumbers(operator, asNumber(left), asNumber(right));
  let isEqual: boolean;
  if (typeof left === 'boolean' || typeof right === 'boolean') isEqual = asBoolean(left) === asBoolean(right);
  else if (typeof left === 'number' || typeof right === 'number') isEqual = asNumber(left) === asNumber(right);
  else isEqual = asString(left) === asString(right);
  return isEqual === (operator === '=');
}
