import type { Namespaces } from '../model/namespaces.ts';
import type { AttributeTable } from './attribute-table.ts';
import type { TreeNode } from './tree-node.ts';

/** A part of a text node, as it was written. */
export interface TextSection {
  readonly kind: 'text' | 'cdata' | 'raw';
  readonly value: string;
}

/** What few nodes have. It takes the place of a node's namespaces, so the others pay nothing for it. */
export class Aside {
  namespaces: Namespaces;
  attributeNodes: readonly TreeNode[] | undefined = undefined;
  attributeTable: AttributeTable | undefined = undefined;
  namespaceNodes: { readonly namespaces: Namespaces; readonly nodes: readonly TreeNode[] } | undefined = undefined;
  /** For text that holds CDATA or raw text. */
  sections: TextSection[] | undefined = undefined;
  typedValue: unknown = undefined;
  /** The external entity that holds the node, when its parent is in another. */
  entityUri: string | undefined = undefined;

  constructor(namespaces: Namespaces) {
    this.namespaces = namespaces;
  }
}

export function findAside({ namespacesOrAside }: TreeNode): Aside | undefined {
  return namespacesOrAside instanceof Aside ? namespacesOrAside : undefined;
}

export function asideOf(node: TreeNode): Aside {
  const held = node.namespacesOrAside;
  if (held instanceof Aside) return held;
  const aside = new Aside(held);
  node.namespacesOrAside = aside;
  return aside;
}

export function setNamespaces(element: TreeNode, namespaces: Namespaces): void {
  const aside = findAside(element);
  if (aside === undefined) element.namespacesOrAside = namespaces;
  else aside.namespaces = namespaces;
}

/** Adds to the end of a text node, which remembers the parts that were not plain text. */
export function extendText(node: TreeNode, kind: TextSection['kind'], value: string): void {
  const before = node.content as string;
  node.content = before + value;
  if (kind === 'text' && findAside(node)?.sections === undefined) return;
  const aside = asideOf(node);
  aside.sections ??= before === '' ? [] : [{ kind: 'text', value: before }];
  aside.sections.push({ kind, value });
}
