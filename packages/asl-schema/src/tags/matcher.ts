// What the three matchers have in common.
import { type Argument, type Awaitable, after, arg, type Context, type Tag } from '@active-tags/core';
import type { Condition, Interim, NameTest, Part } from '../model/rules.ts';
import { collect } from '../model/stage.ts';
import { checking, definitionsOf } from '../schema/definitions.ts';
import { readName, readWildcard, schemaError } from '../schema/names.ts';
import { is, ownerOf } from '../schema/syntax.ts';
import { checkBounds, checkPlace, computing } from './rule.ts';

export interface ConditionArguments {
  readonly value: string | undefined;
  readonly match: Condition['pattern'];
  readonly 'ref-type': string | undefined;
}

export const CONDITION: { readonly [Name in keyof ConditionArguments]: Argument<ConditionArguments[Name]> } = {
  value: arg.string('The text that it must be.').optional(),
  match: arg
    .regex('What the whole text must match.')
    .map(({ source }) => ({ source, whole: new RegExp(`^(?:${source})$`, 'u'), start: new RegExp(source, 'uy') }))
    .optional(),
  'ref-type': arg.string('Its type: an XML Schema built-in, or an `asl:type`.').optional(),
};

export const REF_NS: Argument<string | undefined> = arg
  .string('Any name in these namespaces: prefixes, URIs, `#any`, `#other`, `#target` or `#local`.')
  .optional();

export const MATCHER_CONTENT = '`asl:except` and `asl:interim`.';

export function conditionOf(args: ConditionArguments, tag: Tag, context: Context): Condition {
  const name = args['ref-type'];
  const type =
    name === undefined ? undefined : computing(tag, context, () => definitionsOf(tag).requireType(name, tag));
  return { value: args.value, pattern: args.match, type };
}

/** Checks a matcher of names, and gives the function that reads its `ref-ns`, or the name in `attribute`. */
export function compileNameTest(
  tag: Tag,
  attribute: 'ref-elem' | 'name',
): (name: string | undefined, namespaces: string | undefined, context: Context) => NameTest {
  const readOwnName = (text: string): NameTest['name'] => {
    if (attribute === 'name') return readName(text, tag, '');
    const definitions = definitionsOf(tag);
    return is(ownerOf(tag), 'except') ? readName(text, tag, definitions.target) : definitions.requireElement(text, tag);
  };
  const readNamespaces = (text: string): NameTest['wildcard'] => readWildcard(text, tag, definitionsOf(tag).target);
  let constant: NameTest | undefined;
  checkBounds(tag);
  if ((tag.element.attribute(attribute) === undefined) === (tag.element.attribute('ref-ns') === undefined)) {
    tag.report('asl:schema', `Here ${tag.name.qualified} needs either "${attribute}" or "ref-ns".`);
  }
  if (checkPlace(tag)) {
    tag.afterCompile(() => {
      const [name, wildcard] = [checking(tag, attribute, readOwnName), checking(tag, 'ref-ns', readNamespaces)];
      if (name || wildcard) constant = { name, wildcard };
    });
  }
  const compute = (name: string | undefined, namespaces = ''): NameTest =>
    name === undefined
      ? { name, wildcard: readNamespaces(namespaces) }
      : { name: readOwnName(name), wildcard: undefined };
  return (name, namespaces, context) =>
    constant ?? computing(tag, context, () => compute(name, namespaces)) ?? compute(undefined, '#any');
}

interface Details<M> {
  readonly exceptions: M[];
  readonly interim: Interim | undefined;
}

/** Runs the content of a matcher, and makes the matcher from what that yields. */
export function withDetails<M extends Part>(
  tag: Tag,
  context: Context,
  make: (details: Details<M>) => M,
): Awaitable<M[]> {
  return after(tag.hasContent ? collect(tag.content, context) : [], (parts) => {
    const exceptions = parts.flatMap((part) => (part.kind === 'except' ? part.matchers : []));
    const [interim, second] = parts.filter((part) => part.kind === 'interim');
    if (second) throw schemaError('A matcher can have only one interim.');
    if (exceptions.some(({ kind }) => kind !== tag.name.local)) {
      throw schemaError(`The exceptions of ${tag.name.qualified} must be ${tag.name.qualified} too.`);
    }
    return [make({ exceptions: exceptions as M[], interim })];
  });
}
