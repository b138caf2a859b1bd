import { NO_NAME, type Node } from '@active-tags/xml';
import { isNodeSet, type Value } from '@active-tags/xpath';
import { holdsNodes, isNode, isScalar } from './javascript.ts';
import { ObjectNode } from './object-node.ts';

export const NO_NODES: readonly Node[] = [];

/** Any JavaScript value as XPath sees it. Objects and arrays become the children of a document node. */
export function toValue(value: unknown): Value {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  if (value === undefined || value === null) return NO_NODES;
  if (isNode(value)) return [value];
  if (holdsNodes(value)) return value;
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Date) return value.toJSON() ?? '';
  return isScalar(value) ? value : [new ObjectNode({ kind: 'document', name: NO_NAME, value })];
}

/** What `value()` gives for a node: what it holds, the text of a leaf, or else the node itself. */
export function unwrapNode(node: Node): Value {
  const held = node.typedValue;
  if (held === undefined) return node.kind === 'attribute' || node.kind === 'text' ? node.stringValue : [node];
  if (held instanceof URL) return [node];
  if (isScalar(held) && hasOwnValue(held)) return held.toValue();
  return isScalar(held) || isNode(held) || holdsNodes(held) ? toValue(held) : [node];
}

/** A scalar may print in one way and count in another, as the number written `0.0` is false. */
function hasOwnValue(held: unknown): held is { toValue(): Value } {
  return typeof (held as { toValue?: unknown }).toValue === 'function';
}

/** The `value()` function. */
export function unwrap(value: Value): Value {
  return isNodeSet(value) && value[0] ? unwrapNode(value[0]) : value;
}

/** The JavaScript values behind a value: for each node, what it holds in the end, or its text, or else the node. */
export function heldValues(value: Value): unknown[] {
  if (!isNodeSet(value)) return [value];
  // Not flatMap, which is slow, and this runs for each param of each SQL statement.
  const values: unknown[] = [];
  for (const node of value) {
    const held = node.typedValue;
    if (isNode(held) || holdsNodes(held)) for (const inner of heldValues(toValue(held))) values.push(inner);
    else values.push(held ?? (node.kind === 'attribute' || node.kind === 'text' ? node.stringValue : node));
  }
  return values;
}

/** A value as the current object, which must be a node. */
export function toNode(value: Value): Node {
  return (isNodeSet(value) ? value[0] : undefined) ?? new ObjectNode({ value: isNodeSet(value) ? null : value });
}
