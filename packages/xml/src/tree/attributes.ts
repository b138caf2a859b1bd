import type { Attribute } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import { asideOf, findAside } from './aside.ts';
import { withLawfulPrefix, withOtherPrefix } from './bindings.ts';
import { changeNamespaces } from './inherit.ts';
import { noteChange } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

export function indexOfAttribute(attributes: readonly Attribute[], { local, uri }: Name): number {
  for (let index = 0; index < attributes.length; index++) {
    const { name } = attributes[index] as Attribute;
    if (name.local === local && name.uri === uri) return index;
  }
  return -1;
}

/** Declares an attribute's namespace on its element, and returns its name with a prefix that is bound there. */
export function bindAttributeName(element: TreeNode, wanted: Name): Name {
  let name = withLawfulPrefix(wanted);
  if (name.uri === '') return name;
  const namespaces = element.namespaces;
  if (name.prefix === '' || (namespaces.lookup(name.prefix) ?? name.uri) !== name.uri) {
    name = withOtherPrefix(name, new Map(namespaces.entries()));
  }
  if (namespaces.lookup(name.prefix) === undefined) changeNamespaces(element, namespaces.with(name.prefix, name.uri));
  return name;
}

/** Sets the attribute at `index`, which may be just past the last. Its node, if it has one, stays the same node. */
export function putAttribute(element: TreeNode, index: number, attribute: Attribute): void {
  const ids = element.tree?.ids;
  ids?.delete(element);
  element.content = element.attributes.toSpliced(index, 1, attribute);
  ids?.add(element);
  noteChange(element);
  const aside = findAside(element);
  if (aside?.attributeNodes === undefined) return;
  const node = aside.attributeNodes[index] ?? element.create('attribute', attribute.name, attribute.value);
  if (node.content !== attribute.value && node.typedValue !== undefined) node.typedValue = undefined;
  node.name = attribute.name;
  node.content = attribute.value;
  placeAttributeNode(element, index, node);
}

/** Makes `node` the node of the attribute at `index`. */
export function placeAttributeNode(element: TreeNode, index: number, node: TreeNode): void {
  const nodes = element.attributeNodes();
  const earlier = nodes[index];
  if (earlier === node) return;
  if (earlier !== undefined) earlier.parent = undefined;
  node.parent = element;
  node.rank = index;
  node.tree = undefined;
  asideOf(element).attributeNodes = nodes.toSpliced(index, 1, node);
}

export function deleteAttribute(element: TreeNode, index: number): void {
  const ids = element.tree?.ids;
  ids?.delete(element);
  element.content = element.attributes.toSpliced(index, 1);
  ids?.add(element);
  noteChange(element);
  const aside = findAside(element);
  if (aside?.attributeNodes === undefined) return;
  (aside.attributeNodes[index] as TreeNode).parent = undefined;
  aside.attributeNodes = aside.attributeNodes.toSpliced(index, 1);
  for (let rank = index; rank < aside.attributeNodes.length; rank++)
    (aside.attributeNodes[rank] as TreeNode).rank = rank;
}

/** Moves an attribute node to an element. It takes the place of `replaced`, or of one of the same name. */
export function adoptAttribute(element: TreeNode, node: TreeNode, replaced?: TreeNode): void {
  const name = bindAttributeName(element, node.name);
  if (node.parent !== undefined) deleteAttribute(node.parent, node.rank);
  const namesake = indexOfAttribute(element.attributes, name);
  if (replaced !== undefined && namesake !== -1 && namesake !== replaced.rank) deleteAttribute(element, namesake);
  const index = replaced?.rank ?? (namesake === -1 ? element.attributes.length : namesake);
  placeAttributeNode(element, index, node);
  putAttribute(element, index, { name, value: node.stringValue });
}
