import { XML_NAMESPACE } from '../model/name.ts';
import { compareInTree } from './numbering.ts';
import { nextWithin, type Tree } from './tree.ts';
import type { TreeNode } from './tree-node.ts';

/** The elements that share an ID, which only an invalid document has. */
interface Rivals {
  readonly elements: Set<TreeNode>;
  first: TreeNode | undefined;
}

/** The elements of a tree by ID. Whoever changes an element deletes it first, and adds it again afterwards. */
export class IdIndex {
  readonly #tree: Tree;
  readonly #holders = new Map<string, TreeNode | Rivals>();

  constructor(tree: Tree) {
    this.#tree = tree;
    for (let node: TreeNode | undefined = tree.root; node; node = nextWithin(node, tree.root)) this.add(node);
  }

  find(id: string): TreeNode | undefined {
    const holder = this.#holders.get(id);
    if (holder === undefined || !('elements' in holder)) return holder;
    holder.first ??= [...holder.elements].reduce(earlier);
    return holder.first;
  }

  add(element: TreeNode): void {
    for (const id of this.#idsOf(element)) {
      const holder = this.#holders.get(id) ?? element;
      if (holder === element) this.#holders.set(id, element);
      else if ('elements' in holder) {
        holder.elements.add(element);
        holder.first &&= earlier(holder.first, element);
      } else this.#holders.set(id, { elements: new Set([holder, element]), first: undefined });
    }
  }

  delete(element: TreeNode): void {
    for (const id of this.#idsOf(element)) {
      const holder = this.#holders.get(id);
      if (holder !== undefined && 'elements' in holder) {
        holder.elements.delete(element);
        if (holder.first === element) holder.first = undefined;
        if (holder.elements.size > 0) continue;
      }
      this.#holders.delete(id);
    }
  }

  #idsOf(element: TreeNode): string[] {
    if (element.kind !== 'element') return [];
    const values = [element.attribute('id', XML_NAMESPACE)];
    for (const qualified of this.#tree.doctype?.idAttributes.get(element.name.qualified) ?? []) {
      // A DTD knows prefixes but not their namespaces.
      if (!qualified.includes(':')) values.push(element.attribute(qualified));
      else values.push(element.attributes.find(({ name }) => name.qualified === qualified)?.value);
    }
    return values.filter((value) => value !== undefined).map((value) => value.trim());
  }
}

function earlier(a: TreeNode, b: TreeNode): TreeNode {
  return compareInTree(a, b) <= 0 ? a : b;
}
