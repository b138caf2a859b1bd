import { arg, defineTag, type Tag, type TagDefinition } from '@active-tags/core';
import { Refusal } from '../datatypes/datatype.ts';
import { Item } from '../model/candidate.ts';
import { judge } from '../model/condition.ts';
import type { AttributeMatcher, Condition } from '../model/rules.ts';
import { quote } from '../model/wording.ts';
import { schemaError } from '../schema/names.ts';
import { CONDITION, compileNameTest, conditionOf, MATCHER_CONTENT, REF_NS, withDetails } from './matcher.ts';
import { boundsOf, computing, OCCURS, yielding } from './rule.ts';

export const attribute: TagDefinition = defineTag({
  summary: 'Matches an attribute, which is required unless it has a default or `min-occurs="0"`.',
  attributes: {
    name: arg.string('The attribute to match. Without a prefix, it is in no namespace.').optional(),
    'ref-ns': REF_NS,
    ...CONDITION,
    default: arg.string('Its value when it is absent.').optional(),
    ...OCCURS,
  },
  content: MATCHER_CONTENT,
  compile(tag) {
    const nameTestOf = compileNameTest(tag, 'name');
    if (['default', 'ref-ns'].every((name) => tag.element.attribute(name) !== undefined)) {
      tag.report('asl:schema', 'Only an attribute with a "name" can have a default.', 'default');
    }
    return yielding(tag, (args, context) => {
      const condition = conditionOf(args, tag, context);
      const defaultValue = computing(tag, context, () => checkDefault(args.default, condition, tag));
      const { min, max } = boundsOf(args, tag, context);
      const own = { ...nameTestOf(args.name, args['ref-ns'], context), ...condition, defaultValue };
      const bounds = { min: args.default === undefined ? min : 0, max };
      return withDetails<AttributeMatcher>(tag, context, (details) => ({
        kind: 'attribute',
        ...bounds,
        ...own,
        ...details,
      }));
    });
  },
});

/** A computed type judges the default later, for each element that takes it. */
function checkDefault(text: string | undefined, condition: Condition, { element }: Tag): string | undefined {
  if (text === undefined || condition.type?.isComputed) return text;
  const item = new Item();
  const value = judge(condition, text, {
    namespaces: element.namespaces,
    need: (key, compute) => item.need(key, compute),
  });
  if (value instanceof Refusal) throw schemaError(`The default is ${quote(text)}, but it must be ${value.expected}.`);
  return text;
}
