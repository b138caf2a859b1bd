import { asideOf, findAside } from './aside.ts';
import { linkLast, nextWithin, treeOf } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

function copyAlone(node: TreeNode): TreeNode {
  const copy = node.create(node.kind, node.name, node.kind === 'element' ? node.attributes : node.content);
  copy.position = node.position;
  if (node.kind === 'element') copy.namespacesOrAside = node.namespaces;
  const aside = findAside(node);
  if (aside === undefined) return copy;
  if (aside.sections !== undefined) asideOf(copy).sections = [...aside.sections];
  if (aside.entityUri !== undefined) asideOf(copy).entityUri = aside.entityUri;
  if (aside.typedValue !== undefined) copy.typedValue = aside.typedValue;
  aside.attributeNodes?.forEach(({ typedValue }, index) => {
    if (typedValue !== undefined) (copy.attributeNodes()[index] as TreeNode).typedValue = typedValue;
  });
  return copy;
}

export function cloneNode(top: TreeNode): TreeNode {
  const root = copyAlone(top);
  const source = top.tree;
  if (source === undefined) return root;
  const tree = treeOf(root);
  if (top.kind === 'document') {
    const { uri, external, doctype, sourceText, mergesText } = source;
    Object.assign(tree, { uri, external, doctype, sourceText, mergesText });
  }
  let [original, copy] = [top, root];
  for (let node = top.firstChild; node !== undefined; node = nextWithin(node, top)) {
    while (original !== node.parent) {
      original = original.parent as TreeNode;
      copy = copy.parent as TreeNode;
    }
    const child = copyAlone(node);
    child.tree = tree;
    child.rank = tree.size++;
    linkLast(copy, child);
    if (node === source.beforeDoctype) tree.beforeDoctype = child;
    original = node;
    copy = child;
  }
  return root;
}
