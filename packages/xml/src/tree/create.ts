import { type Attribute, type Doctype, type DocumentInfo, NO_ATTRIBUTES } from '../model/events.ts';
import { type Name, NO_NAME } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import { extendText, type TextSection } from './aside.ts';
import { instructionName, resolveName } from './names.ts';
import { treeOf } from './tree.ts';
import { type TreeDocument, TreeNode } from './tree-node.ts';

export interface DocumentOptions extends Pick<DocumentInfo, 'uri' | 'external'> {
  readonly doctype?: Doctype | undefined;
  /** With `false`, text nodes that come to lie side by side stay apart. */
  readonly mergeText?: boolean | undefined;
}

/** An empty document. */
export function createDocument(options: DocumentOptions = {}): TreeDocument {
  const document = new TreeNode('document', NO_NAME, NO_ATTRIBUTES, Namespaces.NONE);
  const tree = treeOf(document);
  tree.uri = options.uri;
  tree.external = options.external ?? 'none';
  tree.doctype = options.doctype;
  tree.mergesText = options.mergeText ?? true;
  return document;
}

/**
 * A `Name`, a list of attributes and `namespaces` are taken as a `startElement` event gives them, unchecked and in
 * constant time. In any other form, names are checked and their namespaces declared.
 */
export function createElement(
  name: Name | string,
  attributes: readonly Attribute[] | Readonly<Record<string, string>> = NO_ATTRIBUTES,
  namespaces?: Namespaces,
): TreeNode {
  const isList = Array.isArray(attributes);
  if (isList && namespaces && typeof name !== 'string') return new TreeNode('element', name, attributes, namespaces);
  const element = new TreeNode('element', NO_NAME, NO_ATTRIBUTES, namespaces ?? Namespaces.NONE);
  element.rename(name);
  if (isList) for (const attribute of attributes) element.setAttribute(attribute.name, attribute.value);
  else for (const [qualified, value] of Object.entries(attributes)) element.setAttribute(qualified, value);
  return element;
}

/** An attribute that belongs to no element yet. */
export function createAttribute(name: Name | string, value: string): TreeNode {
  return new TreeNode('attribute', resolveName(name, 'attribute', Namespaces.NONE), value, Namespaces.NONE);
}

/** `kind` says how it is written: escaped, as a CDATA section, or raw. */
export function createText(value: string, kind: TextSection['kind'] = 'text'): TreeNode {
  const node = new TreeNode('text', NO_NAME, '', Namespaces.NONE);
  extendText(node, kind, value);
  return node;
}

/** A comment that belongs to no document yet. */
export function createComment(value: string): TreeNode {
  return new TreeNode('comment', NO_NAME, value, Namespaces.NONE);
}

/** A processing instruction that belongs to no document yet. */
export function createInstruction(target: string, data: string): TreeNode {
  return new TreeNode('instruction', instructionName(target), data, Namespaces.NONE);
}
