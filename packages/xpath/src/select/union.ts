import { compareOrder, type Node, sortInDocumentOrder } from '@active-tags/xml';
import { nodesOperand, type Operand, type Selection, selectionFrom, selectionOf, usesOf } from '../compile/operand.ts';

import type { NodeSet } from '../types.ts';

const NO_NODES: NodeSet = [];

export function unionOperand<Host>(operands: readonly Operand<Host>[]): Operand<Host> {
  const parts = operands.map(selectionOf);
  const take: Selection<Host>['take'] = (context, count) => {
    // Parts often follow one another, as in `@*|node()`, or all but one are empty. Then nothing needs sorting.
    let nodes: NodeSet = NO_NODES;
    let joined: Node[] | undefined;
    let isSorted = true;
    for (const { isInDocumentOrder, take } of parts) {
      const more = take(context, isInDocumentOrder ? count : Infinity);
      if (more.length === 0) continue;
      isSorted &&= isInDocumentOrder || more.length === 1;
      if (nodes.length === 0) {
        nodes = more;
        continue;
      }
      isSorted &&= compareOrder(nodes[nodes.length - 1] as Node, more[0] as Node) < 0;
      joined ??= nodes.slice();
      for (const node of more) joined.push(node);
      nodes = joined;
    }
    return isSorted ? nodes : sortInDocumentOrder(joined ?? nodes.slice());
  };
  const some: Selection<Host>['some'] = (context, test) => {
    for (const part of parts) if (part.some(context, test)) return true;
    return false;
  };
  return nodesOperand(selectionFrom(take, some), usesOf(operands));
}
