import type { Node } from '@active-tags/xml';
import {
  booleanOperand,
  nodesOperand,
  type Operand,
  type Selection,
  selectionFrom,
  USES_NODE,
  USES_ROOT,
  USES_WALK,
  usesOfPredicates,
} from '../compile/operand.ts';
import type { Context, Evaluate, NodeSet } from '../types.ts';
import { Chain } from './chain.ts';
import { rootOf } from './navigate.ts';
import { ANY_NODE } from './node-test.ts';
import { createPredicate } from './predicate.ts';
import { Run } from './run.ts';
import { attributeOperand, contextNodeOperand, shortSelection } from './short-paths.ts';
import { isBare, type Step, simplifySteps } from './step.ts';

export type PathStart<Host> = 'root' | 'context' | Operand<Host>;

// Chains are linked on first use: most expressions of a large stylesheet never run.

function fromNode<Host>(isAbsolute: boolean, steps: readonly Step<Host>[]): Selection<Host> {
  let chain: Chain<Host> | undefined;
  const originOf = ({ node }: Context<Host>): Node => (isAbsolute ? rootOf(node) : node);
  return selectionFrom(
    (context, count) => {
      chain ??= new Chain(steps, 'single');
      const run = chain.start(context.host, count);
      chain.visit(originOf(context), run);
      return chain.finish(run);
    },
    (context, test) => {
      chain ??= new Chain(steps, 'single');
      return chain.visit(originOf(context), new Run(context.host, 1, test));
    },
  );
}

function fromNodes<Host>(originsOf: Evaluate<Host, NodeSet>, steps: readonly Step<Host>[]): Selection<Host> {
  let fromOne: Chain<Host> | undefined;
  let fromMany: Chain<Host> | undefined;
  function chainFor(origins: NodeSet): Chain<Host> {
    if (origins.length > 1) fromMany ??= new Chain(steps, 'unknown');
    else fromOne ??= new Chain(steps, 'single');
    return (origins.length > 1 ? fromMany : fromOne) as Chain<Host>;
  }
  function visitAll(origins: NodeSet, { visit }: Chain<Host>, run: Run<Host>): boolean {
    for (const origin of origins) if (visit(origin, run)) return true;
    return false;
  }
  return selectionFrom(
    (context, count) => {
      const origins = originsOf(context);
      const chain = chainFor(origins);
      const run = chain.start(context.host, count);
      visitAll(origins, chain, run);
      return chain.finish(run);
    },
    (context, test) => {
      const origins = originsOf(context);
      return visitAll(origins, chainFor(origins), new Run(context.host, 1, test));
    },
  );
}

function pathSelection<Host>(start: PathStart<Host>, steps: readonly Step<Host>[]): Selection<Host> {
  if (typeof start !== 'string') return fromNodes(start.nodes, steps);
  const short = start === 'context' && steps.length === 1 && shortSelection(steps[0] as Step<Host>);
  return short || fromNode(start === 'root', steps);
}

/** `self::node()[@name]`, without the attribute node. */
function havingAttribute<Host>(local: string, uri: string | undefined): Step<Host> {
  const holds = ({ node }: Context<Host>): boolean => node.attribute(local, uri) !== undefined;
  const predicate = createPredicate(booleanOperand(holds, { uses: USES_NODE, offset: 0 }));
  return { axis: 'self', test: ANY_NODE, predicates: [predicate] };
}

function usesOfStep<Host>({ axis, predicates }: Step<Host>): number {
  return usesOfPredicates(predicates) | (axis === 'attribute' || axis === 'parent' || axis === 'self' ? 0 : USES_WALK);
}

export function pathOperand<Host>(start: PathStart<Host>, written: readonly Step<Host>[]): Operand<Host> {
  const steps = simplifySteps(written);
  const last = steps.at(-1);
  if (start === 'context' && !last) return contextNodeOperand();
  let uses = start === 'root' ? USES_ROOT | USES_WALK : start === 'context' ? USES_NODE : start.uses | USES_WALK;
  for (const step of steps) uses |= usesOfStep(step);
  const selection = pathSelection(start, steps);
  if (last?.axis !== 'attribute' || last.test.kind !== 'attribute' || last.predicates.length > 0)
    return nodesOperand(selection, uses);

  // The value of a named attribute is read from its element, so that no attribute node is made.
  const { local, uri } = last.test;
  if (local === undefined) return nodesOperand(selection, uses);
  const levelsUp = steps.length - 1;
  if (start === 'context' && steps.slice(0, levelsUp).every((step) => isBare(step, 'parent')))
    return attributeOperand(selection, levelsUp, local, uri);
  const holders = pathSelection(start, [...steps.slice(0, -1), havingAttribute(local, uri)]);
  return nodesOperand(selection, uses, { holders, read: (holder) => holder.attribute(local, uri) as string });
}
