import type { Node } from '../model/node.ts';
import { compareInTree, depthOf } from './numbering.ts';
import { nextSerial, treeOf } from './tree.ts';
import { TreeNode } from './tree-node.ts';

/** The roots of objects, numbered as they are first compared. */
const objectSerials = new WeakMap<Node, number>();

function serialOf(root: Node): number {
  if (root instanceof TreeNode && !isAttached(root)) return treeOf(root).serial;
  const serial = objectSerials.get(root) ?? nextSerial();
  objectSerials.set(root, serial);
  return serial;
}

/** Whether it is of a kind that has a parent without being its child. */
function isAttached({ kind }: Node): boolean {
  return kind === 'attribute' || kind === 'namespace';
}

/** XPath 1.0 §5: namespaces, then attributes, then children. */
function compareUnderOneParent(a: Node, b: Node): number {
  const group = ({ kind }: Node) => (kind === 'namespace' ? 0 : kind === 'attribute' ? 1 : 2);
  return group(a) - group(b) || a.rank - b.rank;
}

function compareByAncestors(a: Node, b: Node): number {
  if (a.parent !== b.parent) {
    const excess = depthOf(a) - depthOf(b);
    for (let steps = excess; steps > 0; steps--) a = a.parent as Node;
    for (let steps = excess; steps < 0; steps++) b = b.parent as Node;
    if (a === b) return excess;
    while (a.parent !== b.parent) {
      a = a.parent as Node;
      b = b.parent as Node;
    }
  }
  return a.parent === undefined ? serialOf(a) - serialOf(b) : compareUnderOneParent(a, b);
}

/** Negative when `a` comes before `b` in document order, zero for the same node. Separate roots keep one order. */
export function compareOrder(a: Node, b: Node): number {
  if (a === b) return 0;
  if (!(a instanceof TreeNode && b instanceof TreeNode)) return compareByAncestors(a, b);
  const ownerA = a.tree === undefined ? (a.parent ?? a) : a;
  const ownerB = b.tree === undefined ? (b.parent ?? b) : b;
  if (ownerA === ownerB) return a === ownerA ? -1 : b === ownerB ? 1 : compareUnderOneParent(a, b);
  if (ownerA.tree !== undefined && ownerA.tree === ownerB.tree) return compareInTree(ownerA, ownerB);
  return serialOf(ownerA.root) - serialOf(ownerB.root);
}

/** Sorts in place and drops duplicates. Linear when the nodes are in order already. */
export function sortInDocumentOrder<Item extends Node>(nodes: Item[]): Item[] {
  let sorted = 1;
  while (sorted < nodes.length && compareOrder(nodes[sorted - 1] as Item, nodes[sorted] as Item) < 0) sorted++;
  if (sorted >= nodes.length) return nodes;
  nodes.sort(compareOrder);
  let kept = 1;
  for (let index = 1; index < nodes.length; index++) {
    if (nodes[index] !== nodes[kept - 1]) nodes[kept++] = nodes[index] as Item;
  }
  nodes.length = kept;
  return nodes;
}
