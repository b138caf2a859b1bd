import {
  type Awaitable,
  after,
  arg,
  type Context,
  defineTag,
  type Param,
  Slot,
  type Tag,
  type TagDefinition,
} from '@active-tags/core';
import { ActiveTagsError, didYouMean, expandedName, type Name } from '@active-tags/xml';

const logicsSlot = new Slot<Map<string, Tag>>();
/** Marks a context in which a logic's tag is called, and not merely passed over. */
const callSlot = new Slot<{ readonly logic: Tag; readonly params: readonly Param[] }>();

function logicsOf({ root }: Tag): Map<string, Tag> {
  const logics = root.get(logicsSlot) ?? new Map<string, Tag>();
  root.set(logicsSlot, logics);
  return logics;
}

function findLogic(caller: Tag, name: string): Tag {
  const logics = logicsOf(caller);
  const found = logics.get(name);
  if (found) return found;
  throw new ActiveTagsError(
    'xcl:unknown-logic',
    `There is no logic named "${name}".${didYouMean(name, logics.keys())}`,
  );
}

/** Checks the name once all logics are known. A computed name may be any of them. */
function linkCall(caller: Tag, name: string | undefined): void {
  caller.afterCompile(() => {
    for (const callee of name === undefined ? logicsOf(caller).values() : [findLogic(caller, name)])
      caller.calls(callee);
  });
}

function callLogic(logic: Tag, params: readonly Param[], context: Context): Awaitable<unknown> {
  return context.call((inner) => logic.step(inner.provide(callSlot, { logic, params })));
}

function keyOf({ name }: Param): string {
  if (name) return expandedName(name);
  throw new ActiveTagsError('core:argument', 'The params of a logic need names.');
}

/** Whether a param is a default that the call has replaced, and which must therefore not be evaluated. */
function isOverridden({ parent }: Tag, name: Name | undefined, context: Context): boolean {
  if (!name || parent?.definition !== logic) return false;
  return context.get(callSlot)?.params.some((given) => keyOf(given) === expandedName(name)) ?? false;
}

export const logic: TagDefinition = defineTag({
  summary: 'A procedure. It runs only when called, with locals of its own, and its content goes where the call stands.',
  attributes: { name: arg.string('The name to call it by.').constant() },
  params: 'Defaults for the params that a call leaves out.',
  content: 'The tags to run.',
  builds: true,
  compile(tag, { name = '' }) {
    if (logicsOf(tag).has(name)) tag.report('core:duplicate-name', `There is already a logic named "${name}".`, 'name');
    logicsOf(tag).set(name, tag);
    return (_, context) => {
      const call = context.get(callSlot);
      if (call?.logic !== tag) return undefined;
      const locals = context.scope();
      for (const param of call.params) locals.set(keyOf(param), param.value);
      const defaults = tag.params(context, (param) => locals.set(keyOf(param), param.value));
      return after(defaults, () => tag.content(context));
    };
  },
});

export const call: TagDefinition = defineTag({
  summary: 'Runs a logic.',
  attributes: { name: arg.string('The logic.') },
  params: 'Become locals of the logic.',
  compile(tag, constants) {
    linkCall(tag, constants.name);
    return ({ name }, context) =>
      after(context.breathe(), () =>
        after(tag.params(context), (params) => callLogic(findLogic(tag, name), params, context)),
      );
  },
});

export const param: TagDefinition = defineTag({
  summary: 'An argument for the tag around it.',
  attributes: {
    name: arg.name('Its name, where the tag needs one.').optional(),
    value: arg.value('Its value.').lazy(),
  },
  isParam: true,
  compile(tag, { name }) {
    if (tag.element.attribute('name') !== undefined) tag.declare(name && expandedName(name));
    return (args, context) => {
      if (!isOverridden(tag, args.name, context)) context.addParam({ name: args.name, value: args.value(context) });
    };
  },
});

export const activeSheet: TagDefinition = defineTag({
  summary: 'The root of a sheet that builds no document of its own.',
  attributes: { logic: arg.string('A logic to run after the children.').optional() },
  content: 'The tags to run.',
  compile(tag, constants) {
    if (tag.element.attribute('logic') !== undefined) linkCall(tag, constants.logic);
    return ({ logic: name }, context) =>
      after(tag.content(context), () => (name ? callLogic(findLogic(tag, name), [], context) : undefined));
  },
});
