import type { Node } from '@active-tags/xml';
import type { Axis } from '../syntax/syntax.ts';
import { WALKS, type Walk } from './axes.ts';
import { nextAlongside, nextInside } from './navigate.ts';
import { ANY_NODE, passes } from './node-test.ts';
import { addNew, type Visit } from './run.ts';

// From many origins, most axes reach the same nodes again and again. These walks remember where the run has been and
// go nowhere twice, which makes `//a/following::b` linear and leaves no duplicates, in whatever order origins come.

type Move = (node: Node) => Node | undefined;

/** For an axis on which all that lies beyond a node is the same for every origin. */
function untilSeen(first: Move, onward: Move): Walk {
  return (test, next) =>
    function link(origin, run) {
      const seen = run.seenBy(link);
      for (let node = first(origin); node !== undefined && addNew(seen, node); node = onward(node)) {
        if (passes(test, node) && next(node, run)) return true;
      }
      return false;
    };
}

/** Passes each node on only once. */
export function once<Host>(next: Visit<Host>): Visit<Host> {
  return function link(node, run) {
    return addNew(run.seenBy(link), node) && next(node, run);
  };
}

const descendant: Walk = (test, next) =>
  function link(origin, run) {
    const entered = run.seenBy(link);
    const enter: Move = (node) => {
      const child = node.firstChild;
      return child !== undefined && addNew(entered, node) ? child : undefined;
    };
    for (let node = enter(origin); node !== undefined; node = enter(node) ?? nextInside(node, origin)) {
      if (passes(test, node) && next(node, run)) return true;
    }
    return false;
  };

const descendantOrSelf: Walk = (test, next) => {
  const distinct = once(next);
  const below = descendant(test, distinct);
  return (origin, run) => (passes(test, origin) && distinct(origin, run)) || below(origin, run);
};

const toParent: Move = (node) => node.parent;
const toNext: Move = (node) => node.nextSibling;
const toPrevious: Move = (node) => node.previousSibling;
const ancestorOrSelf = untilSeen((origin) => origin, toParent);
const precedingSibling = untilSeen(toPrevious, toPrevious);

/** The child, attribute, namespace and self axes are absent: from distinct origins they never overlap. */
export const OVERLAPPING_WALKS: Readonly<Partial<Record<Axis, Walk>>> = {
  parent: (test, next) => WALKS.parent(test, once(next)),
  descendant,
  'descendant-or-self': descendantOrSelf,
  ancestor: untilSeen(toParent, toParent),
  'ancestor-or-self': ancestorOrSelf,
  'following-sibling': untilSeen(toNext, toNext),
  'preceding-sibling': precedingSibling,
  following: (test, next) =>
    ancestorOrSelf(ANY_NODE, untilSeen(nextAlongside, toNext)(ANY_NODE, descendantOrSelf(test, next))),
  preceding: (test, next) => ancestorOrSelf(ANY_NODE, precedingSibling(ANY_NODE, descendantOrSelf(test, next))),
};
