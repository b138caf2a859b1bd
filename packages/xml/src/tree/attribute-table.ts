import type { Attribute } from '../model/events.ts';
import { expandedName, type Name } from '../model/name.ts';
import { asideOf } from './aside.ts';
import type { TreeNode } from './tree-node.ts';

/** Stands for the attributes of an element while only its table knows them. */
export const IN_TABLE: readonly Attribute[] = [];

/**
 * The attribute nodes of an element by name. An element with many keeps its table and makes its lists only when
 * asked, so that a change takes constant time.
 */
export class AttributeTable {
  readonly #nodes: Map<string, TreeNode>;
  #nextRank: number;

  constructor(nodes: readonly TreeNode[]) {
    this.#nodes = new Map(nodes.map((node) => [expandedName(node.name), node]));
    this.#nextRank = (nodes.at(-1)?.rank ?? -1) + 1;
  }

  get size(): number {
    return this.#nodes.size;
  }

  get(name: Name): TreeNode | undefined {
    return this.#nodes.get(expandedName(name));
  }

  /** Without a rank, it comes last. */
  add(node: TreeNode, rank: number = this.#nextRank++): void {
    node.rank = rank;
    this.#nodes.set(expandedName(node.name), node);
  }

  delete(node: TreeNode): void {
    this.#nodes.delete(expandedName(node.name));
  }

  inOrder(): TreeNode[] {
    return [...this.#nodes.values()].sort((a, b) => a.rank - b.rank);
  }
}

export function tableOf(element: TreeNode): AttributeTable {
  const aside = asideOf(element);
  aside.attributeTable ??= new AttributeTable(element.attributeNodes());
  return aside.attributeTable;
}

/** Makes an element's lists of attributes and of their nodes from its table. */
export function listAttributes(element: TreeNode): readonly Attribute[] {
  const nodes = tableOf(element).inOrder();
  asideOf(element).attributeNodes = nodes;
  element.content = nodes.map(({ name, stringValue }) => ({ name, value: stringValue }));
  return element.content;
}
