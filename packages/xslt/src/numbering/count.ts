import type { Node } from '@active-tags/xml';
import type { Pattern, Value } from '@active-tags/xpath';
import { patternsOf, Statics } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import type { Frame } from '../runtime/frame.ts';
import { checkChoice } from '../syntax/check.ts';

type Test = (node: Node) => boolean;

/** For some nodes, how many were counted up to and including them. */
type Totals = WeakMap<Node, number>;

/** Counting leaves a total at every so many nodes that it passes, so no later count passes more of them. */
const STRIDE = 16;
const MOST_TOTALS = 200;

/** The numbers that `level`, `count` and `from` give to the current node. Numbering a whole document is linear. */
export function compileCounting(site: Site): (frame: Frame) => number[] {
  const level = checkChoice(site, 'level', site.get('level'), ['single', 'multiple', 'any']) ?? 'single';
  const slotsRead: number[] = [];
  const [count, from] = ['count', 'from'].map((attribute) => {
    const source = site.get(attribute);
    if (source === undefined) return undefined;
    const statics = new Statics(site, source, attribute);
    const patterns = patternsOf(site, attribute, source, statics);
    slotsRead.push(...statics.slotsRead);
    return (frame: Frame): Test => matcherOf(patterns, frame);
  });
  const totalsOf = compileTotals(slotsRead, /current\s*\(/.test(`${site.get('count')} ${site.get('from')}`));

  return (frame) => {
    const { node } = frame;
    const { kind, name } = node;
    const isCounted: Test =
      count?.(frame) ??
      ((other) => other.kind === kind && other.name.local === name.local && other.name.uri === name.uri);
    const isStart: Test = from?.(frame) ?? (() => false);
    const totals = totalsOf(frame, count ? '' : `${kind} ${name.local} ${name.uri}`);
    // `from` is tried only on the nodes before the current one.
    if (level === 'any')
      return [
        Number(isCounted(node)) + countBack(previousInDocument(node), previousInDocument, isCounted, isStart, totals),
      ];
    const numbers: number[] = [];
    for (let outer: Node | undefined = node; outer; outer = outer.parent) {
      if (outer !== node && isStart(outer)) break;
      if (!isCounted(outer)) continue;
      numbers.push(countBack(outer, previousSibling, isCounted, () => false, totals));
      if (level === 'single') break;
    }
    return numbers.reverse();
  };
}

function matcherOf(patterns: readonly Pattern<Frame>[], frame: Frame): Test {
  return (node) => {
    for (const { kind, local, matches } of patterns) {
      if ((kind ?? node.kind) === node.kind && (local ?? node.name.local) === node.name.local && matches(node, frame))
        return true;
    }
    return false;
  };
}

/**
 * Totals hold for as long as what the patterns depend on stays the same. They are kept apart for each string, number
 * or boolean that a variable takes, and start again when it takes another node-set.
 */
function compileTotals(slots: readonly number[], readsCurrent: boolean): (frame: Frame, counted: string) => Totals {
  const createMemory = () => ({ inputs: [] as (Value | undefined)[], totals: new Map<string, Totals>() });
  return (frame, counted) => {
    if (readsCurrent) return new WeakMap();
    const memory = frame.transformation.state(createMemory);
    const inputs = slots.map((slot) => frame.slots[slot]);
    const hasOtherNodes = inputs.some((input, index) => typeof input === 'object' && input !== memory.inputs[index]);
    if (hasOtherNodes || memory.totals.size > MOST_TOTALS) memory.totals.clear();
    memory.inputs = inputs;
    const key = inputs.reduce<string>(
      (text, input) => `${text}\0${typeof input}${typeof input === 'object' ? '' : input}`,
      counted,
    );
    let totals = memory.totals.get(key);
    if (!totals) {
      totals = new WeakMap();
      memory.totals.set(key, totals);
    }
    return totals;
  };
}

/** Counts from `first` backwards, until a node that `isStart` takes. */
function countBack(
  first: Node | undefined,
  previous: (node: Node) => Node | undefined,
  isCounted: Test,
  isStart: Test,
  totals: Totals,
): number {
  const marks: [node: Node, countedAfter: number][] = [];
  let total = 0;
  let passed = 0;
  for (let node: Node | undefined = first; node; node = previous(node)) {
    const known = totals.get(node);
    if (known !== undefined) {
      total += known;
      break;
    }
    if (passed++ % STRIDE === 0) marks.push([node, total]);
    if (isStart(node)) break;
    if (isCounted(node)) total++;
  }
  for (const [node, countedAfter] of marks) totals.set(node, total - countedAfter);
  return total;
}

function previousSibling(node: Node): Node | undefined {
  return node.kind === 'attribute' || node.kind === 'namespace' ? undefined : node.previousSibling;
}

function previousInDocument(node: Node): Node | undefined {
  let previous = previousSibling(node);
  if (!previous) return node.parent;
  while (previous.lastChild) previous = previous.lastChild;
  return previous;
}
