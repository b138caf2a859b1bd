import {
  bracket,
  type Context,
  defineTag,
  Jump,
  Slot,
  type Tag,
  type TagDefinition,
  type Update,
} from '@active-tags/core';
import { ActiveTagsError, changeTogether, type Node, TreeNode } from '@active-tags/xml';
import type { NodeSet } from '@active-tags/xpath';
import { applyChange } from './apply.ts';

interface Operation {
  readonly node: Node;
  readonly change: Update;
  readonly tag: Tag;
}

const logSlot = new Slot<Operation[]>();

function applyAll(operations: readonly Operation[]): void {
  const trees = operations.map(({ node }) => node).filter((node) => node instanceof TreeNode);
  changeTogether(trees, () => {
    for (const { node, change, tag } of operations) {
      try {
        applyChange(node, change);
      } catch (error) {
        if (error instanceof ActiveTagsError && !error.place) error.place = tag.place;
        throw error;
      }
    }
  });
}

function submit(operations: readonly Operation[], log: Operation[] | undefined): void {
  if (!log) applyAll(operations);
  else for (const operation of operations) log.push(operation);
}

/** Changes each node now or, inside `operations`, later. */
export function applyUpdate(nodes: NodeSet, changeOf: (node: Node) => Update, context: Context, tag: Tag): void {
  submit(
    nodes.map((node) => ({ node, change: changeOf(node), tag })),
    context.get(logSlot),
  );
}

export const operations: TagDefinition = defineTag({
  summary: 'Records the updates inside it, and applies them at its end. An error discards them.',
  description: 'Until then, expressions see the nodes as they were. Inside another `operations`, they join its record.',
  content: 'The tags to run.',
  run(_, context, tag) {
    const log: Operation[] = [];
    return bracket(
      () => tag.content(context.provide(logSlot, log)),
      (failure) => (!failure || failure.error instanceof Jump) && submit(log, context.get(logSlot)),
    );
  },
});

function takeLog(context: Context, tag: Tag): Operation[] {
  const log = context.get(logSlot);
  if (log) return log.splice(0);
  throw new ActiveTagsError('core:misplaced-tag', `${tag.name.qualified} must run inside xcl:operations.`);
}

export const commit: TagDefinition = defineTag({
  summary: 'Applies the updates that `operations` has recorded so far.',
  run: (_, context, tag) => applyAll(takeLog(context, tag)),
});

export const rollback: TagDefinition = defineTag({
  summary: 'Discards the updates that `operations` has recorded so far.',
  run: (_, context, tag) => void takeLog(context, tag),
});
