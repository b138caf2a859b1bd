import { type Node, sortInDocumentOrder } from '@active-tags/xml';
import { nodesOperand, type Operand, type Selection, selectionFrom, selectionOf, usesOf } from '../compile/operand.ts';

export function unionOperand<Host>(operands: readonly Operand<Host>[]): Operand<Host> {
  const parts = operands.map(selectionOf);
  const take: Selection<Host>['take'] = (context, count) => {
    const nodes: Node[] = [];
    for (const part of parts) {
      for (const node of part.take(context, part.isInDocumentOrder ? count : Infinity)) nodes.push(node);
    }
    return nodes.length > 1 ? sortInDocumentOrder(nodes) : nodes;
  };
  const some: Selection<Host>['some'] = (context, test) => {
    for (const part of parts) if (part.some(context, test)) return true;
    return false;
  };
  return nodesOperand(selectionFrom(take, some), usesOf(operands));
}
