// How JavaScript values look as nodes.
import type { Node } from '@active-tags/xml';
import type { NodeSet } from '@active-tags/xpath';
import type { ObjectShape } from './shape.ts';

export function isNode(value: unknown): value is Node {
  return typeof (value as Node | undefined)?.attributeNodes === 'function';
}

const LONG_ARRAY = 64;
/** A long node-set is often passed on whole, as by each call of a recursion, and checking it again would be quadratic. */
const checkedNodeSets = new WeakSet<unknown[]>();

export function holdsNodes(value: unknown): value is NodeSet {
  if (!Array.isArray(value)) return false;
  if (value.length < LONG_ARRAY) return value.every(isNode);
  if (!checkedNodeSets.has(value) && value.every(isNode)) checkedNodeSets.add(value);
  return checkedNodeSets.has(value);
}

/** A value that is its string and has no parts: a primitive, or an instance whose class defines `toString`. */
export function isScalar(value: unknown): boolean {
  if (value === undefined || value === null) return false;
  if (typeof value !== 'object') return true;
  const { toString: ownToString } = Object.getPrototypeOf(value) ?? Object.prototype;
  return ownToString !== Object.prototype.toString && !Array.isArray(value);
}

export function* childShapesOf(value: unknown): Iterable<ObjectShape> {
  if (value === null) return;
  if (isNode(value)) yield* viewsOf([value]);
  else if (holdsNodes(value)) yield* viewsOf(value);
  else if (Array.isArray(value) || value instanceof Set) for (const item of value) yield { value: item ?? null };
  else {
    for (const [key, member] of value instanceof Map ? value : Object.entries(value as object)) {
      const name = String(key);
      if (Array.isArray(member)) for (const item of member) yield { name, value: item ?? null };
      else if (member !== undefined && typeof member !== 'function') yield { name, value: member };
    }
  }
}

function* childrenOf(node: Node): Iterable<Node> {
  for (let child = node.firstChild; child; child = child.nextSibling) yield child;
}

/** Nodes have parents of their own, so an object that holds some shows views of them, which hold the originals. */
function* viewsOf(nodes: Iterable<Node>): Iterable<ObjectShape> {
  for (const node of nodes) {
    if (node.kind === 'document') yield* viewsOf(childrenOf(node));
    else if (node.kind === 'attribute') yield { ...viewOf(node), kind: 'text', name: '' };
    else yield viewOf(node);
  }
}

function viewOf(node: Node): ObjectShape {
  return {
    kind: node.kind,
    name: node.name,
    value: node.typedValue ?? [node],
    text: () => (node.kind === 'comment' || node.kind === 'instruction' ? '' : node.stringValue),
    children: () => viewsOf(childrenOf(node)),
    attributes: () => node.attributeNodes().map(viewOf),
  };
}
