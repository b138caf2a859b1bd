import type { Node } from '../model/node.ts';
import { nextWithin, type Tree } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

/** How many more nodes a range of ranks may hold than one half as wide. Below 2, so wider ranges are sparser. */
const CAPACITY_GROWTH = 1.75;

/**
 * Ranks a node that was just linked. When its neighbours leave no gap, the narrowest range around it that is not
 * crowded is spread out, which costs O(log n) amortized (list labelling, after Bender et al.).
 */
export function rankAmongSiblings(node: TreeNode): void {
  const below = node.previousSibling?.rank ?? -1;
  const above = node.nextSibling?.rank ?? below + 2;
  node.rank = Math.max(0, Math.floor((below + above) / 2));
  if (above - below > 1) return;
  let [first, last, count] = [node, node, 1];
  for (let width = 2, capacity = CAPACITY_GROWTH; ; width *= 2, capacity *= CAPACITY_GROWTH) {
    const start = node.rank - (node.rank % width);
    for (; first.previousSibling && first.previousSibling.rank >= start; count++) first = first.previousSibling;
    for (; last.nextSibling && last.nextSibling.rank < start + width; count++) last = last.nextSibling;
    if (count > capacity) continue;
    for (let index = 0; index < count; index++, first = first.nextSibling as TreeNode) {
      first.rank = start + Math.floor(((index + 0.5) * width) / count);
    }
    return;
  }
}

export function depthOf(node: Node): number {
  let depth = 0;
  for (let above = node.parent; above !== undefined; above = above.parent) depth++;
  return depth;
}

/** Compares two nodes of one tree, neither an attribute nor a namespace. */
export function compareInTree(a: TreeNode, b: TreeNode): number {
  const tree = a.tree as Tree;
  if (tree.isNumbered || a.parent === b.parent) return a.rank - b.rank;
  const [depthA, depthB] = [depthOf(a), depthOf(b)];
  // Numbering again after each change would be quadratic, and so would never doing it: wait until it has been earned.
  tree.stepsClimbed += depthA + depthB;
  if (tree.stepsClimbed > 8 * tree.size) {
    number(tree);
    return a.rank - b.rank;
  }
  for (let depth = depthA; depth > depthB; depth--) a = a.parent as TreeNode;
  for (let depth = depthB; depth > depthA; depth--) b = b.parent as TreeNode;
  if (a === b) return depthA - depthB;
  while (a.parent !== b.parent) {
    a = a.parent as TreeNode;
    b = b.parent as TreeNode;
  }
  return a.rank - b.rank;
}

function number(tree: Tree): void {
  let rank = 0;
  for (let node: TreeNode | undefined = tree.root; node; node = nextWithin(node, tree.root)) node.rank = rank++;
  tree.isNumbered = true;
  tree.stepsClimbed = 0;
}
