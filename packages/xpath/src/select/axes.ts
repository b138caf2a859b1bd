import { type Node, namespaceNodes } from '@active-tags/xml';
import type { Axis } from '../syntax/syntax.ts';
import { firstFollowing, lastDescendantOrSelf, nextInside } from './navigate.ts';
import { type NodeTest, passes } from './node-test.ts';
import type { Visit } from './run.ts';

/** Links an axis into a chain: the nodes on it that pass `test` go to `next`, nearest first. */
export type Walk = <Host>(test: NodeTest, next: Visit<Host>) => Visit<Host>;

// Each axis has a loop of its own, since these loops are where evaluation spends its time.

const self: Walk = (test, next) => (node, run) => passes(test, node) && next(node, run);

const parent: Walk = (test, next) => (origin, run) => {
  const node = origin.parent;
  return node !== undefined && passes(test, node) && next(node, run);
};

const child: Walk = (test, next) => (origin, run) => {
  for (let node = origin.firstChild; node !== undefined; node = node.nextSibling) {
    if (passes(test, node) && next(node, run)) return true;
  }
  return false;
};

/** The child axis from its far end. */
export const lastChildFirst: Walk = (test, next) => (origin, run) => {
  for (let node = origin.lastChild; node !== undefined; node = node.previousSibling) {
    if (passes(test, node) && next(node, run)) return true;
  }
  return false;
};

const descendant: Walk = (test, next) => (origin, run) => {
  for (let node = origin.firstChild; node !== undefined; node = node.firstChild ?? nextInside(node, origin)) {
    if (passes(test, node) && next(node, run)) return true;
  }
  return false;
};

const ancestor: Walk = (test, next) => (origin, run) => {
  for (let node = origin.parent; node !== undefined; node = node.parent) {
    if (passes(test, node) && next(node, run)) return true;
  }
  return false;
};

const followingSibling: Walk = (test, next) => (origin, run) => {
  for (let node = origin.nextSibling; node !== undefined; node = node.nextSibling) {
    if (passes(test, node) && next(node, run)) return true;
  }
  return false;
};

const precedingSibling: Walk = (test, next) => (origin, run) => {
  for (let node = origin.previousSibling; node !== undefined; node = node.previousSibling) {
    if (passes(test, node) && next(node, run)) return true;
  }
  return false;
};

const following: Walk = (test, next) => (origin, run) => {
  for (let node = firstFollowing(origin); node !== undefined; node = node.firstChild ?? firstFollowing(node)) {
    if (passes(test, node) && next(node, run)) return true;
  }
  return false;
};

const preceding: Walk = (test, next) => (origin, run) => {
  let nextAncestor = origin.parent;
  for (let node: Node | undefined = origin; ; ) {
    const sibling: Node | undefined = node.previousSibling;
    node = sibling === undefined ? node.parent : lastDescendantOrSelf(sibling);
    if (node === undefined) return false;
    if (node === nextAncestor) nextAncestor = node.parent;
    else if (passes(test, node) && next(node, run)) return true;
  }
};

function listed(list: (origin: Node) => readonly Node[]): Walk {
  return (test, next) => (origin, run) => {
    for (const node of list(origin)) if (passes(test, node) && next(node, run)) return true;
    return false;
  };
}

function orSelf(walk: Walk): Walk {
  return (test, next) => {
    const others = walk(test, next);
    return (origin, run) => (passes(test, origin) && next(origin, run)) || others(origin, run);
  };
}

export const WALKS: Readonly<Record<Axis, Walk>> = {
  self,
  parent,
  child,
  descendant,
  ancestor,
  following,
  preceding,
  'descendant-or-self': orSelf(descendant),
  'ancestor-or-self': orSelf(ancestor),
  'following-sibling': followingSibling,
  'preceding-sibling': precedingSibling,
  attribute: listed((origin) => origin.attributeNodes()),
  namespace: listed((origin) => (origin.kind === 'element' ? namespaceNodes(origin) : [])),
};
