import {
  ActiveTagsError,
  arg,
  defineFunction,
  defineTag,
  type FunctionDefinition,
  isNodeSet,
  markAsSequence,
  objectNode,
  type TagDefinition,
} from '@active-tags/core';
import { NO_NAME } from '@active-tags/xml';
import { readWhole } from '../bytes.ts';
import { maxDepthOf, readable, requireSourceOrText, sourceOf } from '../reading.ts';
import { GuessingDecoder } from '../text/decoder.ts';
import { parseJson } from './parse.ts';
import { fromNodeSet } from './structure.ts';
import { toJson } from './write.ts';

export const parseJsonTag: TagDefinition = defineTag({
  summary: 'Reads JSON, and loses no digit.',
  description:
    'The keys of an object are child elements, in their order. An array under a key repeats that element; ' +
    'any other array has children named `item`. Null is an empty element.',
  example: '<xcl:parse-json name="order" source="order.json"/>',
  attributes: {
    ...readable,
    lines: arg.boolean('Reads JSON Lines: any number of values, as an array.').default(false),
  },
  result: 'The value, as an object.',
  waits: true,
  compile(tag) {
    requireSourceOrText(tag);
    return async (args, context) => {
      const input = await sourceOf(args, context).open();
      const { uri } = input;
      const decoder = new GuessingDecoder({ uri, encoding: args.encoding ?? input.encoding });
      const text = decoder.write(await readWhole(input, context.run.signal)) + decoder.end();
      const warn = (warning: ActiveTagsError): void => context.run.warn(Object.assign(warning, { place: tag.place }));
      const value = parseJson(text, { uri, maxDepth: maxDepthOf(context), hasLines: args.lines, warn });
      return objectNode({ kind: 'document', name: NO_NAME, value });
    };
  },
});

function checkIndent(indent: number): number {
  if (Number.isInteger(indent) && indent >= 0 && indent <= 10) return indent;
  throw new ActiveTagsError('core:argument', `The indent is a number of spaces from 0 to 10, not ${indent}.`);
}

export const json: FunctionDefinition = defineFunction({
  summary:
    'Any value as JSON text. A composite, a row or an element is an object; a sequence, or several nodes, an array; ' +
    'and an empty node-set is null.',
  example: 'xcl:json($order, 2)',
  parameters: {
    value: arg.value('What to write.'),
    indent: arg.number('The spaces for each level; with 0, all is on one line.').map(checkIndent).default(0),
  },
  returns: 'string',
  run: ({ value, indent }) => toJson(isNodeSet(value) ? fromNodeSet(value) : value, indent),
});

export const array: FunctionDefinition = defineFunction({
  summary: 'The same nodes as a sequence, which `xcl:json` writes as an array even when there is one node, or none.',
  example: 'xcl:json(xcl:array($shop/book[@year > 2000]))',
  parameters: { items: arg.nodes('The items.') },
  returns: 'nodes',
  run: ({ items }) => markAsSequence([...items]),
});
