import type { Doctype } from '../model/events.ts';
import type { IdIndex } from './ids.ts';
import type { TreeNode } from './tree-node.ts';

let rootsSeen = 0;

/** A number higher than any given before. XPath needs one order for all roots, whichever engine made them. */
export function nextSerial(): number {
  return rootsSeen++;
}

/** What all the nodes under one root share. */
export class Tree {
  root: TreeNode;
  serial: number = nextSerial();
  revision: number = this.serial;
  /** The number of nodes, without attributes and namespaces. */
  size = 1;
  /** Whether ranks rise through the whole tree in document order, and not just among siblings. */
  isNumbered = true;
  /** The steps spent on comparing nodes since the tree was last numbered. */
  stepsClimbed = 0;
  mergesText = true;
  /** During `changeTogether`, the text nodes that wait to be merged with what follows them. */
  unmerged: TreeNode[] | undefined = undefined;
  /** Made at the first look-up, and kept right from then on. */
  ids: IdIndex | undefined = undefined;
  uri: string | undefined = undefined;
  external: 'none' | 'local' = 'none';
  doctype: Doctype | undefined = undefined;
  /** The comment or instruction that the DOCTYPE came after. */
  beforeDoctype: TreeNode | undefined = undefined;
  sourceText: string | undefined = undefined;

  constructor(root: TreeNode) {
    this.root = root;
  }
}

/** The tree of a node that is no attribute or namespace. A lone node has none until it needs one. */
export function treeOf(node: TreeNode): Tree {
  node.tree ??= new Tree(node);
  return node.tree;
}

/** To be called by every change to a node or its children. */
export function noteChange(node: TreeNode): void {
  const tree = node.root.tree;
  if (tree !== undefined) tree.revision = nextSerial();
}

/** The node after `node` in document order, within the subtree of `top`. */
export function nextWithin(node: TreeNode, top: TreeNode): TreeNode | undefined {
  if (node.firstChild !== undefined) return node.firstChild;
  for (let done = node; done !== top; done = done.parent as TreeNode) {
    if (done.nextSibling !== undefined) return done.nextSibling;
  }
  return undefined;
}

/** Links a new last child, and nothing more. */
export function linkLast(parent: TreeNode, child: TreeNode): void {
  const first = parent.firstChild;
  child.parent = parent;
  if (first === undefined) {
    parent.firstChild = child;
    child.previousOrLast = child;
  } else {
    const last = first.previousOrLast as TreeNode;
    last.nextSibling = child;
    child.previousOrLast = last;
    first.previousOrLast = child;
  }
}

export function linkBefore(next: TreeNode, child: TreeNode): void {
  const parent = next.parent as TreeNode;
  const previous = next.previousOrLast as TreeNode;
  if (parent.firstChild === next) parent.firstChild = child;
  else previous.nextSibling = child;
  child.parent = parent;
  child.previousOrLast = previous;
  child.nextSibling = next;
  next.previousOrLast = child;
}

export function unlink(child: TreeNode): void {
  const parent = child.parent as TreeNode;
  const first = parent.firstChild as TreeNode;
  const previous = child.previousOrLast as TreeNode;
  (child.nextSibling ?? first).previousOrLast = previous;
  if (first === child) parent.firstChild = child.nextSibling;
  else previous.nextSibling = child.nextSibling;
  child.parent = child.nextSibling = child.previousOrLast = undefined;
}
