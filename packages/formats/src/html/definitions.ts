import { defineTag, type TagDefinition } from '@active-tags/core';
import { readWhole } from '../bytes.ts';
import { maxDepthOf, readable, requireSourceOrText, sourceOf } from '../reading.ts';

export const parseHtmlTag: TagDefinition = defineTag({
  summary: 'Reads HTML as a browser does, with HTML elements in no namespace.',
  description: 'SVG and MathML keep their namespaces. A name that XML forbids is mended with `_`.',
  example: '<xcl:parse-html name="page" source="index.html"/>',
  attributes: { ...readable },
  result: 'The document.',
  waits: true,
  compile(tag) {
    requireSourceOrText(tag);
    return async (args, context) => {
      const { parseHtml } = await import('./parse.ts');
      const input = await sourceOf(args, context).open();
      const bytes = await readWhole(input, context.run.signal);
      return parseHtml(bytes, input, { encoding: args.encoding, maxDepth: maxDepthOf(context) });
    };
  },
});
