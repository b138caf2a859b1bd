import type { Node } from '@active-tags/xml';

/** A second implementation of `Node`: a view of a tree that makes each node when asked, and reports each read. */
export function lazyView(root: Node, onRead: (property: string, node: Node) => void = () => {}): Node {
  const views = new Map<Node, Node>();
  function view(node: Node | undefined) {
    if (node && !views.has(node)) views.set(node, new LazyNode(node) as unknown as Node);
    return node && views.get(node);
  }

  class LazyNode {
    #node: Node;

    constructor(node: Node) {
      this.#node = node;
    }

    static {
      const define = (property: string, wrap: (value, node) => unknown) =>
        Object.defineProperty(LazyNode.prototype, property, {
          get() {
            onRead(property, this.#node);
            return wrap(this.#node[property], this.#node);
          },
        });
      for (const link of ['parent', 'firstChild', 'lastChild', 'nextSibling', 'previousSibling']) define(link, view);
      for (const field of ['kind', 'name', 'rank', 'namespaces', 'stringValue', 'typedValue'])
        define(field, (value) => value);
      define('attribute', (method, node) => method.bind(node));
      define('attributeNodes', (_, node) => () => node.attributeNodes().map(view));
    }
  }

  return view(root) as Node;
}
