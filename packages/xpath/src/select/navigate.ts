import { type Node, TreeNode } from '@active-tags/xml';

export function rootOf(start: Node): Node {
  if (start instanceof TreeNode) return start.root;
  let node = start;
  for (let parent = node.parent; parent !== undefined; parent = node.parent) node = parent;
  return node;
}

/** Attributes and namespace nodes have a parent, but are not among its children. */
export function isAttached(node: Node): boolean {
  return node.kind === 'attribute' || node.kind === 'namespace';
}

/** The first node after `start` and all it holds, without leaving `top`. */
export function nextInside(start: Node, top: Node): Node | undefined {
  for (let node = start; node !== top; node = node.parent as Node) {
    const sibling = node.nextSibling;
    if (sibling !== undefined) return sibling;
  }
  return undefined;
}

/** The next sibling. What follows an attribute in the same way is its element's first child. */
export function nextAlongside(node: Node): Node | undefined {
  return isAttached(node) ? node.parent?.firstChild : node.nextSibling;
}

/** The first node on the following axis. */
export function firstFollowing(start: Node): Node | undefined {
  for (let node: Node | undefined = start; node !== undefined; node = node.parent) {
    const next = nextAlongside(node);
    if (next !== undefined) return next;
  }
  return undefined;
}

export function lastDescendantOrSelf(start: Node): Node {
  let node = start;
  for (let last = node.lastChild; last !== undefined; last = node.lastChild) node = last;
  return node;
}
