import { type Node, TreeNode } from '@active-tags/xml';

export function rootOf(node: Node): Node {
  if (node instanceof TreeNode) return node.root;
  let root = node;
  while (root.parent) root = root.parent;
  return root;
}

export function baseUriOf(node: Node): string | undefined {
  return node instanceof TreeNode ? node.baseUri : undefined;
}

export function childNodesOf(node: Node): Node[] {
  const children: Node[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

/** The next node in document order below `root`, leaving out attributes. */
export function nextBelow(node: Node, root: Node): Node | undefined {
  if (node.firstChild) return node.firstChild;
  for (let outer: Node | undefined = node; outer && outer !== root; outer = outer.parent) {
    if (outer.nextSibling) return outer.nextSibling;
  }
  return undefined;
}
