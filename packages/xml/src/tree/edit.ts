import type { Name } from '../model/name.ts';
import { findAside } from './aside.ts';
import { adoptAttribute, bindAttributeName, editAttributes, findAttribute } from './attributes.ts';
import { withLawfulPrefix, withOtherPrefix } from './bindings.ts';
import { changeNamespaces } from './inherit.ts';
import { removeChildren } from './move.ts';
import { instructionName, resolveName } from './names.ts';
import { describe, refusal } from './refusal.ts';
import { noteChange } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

function renameElement(element: TreeNode, wanted: Name): void {
  const namespaces = element.namespaces;
  let name = withLawfulPrefix(wanted);
  const isTaken = element.attributes.some(({ name: { prefix, uri } }) => prefix === name.prefix && uri !== name.uri);
  if (name.prefix !== '' && isTaken) name = withOtherPrefix(name, new Map(namespaces.entries()));
  element.tree?.ids?.delete(element);
  element.name = name;
  element.tree?.ids?.add(element);
  if (namespaces.lookup(name.prefix) !== name.uri) changeNamespaces(element, namespaces.with(name.prefix, name.uri));
}

function renameAttribute(node: TreeNode, name: Name): void {
  const element = node.parent;
  if (element === undefined) {
    node.name = name;
    return;
  }
  const namesake = findAttribute(element, name);
  if (namesake !== undefined && namesake !== node) {
    throw refusal(node, `There is an attribute "${name.qualified}" on ${describe(element)} already. Remove it first.`);
  }
  const bound = bindAttributeName(element, name);
  editAttributes(element, (table) => {
    table.delete(node);
    node.name = bound;
    table.add(node, node.rank);
  });
}

export function rename(node: TreeNode, name: Name | string): void {
  noteChange(node);
  if (node.kind === 'element') renameElement(node, resolveName(name, 'element', node.namespaces));
  else if (node.kind === 'attribute') renameAttribute(node, resolveName(name, 'attribute', node.namespaces));
  else if (node.kind === 'instruction') node.name = instructionName(typeof name === 'string' ? name : name.qualified);
  else throw refusal(node, `Only elements, attributes and instructions can be renamed, and this is ${describe(node)}.`);
}

export function setValue(node: TreeNode, value: string): void {
  if (node.kind === 'namespace')
    throw refusal(node, 'A namespace node cannot be changed. Rename the nodes that use it.');
  noteChange(node);
  const aside = findAside(node);
  if (aside !== undefined) aside.typedValue = aside.sections = undefined;
  if (node.kind === 'element' || node.kind === 'document') {
    removeChildren(node);
    node.append(value);
  } else if (node.kind === 'attribute' && node.parent !== undefined) {
    editAttributes(node.parent, () => {
      node.content = value;
    });
  } else {
    node.content = value;
    if (node.kind === 'text' && value === '') node.remove();
  }
}

export function setAttribute(element: TreeNode, wanted: Name | string, value: string): void {
  if (element.kind !== 'element') {
    throw refusal(element, `Only an element has attributes, and this is ${describe(element)}.`);
  }
  const name = resolveName(wanted, 'attribute', element.namespaces);
  const earlier = findAttribute(element, name);
  if (earlier !== undefined) setValue(earlier, value);
  else adoptAttribute(element, element.create('attribute', name, value));
}

export function removeAttribute(element: TreeNode, name: Name | string): void {
  findAttribute(element, resolveName(name, 'attribute', element.namespaces))?.remove();
}
