import { Namespaces } from '../model/namespaces.ts';
import { setNamespaces } from './aside.ts';
import { bindingsAdded, extendsNamespaces } from './bindings.ts';
import { nextWithin } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

/** What an element has in scope once its parent's namespaces have gone from `before` to `after`. */
function rebase(element: TreeNode, before: Namespaces | undefined, after: Namespaces): Namespaces {
  let namespaces = after;
  for (const { prefix, uri } of bindingsAdded(element.namespaces, before)) namespaces = namespaces.with(prefix, uri);
  return bindOwnNames(element, namespaces);
}

function bindOwnNames(element: TreeNode, namespaces: Namespaces): Namespaces {
  for (const { name } of [element, ...element.attributes]) {
    const needsBinding = name === element.name || name.prefix !== '';
    if (needsBinding && namespaces.lookup(name.prefix) !== name.uri)
      namespaces = namespaces.with(name.prefix, name.uri);
  }
  return namespaces;
}

/** Gives an element other namespaces, which its descendants inherit wherever their own names allow. */
export function changeNamespaces(top: TreeNode, namespaces: Namespaces): void {
  const open = [{ element: top, before: top.namespaces }];
  setNamespaces(top, namespaces);
  for (let node = top.firstChild; node !== undefined; node = nextWithin(node, top)) {
    if (node.kind !== 'element') continue;
    while (open.at(-1)?.element !== node.parent) open.pop();
    const rebased = rebase(node, open.at(-1)?.before, (node.parent as TreeNode).namespaces);
    open.push({ element: node, before: node.namespaces });
    setNamespaces(node, rebased);
  }
}

/** Brings the namespaces of its new parent into the scope of an element, as writing and reading it again would. */
export function inheritNamespaces(element: TreeNode): void {
  const outer = (element.parent as TreeNode).namespaces;
  if (outer === Namespaces.NONE) return;
  if (!extendsNamespaces(element.namespaces, outer)) changeNamespaces(element, rebase(element, undefined, outer));
}
