import { type Update, updateObject } from '@active-tags/core';
import { ActiveTagsError, type Node, TreeNode } from '@active-tags/xml';
import { asString, type NodeSet } from '@active-tags/xpath';

/** One change to one node. For XML, the value of a change that inserts is an element that carries the operand. */
export function applyChange(node: Node, change: Update): void {
  if (node instanceof TreeNode) changeTree(node, change);
  else if (!updateObject(node, change)) throw new ActiveTagsError('xcl:read-only', refusal(node, change));
}

function refusal({ name, parent, typedValue }: Node, change: Update): string {
  const how = change.type === 'attribute' ? `the attribute "${change.name.qualified}"` : `the update "${change.type}"`;
  if (!parent && name.qualified === 'item' && typeof typedValue !== 'object' && typedValue !== undefined) {
    return `The referent is a ${typeof typedValue}, not a node, so it does not allow ${how}.`;
  }
  const advice =
    Array.isArray(typedValue) && typedValue[0] instanceof TreeNode
      ? 'To change the XML that it holds, reach that through value().'
      : 'To change a copy, make one with xcl:as-node().';
  return `${name.qualified ? `The object "${name.qualified}"` : 'This object'} does not allow ${how}. ${advice}`;
}

function changeTree(node: TreeNode, change: Update): void {
  if (change.type === 'remove') node.remove();
  else if (change.type === 'rename') node.rename(change.name);
  else if (change.type === 'attribute') node.setAttribute(change.name, asString(change.value));
  else insert(node, change.type, ((change.value as NodeSet)[0] as TreeNode).clone());
}

function insert(node: TreeNode, type: Update['type'], carrier: TreeNode): void {
  const children = carrier.children();
  const attributes = [...carrier.attributeNodes()];
  const isContainer = node.kind === 'element' || node.kind === 'document';
  if (node.typedValue !== undefined) node.typedValue = undefined;
  if (!isContainer && (type === 'update' || type === 'append')) {
    const text = attributes.map(({ stringValue }) => stringValue).join('') + carrier.stringValue;
    node.setValue(type === 'append' ? node.stringValue + text : text);
  } else if (type === 'update') {
    node.setValue(attributes.map(({ stringValue }) => stringValue).join(''));
    for (const child of children) node.append(child);
  } else if (type === 'append') {
    for (const added of [...attributes, ...children]) node.append(added);
  } else if (type === 'replace' && node.kind === 'attribute') {
    const element = node.parent;
    const [first, ...others] = [...attributes, ...children];
    if (first) node.replaceWith(first);
    else node.remove();
    for (const other of others) element?.append(other);
  } else if (type === 'insert-after') {
    for (const added of [...attributes, ...children].reverse()) node.insertAfter(added);
  } else {
    for (const added of [...attributes, ...children]) node.insertBefore(added);
    if (type === 'replace') node.remove();
  }
}
