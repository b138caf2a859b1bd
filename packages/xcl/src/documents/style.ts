import { type Argument, type Awaitable, after, arg, DocumentStream } from '@active-tags/core';
import { type Handler, TreeBuilder, type TreeDocument } from '@active-tags/xml';

export const style: Argument<'tree' | 'stream'> = arg
  .choice(['tree', 'stream'], 'A tree is held in memory. A stream is produced as it is consumed, once.')
  .default('tree');

/** The document that `produce` sends: built now, or left for whoever consumes it. */
export function inStyle(
  chosen: 'tree' | 'stream',
  produce: (handler: Handler) => Awaitable<unknown>,
): Awaitable<TreeDocument | DocumentStream> {
  if (chosen === 'stream') return new DocumentStream(produce);
  const builder = new TreeBuilder();
  return after(produce(builder), () => builder.document);
}
