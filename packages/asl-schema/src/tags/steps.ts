import { type Awaitable, after, type Context, defineTag, each, type Tag, type TagDefinition } from '@active-tags/core';
import { type Bounds, isAttributeRule, isParticle, type Order, type Part } from '../model/rules.ts';
import { collect, stageOf } from '../model/stage.ts';
import { schemaError } from '../schema/names.ts';
import { is, isConstant, isMatcher, isStep, reaches } from '../schema/syntax.ts';
import { boundsOf, checkBounds, checkPlace, OCCURS, type Occurs, yielding } from './rule.ts';

function defineStep(order: Order, summary: string): TagDefinition {
  return defineTag({
    summary,
    attributes: OCCURS,
    content: 'Matchers, nested steps, and any tags that compute them.',
    compile(tag) {
      checkPlace(tag);
      checkBounds(tag);
      let deferred: readonly Tag[] | undefined;
      return yielding(tag, (args: Occurs, context) => {
        const bounds = boundsOf(args, tag, context);
        deferred ??= order === 'select' ? [] : findDeferred(tag);
        const defers = deferred.length > 0 && stageOf(context).mayDefer;
        const content = defers ? collectDeferring(tag, deferred, order, context) : collect(tag.content, context);
        return after(content, (parts) => toRules(order, bounds, parts));
      });
    },
  });
}

/** The nested steps that start only when matching reaches them, and so see what earlier interims have set. */
function findDeferred({ children }: Tag): Tag[] {
  // Any other tag could change a property that a nested step reads before that step starts.
  if (!children.every((child) => isStep(child) || isMatcher(child) || is(child, 'use', 'assert'))) return [];
  return children.filter((child) => isStep(child) && !isConstant(child) && !reaches(child, 'attribute'));
}

function collectDeferring(tag: Tag, deferred: readonly Tag[], order: Order, context: Context): Awaitable<Part[]> {
  const defer = (child: Tag, inner: Context): unknown =>
    stageOf(inner).parts?.push({
      kind: 'group',
      order,
      min: 1,
      max: 1,
      particles: () => after(collect(child.step, context, true), (parts) => parts.filter(isParticle)),
    });
  return collect(
    (inner) => each(tag.children, (child) => (deferred.includes(child) ? defer(child, inner) : child.step(inner))),
    context,
  );
}

/** Attributes have no place among the children, so they make a rule of their own. */
function toRules(order: Order, { min, max }: Bounds, parts: readonly Part[]): Part[] {
  const [particles, rules] = [parts.filter(isParticle), parts.filter(isAttributeRule)];
  if (parts.length === 0 && order === 'choice') return [];
  const group: Part = { kind: 'group', order, min, max, particles };
  if (rules.length === 0) return [group];
  const attributes: Part = { kind: 'attributes', order, min, max, rules };
  if (particles.length === 0) return [attributes];
  if (order !== 'choice' && min > 0) return [attributes, group];
  throw schemaError(
    'A choice or an optional step cannot hold both attributes and content. Decide with xcl:if instead.',
  );
}

export const sequence: TagDefinition = defineStep('sequence', 'A step whose matchers match in order.');
export const choice: TagDefinition = defineStep('choice', 'A step in which one of the matchers matches.');
export const select: TagDefinition = defineStep('select', 'A step whose matchers match in any order.');
