import { defineTag, type TagDefinition } from '@active-tags/core';
import { inStyle, style } from './style.ts';

export const document: TagDefinition = defineTag({
  summary: 'Builds a document.',
  description: 'The content of a stream runs, and reads its properties, when the stream is consumed.',
  attributes: { style },
  content: 'Its nodes.',
  result: 'The document.',
  builds: true,
  run(args, context, tag) {
    // The copy keeps the current object, which an unnamed result is about to replace.
    const here = context.with({});
    return inStyle(args.style, (handler) => here.send(tag.content, handler, tag.uri));
  },
});
