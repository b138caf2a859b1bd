import {
  type Awaitable,
  after,
  arg,
  defineAttribute,
  defineTag,
  type ForeignAttributeDefinition,
  repeat,
  type Tag,
  type TagDefinition,
} from '@active-tags/core';

const isNamed = (tag: Tag, parent: Tag, local: string): boolean =>
  tag.name.uri === parent.name.uri && tag.name.local === local;

/** The children that run, which leaves out fallbacks. */
const branchesOf = (tag: Tag): Tag[] => tag.children.filter((child) => !child.definition?.recovers);

export const ifAttribute: ForeignAttributeDefinition = defineAttribute({
  type: arg.test('Runs the tag or literal only when this is true.'),
  run: (test, context, step) => test && step(context),
});

export const ifTag: TagDefinition = defineTag({
  summary: 'Runs tags only when a test is true, and others when it is not.',
  attributes: { test: arg.test('The condition.') },
  content: '`then` and `else`, or directly the tags to run when the test is true.',
  compile(tag) {
    const whenTrue = tag.contentWith((child) => !isNamed(child, tag, 'else'));
    const [otherwise, second] = tag.children.filter((child) => isNamed(child, tag, 'else'));
    second?.report('core:misplaced-tag', `${tag.name.qualified} takes one ${second.name.qualified} at most.`);
    return ({ test }, context) => (test ? whenTrue(context) : otherwise?.step(context));
  },
});

function branch(summary: string, parent: string): TagDefinition {
  return defineTag({
    summary,
    parents: [parent],
    content: 'The tags to run.',
    run: (_, context, tag) => tag.content(context),
  });
}

export const thenTag: TagDefinition = branch('What `if` runs when its test is true.', 'if');
export const elseTag: TagDefinition = branch('What `if` runs when its test is false.', 'if');
export const otherwise: TagDefinition = branch('What `choose` runs when no `when` applies.', 'choose');

export const when: TagDefinition = defineTag({
  summary: 'A branch of `choose`.',
  parents: ['choose'],
  attributes: { test: arg.test('The condition.') },
  content: 'The tags to run.',
  run: ({ test }, context, tag) => test && tag.content(context),
});

export const choose: TagDefinition = defineTag({
  summary: 'Runs the first branch whose test is true.',
  content: 'Any number of `when`, then perhaps `otherwise`.',
  compile(tag) {
    const branches = branchesOf(tag);
    for (const child of branches) {
      if (isNamed(child, tag, 'when') || (isNamed(child, tag, 'otherwise') && child === branches.at(-1))) continue;
      child.report('core:misplaced-tag', `${tag.name.qualified} holds only "when" tags, then perhaps one "otherwise".`);
    }
    return (_, context) => {
      let index = 0;
      const tryNext = (): Awaitable<boolean> => {
        const next = branches[index++];
        return next !== undefined && after(next.step(context), (outcome) => outcome === false);
      };
      return repeat(tryNext);
    };
  },
});

export const nop: TagDefinition = defineTag({
  summary: 'Runs its children: a place for `xcl:if` or a fallback.',
  content: 'The tags to run.',
  run: (_, context, tag) => tag.content(context),
});
