import { ActiveTagsError, arg, defineTag, guard, type Tag, type TagDefinition } from '@active-tags/core';
import { type Alternative, compileAlternatives } from '../analysis/pattern.ts';
import { Activation } from '../rules/activation.ts';
import { ruleSlot } from '../rules/rule-set.ts';

export const ruleTag: TagDefinition = defineTag({
  summary: 'Says what a filter does with the nodes that match a pattern.',
  description:
    'A rule that forwards nothing drops its node, and without xcl:apply-rules the children too. ' +
    'With a false xcl:if it does not apply, and the next rule that matches is tried.',
  example: `<xcl:rule pattern="customer">
  <xcl:forward><client of="{ ../@id }"><xcl:apply-rules/></client></xcl:forward>
</xcl:rule>`,
  attributes: {
    pattern: arg.text('An XSLT 1.0 pattern.'),
    priority: arg
      .number('The highest wins, and of equals the first. By default, that of the pattern in XSLT.')
      .constant()
      .optional(),
    normalize: arg
      .boolean("Whether to merge adjacent text among the node's children. By default, as the filter.")
      .optional(),
  },
  content: 'Any tags, with the node as the current object.',
  parents: ['filter'],
  builds: false,
  compile(tag, { pattern = '', priority }) {
    tag.set(ruleSlot, { tag, priority, alternatives: compileReporting(tag, pattern) });
    for (const literal of tag.children.filter(({ definition }) => !definition)) {
      literal.warn(
        'core:stray-literal',
        `A rule sends only what it forwards. Put <${literal.name.qualified}> in xcl:forward.`,
      );
    }
    const hasFallback = tag.children.some(({ definition }) => definition?.recovers);
    return ({ normalize }, context) => {
      const { host } = Activation.around(context);
      host.normalize(normalize);
      if (!hasFallback) return tag.content(context);
      // So that the fallback can tell where in the input it was.
      return guard(
        () => tag.content(context),
        (error) => {
          throw host.locate(error);
        },
      );
    };
  },
});

function compileReporting(tag: Tag, pattern: string): Alternative[] {
  try {
    return compileAlternatives(tag, pattern);
  } catch (error) {
    if (!(error instanceof ActiveTagsError)) throw error;
    const hint = pattern.trimStart().startsWith('{') ? ' A pattern is written without braces.' : '';
    tag.report(error.code, error.message + hint, 'pattern', error.offset ?? 0);
    return [];
  }
}
