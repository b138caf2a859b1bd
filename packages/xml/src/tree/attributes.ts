import type { Attribute } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import { asideOf, findAside } from './aside.ts';
import { type AttributeTable, IN_TABLE, listAttributes, tableOf } from './attribute-table.ts';
import { withLawfulPrefix, withOtherPrefix } from './bindings.ts';
import { changeNamespaces } from './inherit.ts';
import { noteChange } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

/** Up to this many attributes, a search is faster than an index. */
export const FEW_ATTRIBUTES = 16;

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
  if (name.uri === '' || name.prefix === 'xml') return name;
  const namespaces = element.namespaces;
  if (name.prefix === '' || (namespaces.lookup(name.prefix) ?? name.uri) !== name.uri) {
    name = withOtherPrefix(name, new Map(namespaces.entries()));
  }
  if (namespaces.lookup(name.prefix) === undefined) changeNamespaces(element, namespaces.with(name.prefix, name.uri));
  return name;
}

/** Every change to the attributes of an element goes through here. */
export function editAttributes(element: TreeNode, edit: (table: AttributeTable) => void): void {
  const table = tableOf(element);
  element.tree?.ids?.delete(element);
  edit(table);
  element.content = IN_TABLE;
  if (table.size <= FEW_ATTRIBUTES) {
    listAttributes(element);
    asideOf(element).attributeTable = undefined;
  }
  element.tree?.ids?.add(element);
  noteChange(element);
}

export function detachAttribute(node: TreeNode): void {
  if (node.parent !== undefined) editAttributes(node.parent, (table) => table.delete(node));
  node.parent = undefined;
}

/** Moves an attribute node to an element. It takes the place of `replaced`, or of one of the same name. */
export function adoptAttribute(element: TreeNode, node: TreeNode, replaced?: TreeNode): void {
  const name = bindAttributeName(element, node.name);
  if (node.parent === element && replaced === undefined) return;
  detachAttribute(node);
  editAttributes(element, (table) => {
    const namesake = table.get(name);
    for (const displaced of [namesake, replaced]) {
      if (displaced === undefined) continue;
      table.delete(displaced);
      displaced.parent = undefined;
    }
    node.name = name;
    node.parent = element;
    node.tree = undefined;
    table.add(node, (replaced ?? namesake)?.rank);
  });
}

export function findAttribute(element: TreeNode, name: Name): TreeNode | undefined {
  const table = findAside(element)?.attributeTable;
  return table ? table.get(name) : element.attributeNodes()[indexOfAttribute(element.attributes, name)];
}
