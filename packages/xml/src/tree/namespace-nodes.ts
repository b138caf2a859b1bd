import { createName, XML_NAMESPACE } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import type { Node } from '../model/node.ts';
import { asideOf } from './aside.ts';
import { TreeNode } from './tree-node.ts';

/** Where objects keep theirs, since a node must keep its identity. */
const ofObjects = new WeakMap<Node, readonly Node[]>();

function bindingsOf(element: Node): [prefix: string, uri: string][] {
  return [['xml', XML_NAMESPACE], ...element.namespaces.entries()];
}

function ofTreeElement(element: TreeNode): readonly TreeNode[] {
  const aside = asideOf(element);
  if (aside.namespaceNodes?.namespaces === aside.namespaces) return aside.namespaceNodes.nodes;
  // After a change, the bindings that remain keep their nodes.
  const earlier = new Map(aside.namespaceNodes?.nodes.map((node) => [`${node.name.local}:${node.content}`, node]));
  const nodes = bindingsOf(element).map(([prefix, uri], rank) => {
    const node = earlier.get(`${prefix}:${uri}`) ?? new TreeNode('namespace', createName(prefix), uri, Namespaces.NONE);
    node.parent = element;
    node.rank = rank;
    node.position = element.position;
    return node;
  });
  aside.namespaceNodes = { namespaces: aside.namespaces, nodes };
  return nodes;
}

function ofObject(element: Node): readonly Node[] {
  return bindingsOf(element).map(([prefix, uri], rank) => ({
    kind: 'namespace',
    name: createName(prefix),
    parent: element,
    firstChild: undefined,
    lastChild: undefined,
    nextSibling: undefined,
    previousSibling: undefined,
    rank,
    namespaces: element.namespaces,
    stringValue: uri,
    typedValue: undefined,
    attributeNodes: () => [],
    attribute: () => undefined,
  }));
}

/** XPath's namespace axis, `xml` included. Asking again gives the same nodes. */
export function namespaceNodes(element: Node): readonly Node[] {
  if (element.kind !== 'element') return [];
  if (element instanceof TreeNode) return ofTreeElement(element);
  const nodes = ofObjects.get(element) ?? ofObject(element);
  ofObjects.set(element, nodes);
  return nodes;
}
