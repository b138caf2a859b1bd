// What the three parsing tags have in common.
import { type Argument, arg, type Context, InputStream, type Source, type Tag } from '@active-tags/core';

export interface Readable {
  readonly source: Source | undefined;
  readonly text: string | undefined;
  readonly encoding: string | undefined;
}

export const readable: { readonly [K in keyof Readable]: Argument<Readable[K]> } = {
  source: arg.source('What to read.').optional(),
  text: arg.string('Instead of `source`: a string to parse.').optional(),
  encoding: arg.string('The encoding of an input without a byte-order mark; by default it is detected.').optional(),
};

export function requireSourceOrText(tag: Tag): void {
  if (['source', 'text'].filter((name) => tag.element.attribute(name) !== undefined).length === 1) return;
  tag.report('core:missing-attribute', `${tag.name.qualified} needs either "source" or "text".`);
}

export function sourceOf({ source, text = '' }: Readable, context: Context): Source {
  // The mark wins over any encoding that the text or the tag names.
  const marked = text.startsWith('\uFEFF') ? text : `\uFEFF${text}`;
  return source ?? context.source(new InputStream('text', () => ({ chunks: [new TextEncoder().encode(marked)] })));
}

export function maxDepthOf({ run }: Context): number {
  return run.limits.maxDepth ?? 10_000;
}
