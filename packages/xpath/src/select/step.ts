import type { Axis } from '../syntax/syntax.ts';
import { lastChildFirst, WALKS } from './axes.ts';
import type { NodeTest } from './node-test.ts';
import { OVERLAPPING_WALKS, once } from './overlapping-axes.ts';
import { allHold, applyPredicates, contextOf, nodesNeeded, type Predicate, splitAtPositional } from './predicate.ts';
import { collect, Run, type Visit } from './run.ts';

export interface Step<Host> {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Predicate<Host>[];
}

function guarded<Host>(predicates: readonly Predicate<Host>[], next: Visit<Host>): Visit<Host> {
  const holds = allHold(predicates);
  return holds ? (node, run) => holds(node, run.host) && next(node, run) : next;
}

/** Links a step into a chain. `mayOverlap` tells that different origins may lead to the same node. */
export function linkStep<Host>(
  { axis, test, predicates }: Step<Host>,
  mayOverlap: boolean,
  next: Visit<Host>,
): Visit<Host> {
  const [plain, positional] = splitAtPositional(predicates);
  const [first] = positional;
  if (!first) return ((mayOverlap && OVERLAPPING_WALKS[axis]) || WALKS[axis])(test, guarded(plain, next));

  // Positions count from each origin, so each has its own list, as short as the predicate allows.
  const isLastChild = first.isLast && axis === 'child';
  const gather = (isLastChild ? lastChildFirst : WALKS[axis])(test, guarded(plain, collect));
  const onward = mayOverlap ? once(next) : next;
  return (origin, run) => {
    const { host } = run;
    const candidates = new Run(host, isLastChild ? 1 : nodesNeeded(first, contextOf(origin, host)));
    gather(origin, candidates);
    for (const node of applyPredicates(positional, candidates.found, host, Infinity))
      if (onward(node, run)) return true;
    return false;
  };
}

/** Joins `//` with the step after it where that means the same, and drops `.`. */
export function simplifySteps<Host>(steps: readonly Step<Host>[]): Step<Host>[] {
  const isBare = (step: Step<Host> | undefined, axis: Axis): boolean =>
    step?.axis === axis && step.test.kind === undefined && step.predicates.length === 0;
  const simplified: Step<Host>[] = [];
  for (const step of steps) {
    if (isBare(step, 'self')) continue;
    const joins = step.axis === 'child' && isBare(simplified.at(-1), 'descendant-or-self');
    if (joins && !step.predicates.some((predicate) => predicate.isPositional)) {
      simplified[simplified.length - 1] = { axis: 'descendant', test: step.test, predicates: step.predicates };
    } else {
      simplified.push(step);
    }
  }
  return simplified;
}
