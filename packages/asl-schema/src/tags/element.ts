import { arg, defineTag, type TagDefinition } from '@active-tags/core';
import type { ElementMatcher } from '../model/rules.ts';
import { isDefinition } from '../schema/syntax.ts';
import { compileNameTest, MATCHER_CONTENT, REF_NS, withDetails } from './matcher.ts';
import { boundsOf, OCCURS, yielding } from './rule.ts';

const OF_DEFINITION = ['name', 'root'];
const OF_MATCHER = ['ref-elem', 'ref-ns', ...Object.keys(OCCURS)];

export const element: TagDefinition = defineTag({
  summary: 'Directly in a schema, defines an element. Anywhere else, matches a child element.',
  description:
    'A definition is a program, which runs for each element of its name with that element as the current object. ' +
    'A child that is matched is then checked by its own definition; under `ref-ns`, only if it has one.',
  attributes: {
    name: arg.string('The element to define. Without a prefix, it is in the target namespace.').constant().optional(),
    root: arg.choice(['always', 'maybe', 'never'], 'Whether the element is the root.').constant().default('maybe'),
    'ref-elem': arg.string('The element to match.').optional(),
    'ref-ns': REF_NS,
    ...OCCURS,
  },
  content: `In a definition: attributes, steps, assertions and any tags that compute them. In a matcher: ${MATCHER_CONTENT}`,
  compile(tag) {
    const defines = isDefinition(tag);
    const stray = (defines ? OF_MATCHER : OF_DEFINITION).find((name) => tag.element.attribute(name) !== undefined);
    if (stray) {
      const role = defines ? 'defines an element' : 'matches an element, which is defined directly in the schema';
      tag.report('asl:schema', `Here ${tag.name.qualified} ${role}, so it takes no "${stray}".`, stray);
    } else if (defines && tag.element.attribute('name') === undefined) {
      tag.report('core:missing-attribute', 'The definition of an element needs the attribute "name".');
    }
    if (defines || stray) return (_, context) => tag.content(context);
    const nameTestOf = compileNameTest(tag, 'ref-elem');
    return yielding(tag, (args, context) => {
      const { name, wildcard } = nameTestOf(args['ref-elem'], args['ref-ns'], context);
      const { min, max } = boundsOf(args, tag, context);
      return withDetails<ElementMatcher>(tag, context, (details) => ({
        kind: 'element',
        min,
        max,
        name,
        wildcard,
        ...details,
      }));
    });
  },
});
