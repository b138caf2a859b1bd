import type { TreeNode } from '@active-tags/xml';

const STEP = /^([^[\]]+)(?:\[(\d+)\])?$/;

/** Finds the nodes that libxml2 names by their paths, and gives the paths that reports show. */
export class Paths {
  readonly #root: TreeNode;
  /** For each parent asked about, its child elements by the names that libxml2 counts them under. */
  readonly #children = new Map<TreeNode, Map<string, TreeNode[]>>();
  readonly #positions = new Map<TreeNode, number>();

  constructor(root: TreeNode) {
    this.#root = root;
  }

  /** The element at a path or, if the path leads elsewhere, the last one on its way. */
  find(path = ''): TreeNode {
    let element = this.#root;
    for (const step of path.split('/').slice(2)) {
      const [, name = '', position = 1] = STEP.exec(step) ?? [];
      const child = this.#childrenOf(element).get(name)?.[Number(position) - 1];
      if (!child) break;
      element = child;
    }
    return element;
  }

  /** Of an element that `find` gave, such as `/grid/row[2]`. */
  pathOf(element: TreeNode): string {
    let path = '';
    for (let node = element; node !== this.#root; node = node.parent as TreeNode) {
      path = `/${node.name.qualified}[${this.#positions.get(node)}]${path}`;
    }
    return `/${this.#root.name.qualified}${path}`;
  }

  #childrenOf(parent: TreeNode): Map<string, TreeNode[]> {
    const known = this.#children.get(parent);
    if (known) return known;
    const elements = parent.children().filter(({ kind }) => kind === 'element');
    // An element in a default namespace goes by `*`, and by its position among all elements.
    const byName = new Map([['*', elements]]);
    const counts = new Map<string, number>();
    for (const element of elements) {
      const { qualified, prefix, uri } = element.name;
      const position = (counts.get(qualified) ?? 0) + 1;
      counts.set(qualified, position);
      this.#positions.set(element, position);
      if (uri && !prefix) continue;
      if (!byName.has(qualified)) byName.set(qualified, []);
      byName.get(qualified)?.push(element);
    }
    this.#children.set(parent, byName);
    return byName;
  }
}
