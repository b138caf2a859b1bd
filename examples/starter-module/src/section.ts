import { ActiveTagsError, arg, defineFunction, defineTag } from '@active-tags/core';
import { wordsOf } from './words.ts';

function slugOf(title: string): string {
  const words = wordsOf(title);
  // The engine adds the place in the sheet.
  if (words.length === 0) throw new ActiveTagsError('words:no-words', `The title "${title}" holds no word.`);
  return words.join('-');
}

/** A function, for any expression. */
export const slug = defineFunction({
  summary: 'The words of a title in lower case, joined by hyphens.',
  example: "words:slug('Hello, World!')",
  parameters: { title: arg.string('Any text.') },
  returns: 'string',
  run: ({ title }) => slugOf(title),
});

/** A tag with content. It returns what running the content returns, since a tag in there may wait. */
export const section = defineTag({
  summary: 'Builds a `section` with a heading, and an `id` made from it.',
  example: '<words:section title="First steps"><p>…</p></words:section>',
  attributes: { title: arg.string('The heading.') },
  content: 'What follows the heading.',
  run: ({ title }, context, tag) =>
    context.addElement('section', { id: slugOf(title) }, () => {
      context.addElement('h2', {}, () => context.add(title));
      return tag.content(context);
    }),
});
