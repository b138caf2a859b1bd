import type { Node } from '@active-tags/xml';
import { USES_HOST } from '../compile/operand.ts';
import { isAttached } from '../select/navigate.ts';
import { passes } from '../select/node-test.ts';
import { allHold, splitAtPositional } from '../select/predicate.ts';
import type { Step } from '../select/step.ts';
import { SiblingContext, SiblingCounter } from './siblings.ts';

export type Matcher<Host> = (node: Node, host: Host) => boolean;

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
  for (const { holds, uses } of rest) {
    const earlier = tests.length;
    const counter = new SiblingCounter<Host>((node, host) => firstHold(earlier, node, host), usesHost);
    tests.push((node, host) => holds(new SiblingContext(node, host, counter)));
    usesHost ||= (uses & USES_HOST) !== 0;
  }
  return rest.length === 0 ? isCandidate : (node, host) => firstHold(tests.length, node, host);
}
