import type { Node } from '@active-tags/xml';
import { USES_HOST, USES_WALK, usesOf } from '../compile/operand.ts';
import { isAttached } from '../select/navigate.ts';
import { passes } from '../select/node-test.ts';
import { allHold, contextOf, nodesNeeded, type Predicate, splitAtPositional } from '../select/predicate.ts';
import type { Step } from '../select/step.ts';
import { NodeMemory } from './memory.ts';
import { SiblingContext, SiblingCounter } from './siblings.ts';

export type Matcher<Host> = (node: Node, host: Host) => boolean;

/** Up to this position, looking back for each node costs less than keeping counts. */
const NEAR_START = 16;

function positionalMatcher<Host>(predicate: Predicate<Host>, counter: SiblingCounter<Host>): Matcher<Host> {
  if (predicate.isLast) return (node, host) => counter.isLast(node, host);
  return (node, host) => {
    const highest = nodesNeeded(predicate, contextOf(node, host));
    if (highest < 1 || (highest <= NEAR_START && counter.isBeyond(node, host, highest))) return false;
    return predicate.holds(new SiblingContext(node, host, counter));
  };
}

/** Whether the step selects a node from its parent. It tries kind and name, then each predicate in turn. */
export function stepMatcher<Host>({ axis, test, predicates }: Step<Host>): Matcher<Host> {
  let isOnAxis: Matcher<Host> = (node) => passes(test, node);
  if (axis === 'attribute') isOnAxis = (node) => node.kind === 'attribute' && passes(test, node);
  else if (test.kind === undefined) isOnAxis = (node) => node.kind !== 'document' && !isAttached(node);

  const [plain, rest] = splitAtPositional(predicates);
  const plainHold = allHold(plain);
  const isCandidate: Matcher<Host> = plainHold
    ? (node, host) => isOnAxis(node, host) && plainHold(node, host)
    : isOnAxis;
  const tests = [isCandidate];
  const firstHold = (count: number, node: Node, host: Host): boolean => {
    for (let index = 0; index < count; index++) if (!(tests[index] as Matcher<Host>)(node, host)) return false;
    return true;
  };
  let usesHost = plain.some((predicate) => predicate.uses & USES_HOST);
  for (const predicate of rest) {
    const earlier = tests.length;
    const counter = new SiblingCounter<Host>((node, host) => firstHold(earlier, node, host), usesHost);
    tests.push(positionalMatcher(predicate, counter));
    usesHost ||= (predicate.uses & USES_HOST) !== 0;
  }
  return rest.length === 0 ? isCandidate : (node, host) => firstHold(tests.length, node, host);
}

/** For a step before the last. In `table[tr/@span]/tr` each row asks about the same table, so the answer is kept. */
export function outerStepMatcher<Host>(step: Step<Host>): Matcher<Host> {
  const matches = stepMatcher(step);
  const uses = usesOf(step.predicates);
  if (uses & USES_HOST || !(uses & USES_WALK || step.predicates.some((predicate) => predicate.isPositional)))
    return matches;
  const memory = new NodeMemory<boolean>();
  return (node, host) => {
    if (!passes(step.test, node)) return false;
    let answer = memory.get(node, host);
    if (answer === undefined) {
      answer = matches(node, host);
      memory.set(node, host, answer);
    }
    return answer;
  };
}
