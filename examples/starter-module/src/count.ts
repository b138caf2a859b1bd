import { arg, defineTag, type Node, objectNode } from '@active-tags/core';
import { wordsOf } from './words.ts';

/** A tag that waits: `run` is async. What it returns becomes the property given by `name`. */
export const count = defineTag({
  summary: 'Counts the words of a text file.',
  example: '<words:count name="tally" source="novel.txt" min-length="4"/>',
  attributes: {
    source: arg.source('The text.'),
    'min-length': arg.number('Shorter words are left out.').default(1),
  },
  result: 'A `tally` with `@total`, and a `word` child with `@count` for each word, the most frequent first.',
  async run({ source, 'min-length': minLength }) {
    const words = wordsOf(await source.text()).filter((word) => word.length >= minLength);
    return tallyOf(words);
  },
});

/** An object that XPath can cross. Its parts are computed only when an expression asks for them. */
function tallyOf(words: string[]): Node {
  return objectNode({
    name: 'tally',
    attributes: () => [{ name: 'total', value: words.length }],
    children() {
      const counts = new Map<string, number>();
      for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
      return [...counts]
        .sort((a, b) => b[1] - a[1])
        .map(([word, times]) => ({ name: 'word', value: word, attributes: () => [{ name: 'count', value: times }] }));
    },
  });
}
