import type { Node } from '@active-tags/xml';
import { USES_SIZE, usesOf } from '../compile/operand.ts';
import type { Axis } from '../syntax/syntax.ts';
import { lastChildFirst, WALKS } from './axes.ts';
import type { NodeTest } from './node-test.ts';
import { OVERLAPPING_WALKS, once } from './overlapping-axes.ts';
import {
  allHold,
  applyPredicates,
  contextOf,
  nodesNeeded,
  type Predicate,
  splitAtPositional,
  Tally,
} from './predicate.ts';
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
  if (positional.length === 0)
    return ((mayOverlap && OVERLAPPING_WALKS[axis]) || WALKS[axis])(test, guarded(plain, next));
  const visit = linkPositional(axis, test, plain, positional, mayOverlap ? once(next) : next);
  return axis === 'child' ? (origin, run) => origin.firstChild !== undefined && visit(origin, run) : visit;
}

function linkPositional<Host>(
  axis: Axis,
  test: NodeTest,
  plain: readonly Predicate<Host>[],
  positional: readonly Predicate<Host>[],
  next: Visit<Host>,
): Visit<Host> {
  const first = positional[0] as Predicate<Host>;

  // Positions count from each origin anew, so each has a run of its own.
  const isLastChild = first.isLast && axis === 'child';
  const walk = (isLastChild ? lastChildFirst : WALKS[axis])(test, guarded(plain, collect));

  if (positional.length === 1 && (isLastChild || first.literal !== undefined))
    return throughNth(walk, first.literal ?? 1, next);
  const needsList = usesOf(positional) & USES_SIZE;
  return needsList ? throughList(walk, positional, isLastChild, next) : throughTally(walk, positional, next);
}

function throughNth<Host>(walk: Visit<Host>, position: number, next: Visit<Host>): Visit<Host> {
  return (origin, run) => {
    const candidates = new Run(run.host, position);
    walk(origin, candidates);
    return position >= 1 && candidates.found.length === position && next(candidates.found[position - 1] as Node, run);
  };
}

/** Gathers the candidates first: as few as the first predicate allows, or only one. */
function throughList<Host>(
  walk: Visit<Host>,
  predicates: readonly Predicate<Host>[],
  needsOne: boolean,
  next: Visit<Host>,
): Visit<Host> {
  return (origin, run) => {
    const { host } = run;
    const candidates = new Run(host, needsOne ? 1 : nodesNeeded(predicates[0], contextOf(origin, host)));
    walk(origin, candidates);
    for (const node of applyPredicates(predicates, candidates.found, host, Infinity)) if (next(node, run)) return true;
    return false;
  };
}

function throughTally<Host>(walk: Visit<Host>, predicates: readonly Predicate<Host>[], next: Visit<Host>): Visit<Host> {
  return (origin, run) => {
    let tally: Tally<Host> | undefined;
    let isStopped = false;
    const endsWalk = (node: Node): boolean => {
      tally ??= new Tally(predicates, contextOf(node, run.host));
      isStopped = tally.admits(node) && next(node, run);
      return isStopped || tally.isExhausted;
    };
    walk(origin, new Run(run.host, 1, endsWalk));
    return isStopped;
  };
}

/** Whether the step is `axis::node()`, with no predicate. */
export function isBare<Host>(step: Step<Host> | undefined, axis: Axis): boolean {
  return step?.axis === axis && step.test.kind === undefined && step.predicates.length === 0;
}

/** Joins `//` with the step after it where that means the same, and drops `.`. */
export function simplifySteps<Host>(steps: readonly Step<Host>[]): Step<Host>[] {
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
