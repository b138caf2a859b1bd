import type { Node } from '@active-tags/xml';
import type { NodeSet } from '@active-tags/xpath';
import { type Definition, define, type Library } from '../functions/define.ts';

function binary(returns: 'nodes' | 'boolean', compute: (a: NodeSet, b: NodeSet) => NodeSet | boolean): Definition {
  return define(2, 2, returns, ([a, b], context) => compute(a.nodes(context), b.nodes(context)));
}

function memberOf(nodes: NodeSet): (node: Node) => boolean {
  const members = new Set(nodes);
  return (node) => members.has(node);
}

/** Cuts the first set at the first node of the second. An empty second set leaves it whole. */
function cut(keep: (nodes: NodeSet, index: number) => NodeSet): Definition {
  return binary('nodes', (nodes, [mark]) => {
    if (!mark) return nodes;
    const index = nodes.indexOf(mark);
    return index === -1 ? [] : keep(nodes, index);
  });
}

export const SET_FUNCTIONS: Library = {
  intersection: binary('nodes', (a, b) => a.filter(memberOf(b))),
  'has-same-node': binary('boolean', (a, b) => a.some(memberOf(b))),
  difference: binary('nodes', (a, b) => {
    const isExcluded = memberOf(b);
    return a.filter((node) => !isExcluded(node));
  }),
  leading: cut((nodes, index) => nodes.slice(0, index)),
  trailing: cut((nodes, index) => nodes.slice(index + 1)),
  distinct: define(1, 1, 'nodes', ([nodes], context) => {
    const seen = new Set<string>();
    return nodes.nodes(context).filter((node) => seen.size < seen.add(node.stringValue).size);
  }),
};
