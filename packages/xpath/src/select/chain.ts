import { compareOrder, sortInDocumentOrder } from '@active-tags/xml';
import type { Axis } from '../syntax/syntax.ts';
import type { NodeSet } from '../types.ts';
import { OVERLAPPING_WALKS } from './overlapping-axes.ts';
import { collect, Run, type Visit } from './run.ts';
import { linkStep, type Step } from './step.ts';

/**
 * What is known, before it runs, of the nodes that come out of a step. There are never duplicates.
 * `disjoint` nodes are in document order, and none is inside another.
 */
export type Order = 'single' | 'disjoint' | 'forward' | 'backward' | 'unknown';

const isReverse = (axis: Axis): boolean => axis.startsWith('ancestor') || axis.startsWith('preceding');
const isInOrder = (order: Order): boolean => order !== 'backward' && order !== 'unknown';

function orderAfter<Host>(order: Order, { axis, predicates }: Step<Host>): Order {
  if (axis === 'self') return order;
  if (axis === 'attribute' || axis === 'namespace') return isInOrder(order) ? 'disjoint' : 'unknown';
  if (order === 'single') {
    if (axis === 'parent' || predicates.some((predicate) => predicate.isIndex)) return 'single';
    if (axis === 'child' || axis === 'following-sibling') return 'disjoint';
    return isReverse(axis) ? 'backward' : 'forward';
  }
  if (order !== 'disjoint') return 'unknown';
  if (axis === 'child') return 'disjoint';
  return axis.startsWith('descendant') ? 'forward' : 'unknown';
}

function mayOverlap(order: Order, axis: Axis): boolean {
  return order !== 'single' && axis in OVERLAPPING_WALKS && !(order === 'disjoint' && axis.startsWith('descendant'));
}

/** Origins come in document order and lead only forwards: once they pass the nodes wanted, none can do better. */
function untilHorizon<Host>(next: Visit<Host>): Visit<Host> {
  return (origin, run) => {
    if (run.found.length < run.wanted) return next(origin, run);
    run.horizon ??= run.found.reduce((latest, node) => (compareOrder(node, latest) > 0 ? node : latest));
    return compareOrder(origin, run.horizon) > 0 || next(origin, run);
  };
}

/** The steps of a path, linked for origins that come in a known order. */
export class Chain<Host> {
  readonly visit: Visit<Host>;
  private readonly order: Order;

  constructor(steps: readonly Step<Host>[], originOrder: Order) {
    const orders = [originOrder];
    for (const step of steps) orders.push(orderAfter(orders.at(-1) as Order, step));
    this.order = orders.at(-1) as Order;
    let leadsForwards = true;
    this.visit = steps.reduceRight<Visit<Host>>((next, step, index) => {
      const order = orders[index] as Order;
      const visit = linkStep(step, mayOverlap(order, step.axis), next);
      leadsForwards &&= step.axis !== 'parent' && !isReverse(step.axis);
      return leadsForwards && isInOrder(order) && orders[index + 1] === 'unknown' ? untilHorizon(visit) : visit;
    }, collect);
  }

  /** A run that finds the first `count` nodes in document order, and perhaps more. */
  start(host: Host, count: number): Run<Host> {
    if (isInOrder(this.order)) return new Run(host, count);
    const run = new Run(host, Infinity);
    run.wanted = Math.max(count, 1);
    return run;
  }

  /** What a run found, in document order. */
  finish({ found }: Run<Host>): NodeSet {
    if (found.length < 2 || isInOrder(this.order)) return found;
    return this.order === 'backward' ? found.reverse() : sortInDocumentOrder(found);
  }
}
