import type { Tag, TagExpression } from '@active-tags/core';
import { isXcl } from '../names.ts';
import { Needs, type Stored } from './needs.ts';
import { type Focus, focusOn, isSame, join, MATCHED, OUTSIDE, type Reach } from './reach.ts';

/** What the tags of a rule need, with those of the logics and macros that it calls. `stored` is what other rules leave. */
export function needsOfBody(rule: Tag, stored?: Stored): Needs {
  const needs = new Needs({ tag: rule, attribute: undefined, text: '' }, stored);
  // A loop may read a property before the tag that sets it.
  for (let hasGrown = true; hasGrown; ) {
    const walk = new TagWalk(needs);
    walk.visit(rule, { reach: MATCHED, isAmongSiblings: true });
    hasGrown = walk.hasGrown;
  }
  return needs;
}

/** Whether a failure in the rule may be caught in it. Any tag of another module that runs content might. */
export function mayRecover(rule: Tag): boolean {
  return [...rule.reachable()].some(
    ({ definition, name }) => definition?.recovers || (definition?.content && name.uri !== rule.name.uri),
  );
}

class TagWalk {
  /** Whether a property turned out to reach further than was known. */
  hasGrown = false;
  readonly #needs: Needs;
  readonly #called = new Map<Tag, Focus[]>();

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  /** Gives what the tag selects or sets. */
  visit(tag: Tag, focus: Focus): Reach {
    let value = OUTSIDE;
    for (const expression of tag.expressions) {
      if (expression.attribute) value = join(value, this.#visitExpression(tag, expression, focus));
    }
    this.#visitContent(tag, isXcl(tag.name, 'for-each') ? focusOn(value) : focus);
    for (const callee of tag.callees) this.#call(callee, focus);
    return value;
  }

  #visitContent(tag: Tag, first: Focus): void {
    let [focus, anyOfThem] = [first, first.reach];
    for (const child of tag.children) {
      // The rules of an inner filter have nodes of their own, but see these properties.
      const value = this.visit(child, isXcl(child.name, 'rule') ? focusOn(OUTSIDE) : focus);
      const { definition, element } = child;
      if (!definition?.result || definition.dropsUnnamedResult || element.attribute('name') !== undefined) continue;
      focus = surelySets(child) ? focusOn(value) : { ...focus, reach: join(focus.reach, value) };
      anyOfThem = join(anyOfThem, value);
    }
    for (const expression of tag.expressions) {
      if (!expression.attribute) this.#visitExpression(tag, expression, { ...first, reach: anyOfThem });
    }
  }

  #call(callee: Tag, focus: Focus): void {
    const earlier = this.#called.get(callee) ?? [];
    if (earlier.some((one) => isSame(one.reach, focus.reach) && one.isAmongSiblings === focus.isAmongSiblings)) return;
    this.#called.set(callee, [...earlier, focus]);
    this.visit(callee, focus);
  }

  #visitExpression(tag: Tag, expression: TagExpression, focus: Focus): Reach {
    const needs = this.#needs;
    needs.at({ tag, attribute: expression.attribute?.qualified, text: expression.text });
    const reach = needs.follow(expression.syntax, focus);
    const use = useOf(tag, expression);
    if (use === 'kept') return this.#keep(tag, reach);
    if (use === 'moved' && reach.nodes <= 0) needs.needsTree('to change the content of an ancestor');
    if (use !== 'tested') needs.readContent(reach);
    return OUTSIDE;
  }

  #keep({ element }: Tag, reach: Reach): Reach {
    const { properties, stored } = this.#needs;
    const name = element.attribute('name');
    // What is done with a node that outlives the rule is unknown, so it keeps its content.
    const escapes = (element.attribute('scope') ?? 'local') !== 'local' || name?.includes('{');
    if (escapes && reach.nodes === 0) this.#needs.readContent(reach);
    if (name === undefined) return reach;
    if (escapes) stored.set(name, join(stored.get(name) ?? OUTSIDE, reach));
    const before = properties.get(name) ?? OUTSIDE;
    properties.set(name, join(before, reach));
    this.hasGrown ||= !isSame(before, join(before, reach));
    return reach;
  }
}

/** Whether the current object after this tag, which has an unnamed result, can only be that result. */
function surelySets(tag: Tag): boolean {
  const mayBeSkipped = isGuarded(tag) || tag.children.some(({ definition }) => definition?.recovers);
  return !mayBeSkipped && isXcl(tag.name, 'set', 'parse', 'document');
}

/** Whether it has a foreign attribute, such as `xcl:if`. */
export function isGuarded({ element }: Tag): boolean {
  return element.attributes.some(({ name }) => name.uri !== '');
}

/** What a tag does with the nodes that an expression gives. */
function useOf(tag: Tag, { attribute, text }: TagExpression): 'read' | 'tested' | 'kept' | 'moved' {
  const written = attribute && tag.element.attribute(attribute.local, attribute.uri);
  const isAlone = written?.startsWith('{') && written.endsWith('}') && written.slice(1, -1).trim() === text;
  if (!attribute || !isAlone) return 'read';
  const key = attribute.qualified;
  if (isXcl(attribute, 'if') || tag.definition?.attributes?.[key]?.type.name === 'test') return 'tested';
  if (key === 'referent' && isXcl(tag.name, 'remove', 'replace', 'insert-before', 'insert-after')) return 'moved';
  if (key === 'select' && isXcl(tag.name, 'for-each')) return 'kept';
  const isParamOfLogic = isXcl(tag.name, 'param') && tag.parent && isXcl(tag.parent.name, 'call', 'logic');
  return key === 'value' && (isParamOfLogic || isXcl(tag.name, 'set')) ? 'kept' : 'read';
}
