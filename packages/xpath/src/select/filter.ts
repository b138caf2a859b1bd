import {
  nodesOperand,
  type Operand,
  type Selection,
  selectionFrom,
  selectionOf,
  USES_WALK,
  usesOfPredicates,
} from '../compile/operand.ts';
import { allHold, applyPredicates, nodesNeeded, type Predicate } from './predicate.ts';

/** §3.3: predicates on a variable, a call or an expression in parentheses. The nodes keep their order. */
export function filterOperand<Host>(primary: Operand<Host>, predicates: readonly Predicate<Host>[]): Operand<Host> {
  const source = selectionOf(primary);
  const take: Selection<Host>['take'] = (context, count) => {
    const candidates = source.isInDocumentOrder
      ? source.take(context, nodesNeeded(predicates[0], context))
      : source.all(context);
    return applyPredicates(predicates, candidates, context.host, count);
  };
  const holds = predicates.some((predicate) => predicate.isPositional) ? undefined : allHold(predicates);
  const some: Selection<Host>['some'] = (context, test) => {
    if (holds) return source.some(context, (node) => holds(node, context.host) && (test === undefined || test(node)));
    return test ? take(context, Infinity).some(test) : take(context, 1).length > 0;
  };
  return nodesOperand(
    selectionFrom(take, some, source.isInDocumentOrder),
    primary.uses | USES_WALK | usesOfPredicates(predicates),
  );
}
