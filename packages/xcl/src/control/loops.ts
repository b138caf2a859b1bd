import {
  type Awaitable,
  after,
  arg,
  type Context,
  defineTag,
  guard,
  Jump,
  repeat,
  Slot,
  type Tag,
  type TagDefinition,
} from '@active-tags/core';
import { membersOfGroup } from '../functions/ordering.ts';
import { isXcl } from '../namespace.ts';

/** Each loop has its own jumps, so that one passes through the loops of a macro around it. */
const jumpsSlot = new Slot<{ readonly break: Jump; readonly continue: Jump }>();

/** Runs the loop's content once, and gives whether the loop goes on. */
function compileTurn(tag: Tag): (context: Context) => Awaitable<boolean> {
  const jumps = tag.get(jumpsSlot);
  const turn = (context: Context): Awaitable<boolean> =>
    after(context.breathe(), () => after(tag.content(context), () => true));
  if (!jumps) return turn;
  return (context) => {
    const depth = context.writer?.depth ?? 0;
    return guard(
      () => turn(context),
      (thrown) => {
        if (thrown !== jumps.break && thrown !== jumps.continue) throw thrown;
        context.writer?.closeTo(depth);
        return thrown === jumps.continue;
      },
    );
  };
}

export const forEach: TagDefinition = defineTag({
  summary: 'Runs its content for each item, which becomes the current object.',
  description:
    '`position()` and `last()` count the items. For a group, the property holds its items and `.` is the first.',
  attributes: {
    name: arg.property('A local property that is set to each item.').optional(),
    select: arg.nodes('The items, in their own order.'),
  },
  content: 'The tags to run.',
  compile(tag) {
    const turn = compileTurn(tag);
    return ({ name, select: items }, context) => {
      let position = 0;
      return repeat(() => {
        const item = items[position++];
        if (!item) return false;
        const members = membersOfGroup(item) ?? [item];
        if (name !== undefined) context.scope().set(name, members);
        return turn(context.with({ node: members[0], position, size: items.length }));
      });
    };
  },
});

export const loop: TagDefinition = defineTag({
  summary: 'Repeats its content while a test is true.',
  attributes: { test: arg.test('The condition, evaluated before each turn.').lazy() },
  content: 'The tags to run.',
  compile(tag) {
    const turn = compileTurn(tag);
    return ({ test }, context) => repeat(() => test(context) && turn(context));
  },
});

function jumpTag(kind: 'break' | 'continue', summary: string): TagDefinition {
  return defineTag({
    summary,
    compile(tag) {
      let target = tag.parent;
      while (target && !isXcl(target, 'for-each', 'loop', 'logic', 'rule')) target = target.parent;
      const jumps = target?.get(jumpsSlot) ?? { break: new Jump(), continue: new Jump() };
      if (target && isXcl(target, 'for-each', 'loop')) target.set(jumpsSlot, jumps);
      else tag.report('core:misplaced-tag', `${tag.name.qualified} must stand inside a for-each or a loop.`);
      return () => {
        throw jumps[kind];
      };
    },
  });
}

export const breakTag: TagDefinition = jumpTag('break', 'Leaves the `for-each` or `loop` around it.');
export const continueTag: TagDefinition = jumpTag(
  'continue',
  'Starts the next turn of the `for-each` or `loop` around it.',
);
