import { extendText, findAside } from './aside.ts';
import { adoptAttribute, detachAttribute } from './attributes.ts';
import { inheritNamespaces } from './inherit.ts';
import { rankAmongSiblings } from './numbering.ts';
import { describe, refusal } from './refusal.ts';
import { linkBefore, linkLast, nextWithin, noteChange, Tree, treeOf, unlink } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

/** Makes the subtree of `top` belong to `tree`. */
function enter(top: TreeNode, tree: Tree): void {
  const from = top.tree;
  let count = 0;
  for (let node: TreeNode | undefined = top; node !== undefined; node = nextWithin(node, top), count++) {
    node.tree = tree;
    tree.ids?.add(node);
  }
  if (from !== undefined) from.size -= count;
  tree.size += count;
}

/** Unlinks a child, which still belongs to its tree. The caller then moves or releases it. */
function takeOut(node: TreeNode): void {
  const tree = node.tree as Tree;
  if (tree.beforeDoctype === node) tree.beforeDoctype = node.previousSibling;
  if (tree.ids !== undefined) {
    for (let at: TreeNode | undefined = node; at !== undefined; at = nextWithin(at, node)) tree.ids.delete(at);
  }
  noteChange(node);
  unlink(node);
}

/** Makes a child the root of a tree of its own. */
function release(node: TreeNode): void {
  const from = node.tree as Tree;
  takeOut(node);
  if (node.firstChild === undefined) {
    from.size--;
    node.tree = undefined;
    return;
  }
  const tree = new Tree(node);
  tree.size = 0;
  tree.isNumbered = from.isNumbered;
  tree.mergesText = from.mergesText;
  enter(node, tree);
}

function putIn(parent: TreeNode, node: TreeNode, next: TreeNode | undefined): void {
  let tree = treeOf(parent);
  const from = node.tree;
  if (node.parent !== undefined) takeOut(node);
  else if (from !== undefined && from.size > tree.size && tree.root.kind !== 'document' && !tree.unmerged) {
    // The smaller tree joins the larger, or else building from the leaves up would be quadratic.
    enter(tree.root, from);
    Object.assign(from, tree, { size: from.size, ids: undefined });
    tree = from;
  }
  if (next === undefined) linkLast(parent, node);
  else linkBefore(next, node);
  tree.isNumbered = false;
  noteChange(parent);
  rankAmongSiblings(node);
  if (from !== tree || tree.ids !== undefined) enter(node, tree);
  if (node.kind === 'element') inheritNamespaces(node);
}

/** If `node` is text, merges into it the text nodes that follow it. */
function mergeWithNext(node: TreeNode | undefined): void {
  if (node?.kind !== 'text' || !node.tree?.mergesText) return;
  if (node.tree.unmerged !== undefined) {
    node.tree.unmerged.push(node);
    return;
  }
  for (let next = node.nextSibling; next?.kind === 'text'; next = node.nextSibling) {
    const sections = findAside(next)?.sections ?? [{ kind: 'text', value: next.stringValue }];
    for (const { kind, value } of sections) extendText(node, kind, value);
    release(next);
  }
}

/**
 * Runs `change`, and merges adjacent text in the trees of `nodes` only afterwards. Without it, removing an element
 * would merge away a neighbouring text node that was selected for a change too.
 */
export function changeTogether(nodes: Iterable<TreeNode>, change: () => void): void {
  const unmerged: TreeNode[] = [];
  const roots = new Set(Array.from(nodes, (node) => node.root));
  const trees = [...roots].map(treeOf).filter((tree) => tree.unmerged === undefined);
  for (const tree of trees) tree.unmerged = unmerged;
  try {
    change();
  } finally {
    for (const tree of trees) tree.unmerged = undefined;
    for (const node of unmerged) mergeWithNext(node);
  }
}

function contains(node: TreeNode, descendant: TreeNode): boolean {
  if (node.firstChild === undefined || node.tree !== descendant.tree) return node === descendant;
  let above: TreeNode | undefined = descendant;
  while (above !== undefined && above !== node) above = above.parent;
  return above !== undefined;
}

function checkChild(parent: TreeNode, node: TreeNode): void {
  if (parent.kind !== 'element' && parent.kind !== 'document') {
    throw refusal(parent, `Only an element or a document has children, so nothing can go in ${describe(parent)}.`);
  }
  if (node.kind === 'attribute' || node.kind === 'namespace') {
    throw refusal(parent, `There is no place for ${describe(node)} among the children of ${describe(parent)}.`);
  }
  if (contains(node, parent)) {
    throw refusal(node, `It is impossible to put ${describe(node)} inside itself. Insert a copy instead.`);
  }
}

/** Puts `content` before `next`, or last, and takes away `replaced`. Text is merged only once all is in place. */
function insert(parent: TreeNode, content: TreeNode, next: TreeNode | undefined, replaced?: TreeNode): void {
  checkChild(parent, content);
  if (content === next) next = content.nextSibling;
  const leftBehind = content.previousSibling;
  let first: TreeNode | undefined;
  if (content.kind === 'document') {
    first = content.firstChild;
    while (content.firstChild !== undefined) putIn(parent, content.firstChild, next);
  } else if (content.kind !== 'text' || content.content !== '') {
    first = content;
    putIn(parent, content, next);
  }
  if (replaced !== undefined) release(replaced);
  const beforeFirst = first?.previousSibling;
  mergeWithNext(next?.previousSibling);
  mergeWithNext(beforeFirst);
  mergeWithNext(leftBehind);
}

export function append(parent: TreeNode, content: TreeNode): void {
  if (content.kind === 'attribute' && parent.kind === 'element') adoptAttribute(parent, content);
  else insert(parent, content, undefined);
}

function parentOfChild(node: TreeNode): TreeNode {
  if (node.parent !== undefined && node.tree !== undefined) return node.parent;
  throw refusal(node, `Nothing can go beside ${describe(node)} or in its place, since it is not a child of any node.`);
}

export function insertBeside(node: TreeNode, content: TreeNode, next: TreeNode | undefined): void {
  insert(parentOfChild(node), content, next);
}

export function replace(node: TreeNode, content: TreeNode): void {
  if (content === node) return;
  if (node.kind !== 'attribute' || node.parent === undefined)
    insert(parentOfChild(node), content, node.nextSibling, node);
  else if (content.kind === 'attribute') adoptAttribute(node.parent, content, node);
  else throw refusal(node, `Only an attribute can replace ${describe(node)}. To change its value, set that instead.`);
}

export function remove(node: TreeNode): void {
  if (node.parent === undefined) return;
  if (node.kind === 'namespace') throw refusal(node, 'A namespace node cannot be removed, since names may need it.');
  if (node.kind === 'attribute') {
    detachAttribute(node);
    return;
  }
  const previous = node.previousSibling;
  release(node);
  mergeWithNext(previous);
}

export function removeChildren(parent: TreeNode): void {
  while (parent.firstChild !== undefined) release(parent.firstChild);
}
