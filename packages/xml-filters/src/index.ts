import { defineModule, type FilterDefinition, type Module } from '@active-tags/core';
import { XCL_NAMESPACE } from './names.ts';
import { readParams } from './params.ts';
import { channelTag } from './tags/channel.ts';
import { filterTag } from './tags/filter.ts';
import { applyRulesTag, forwardTag } from './tags/forward.ts';
import { parseFilterTag } from './tags/parse-filter.ts';
import { ruleTag } from './tags/rule.ts';
import { lines, tokens } from './text/filters.ts';

const xinclude: FilterDefinition = {
  summary: 'XInclude 1.0, with fallbacks, text, pointers, and the fix-up of base URIs and languages.',
  async run(source, handler, params, context) {
    readParams('XInclude', params, []);
    const { include } = await import('./xinclude/include.ts');
    await include(source, handler, context.run);
  },
};

const xmlFilters: Module = defineModule({
  namespace: XCL_NAMESPACE,
  prefix: 'xcl',
  summary: 'Filters: XPath rules on streams and trees, XInclude, and plain text as nodes.',
  tags: {
    'parse-filter': parseFilterTag,
    filter: filterTag,
    rule: ruleTag,
    forward: forwardTag,
    'apply-rules': applyRulesTag,
    channel: channelTag,
  },
  filters: {
    'http://www.w3.org/2001/XInclude': xinclude,
    lines,
    tokens,
    'res:org.inria.ns.reflex.xml.filter.helpers.LineReader': { ...lines, summary: 'The name of `lines` in RefleX.' },
    'res:org.inria.ns.reflex.xml.filter.helpers.Tokenizer': { ...tokens, summary: 'The name of `tokens` in RefleX.' },
  },
  errors: {
    filter: 'A filter, one of its params or one of its channels is not declared as it must be.',
    'unknown-channel': '`xcl:forward` names a channel that its filter does not have.',
    'outside-rule': '`xcl:forward` or `xcl:apply-rules` ran where no rule is running.',
    'applied-twice': 'A rule filtered the children of its node twice.',
    'not-streamable': 'Something asked for a part of a stream that was not kept, since no rule showed the need.',
    'holds-tree': 'A warning: an expression makes a filter hold a whole stream in memory.',
    'unused-filter': 'A warning: nothing consumed the stream of a filter, so it did not run.',
    include: 'An XInclude element is malformed, or what it names cannot stand in its place.',
    'include-loop': 'A document, or a part of one, includes itself.',
    'include-pointer': 'An XPointer is malformed or selects nothing, and there is no fallback.',
  },
});

export default xmlFilters;
