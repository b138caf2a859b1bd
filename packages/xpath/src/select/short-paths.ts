import type { Node } from '@active-tags/xml';
import {
  listSelection,
  nodesOperand,
  type Operand,
  type Selection,
  stringValueOf,
  USES_NODE,
} from '../compile/operand.ts';
import type { Context, Evaluate } from '../types.ts';
import { type NodeTest, passes } from './node-test.ts';
import type { Step } from './step.ts';

// Most paths are `.`, `..`, `name` or `@name`. These need no chain, and allocate nothing but their result.

function atMostOne<Host>(first: Evaluate<Host, Node | undefined>): Selection<Host> {
  const all = (context: Context<Host>): Node[] => {
    const node = first(context);
    return node === undefined ? [] : [node];
  };
  const some: Selection<Host>['some'] = (context, test) => {
    const node = first(context);
    return node !== undefined && (test === undefined || test(node));
  };
  return { isInDocumentOrder: true, all, take: all, first, some };
}

function children<Host>(nodeTest: NodeTest): Selection<Host> {
  const take = (context: Context<Host>, count: number): Node[] => {
    const found: Node[] = [];
    for (let node = context.node.firstChild; node !== undefined; node = node.nextSibling) {
      if (passes(nodeTest, node) && found.push(node) >= count) break;
    }
    return found;
  };
  const find = (context: Context<Host>, test?: (node: Node) => boolean): Node | undefined => {
    let node = context.node.firstChild;
    while (node !== undefined && !(passes(nodeTest, node) && (test === undefined || test(node))))
      node = node.nextSibling;
    return node;
  };
  return {
    isInDocumentOrder: true,
    all: (context) => take(context, Infinity),
    take,
    first: find,
    some: (context, test) => find(context, test) !== undefined,
  };
}

/** The selection of a path that is one plain step, where there is a short way. */
export function shortSelection<Host>({ axis, test, predicates }: Step<Host>): Selection<Host> | undefined {
  if (predicates.length > 0) return undefined;
  switch (axis) {
    case 'child':
      return children(test);
    case 'self':
      return atMostOne(({ node }) => (passes(test, node) ? node : undefined));
    case 'parent':
      return atMostOne(({ node: { parent } }) => (parent !== undefined && passes(test, parent) ? parent : undefined));
    case 'attribute':
      if (test.kind !== 'attribute' || test.uri !== undefined) return undefined;
      return listSelection(({ node }) => node.attributeNodes(), true);
    default:
      return undefined;
  }
}

export function contextNodeOperand<Host>(): Operand<Host> {
  const holders = atMostOne<Host>((context) => context.node);
  return nodesOperand(holders, USES_NODE, {
    holders,
    read: stringValueOf,
    only: (context) => context.node.stringValue,
  });
}

function ancestorAt(start: Node, levelsUp: number): Node | undefined {
  let node: Node | undefined = start;
  for (let level = 0; level < levelsUp; level++) node = node?.parent;
  return node;
}

/** `@name` or `../@name`, which make a node only when `selection` is asked for one. */
export function attributeOperand<Host>(
  selection: Selection<Host>,
  levelsUp: number,
  local: string,
  uri: string | undefined,
): Operand<Host> {
  const only: Evaluate<Host, string | undefined> =
    levelsUp === 0
      ? ({ node }) => node.attribute(local, uri)
      : ({ node }) => ancestorAt(node, levelsUp)?.attribute(local, uri);
  return nodesOperand(selection, USES_NODE, {
    holders: atMostOne((context) => (only(context) === undefined ? undefined : ancestorAt(context.node, levelsUp))),
    read: (holder) => holder.attribute(local, uri) as string,
    only,
  });
}
