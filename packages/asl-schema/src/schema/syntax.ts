// What can be told of a schema's tags without running them.
import type { Tag } from '@active-tags/core';

export const ASL = 'http://ns.inria.org/active-schema';

const STEPS = ['sequence', 'choice', 'select'];
const DECLARATIVE = [...STEPS, 'element', 'text', 'attribute', 'except', 'interim', 'use', 'block', 'type'];

export function is(tag: Tag | undefined, ...locals: string[]): boolean {
  return tag?.name.uri === ASL && locals.includes(tag.name.local);
}

export function isStep(tag: Tag): boolean {
  return is(tag, ...STEPS);
}

export function isDefinition(tag: Tag): boolean {
  return is(tag.parent, 'active-schema') && is(tag, 'element', 'type', 'block');
}

export function isMatcher(tag: Tag): boolean {
  return is(tag, 'element', 'text', 'attribute') && !isDefinition(tag);
}

/** The nearest ASL tag around, past any that only compute. */
export function ownerOf(tag: Tag): Tag | undefined {
  let owner = tag.parent;
  while (owner && owner.name.uri !== ASL) owner = owner.parent;
  return owner;
}

/** The text of an attribute that holds no expression. */
export function constantOf(tag: Tag, attribute: string): string | undefined {
  const isComputed = tag.expressions.some((expression) => expression.attribute?.qualified === attribute);
  return isComputed ? undefined : tag.element.attribute(attribute)?.trim();
}

/** Whether an attribute of another module, such as `xcl:if`, may skip the tag. */
export function isGuarded({ element }: Tag): boolean {
  return element.attributes.some(({ name }) => name.uri !== '' && name.prefix !== 'xml');
}

/** Whether the tag yields the same rules for every element, so that it need run only once. */
export function isConstant(tag: Tag): boolean {
  return [...tag.reachable()].every(
    (inner) =>
      is(inner, ...DECLARATIVE) &&
      inner.expressions.length === 0 &&
      !isGuarded(inner) &&
      // Attributes are matched before the content, unless a program asks for them on the way.
      !(is(inner, 'interim') && (is(inner.parent, 'attribute') || reaches(inner, 'attribute'))),
  );
}

export function reaches(tag: Tag, local: string): boolean {
  return [...tag.reachable()].some((inner) => is(inner, local));
}
