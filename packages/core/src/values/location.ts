import { ActiveTagsError, type Resolver } from '@active-tags/xml';
import { isNode } from './javascript.ts';

/** The URI that a string or a file object stands for. */
export function locationOf(held: unknown, resolver: Resolver, base: string | undefined): string {
  if (held instanceof URL) return held.href;
  const text = isNode(held) ? held.stringValue : typeof held === 'object' ? undefined : String(held ?? '');
  if (text === undefined) {
    throw new ActiveTagsError('core:argument', 'A location or a file is needed here, but this is another object.');
  }
  if (text === '') {
    throw new ActiveTagsError(
      'core:argument',
      'A location is needed here, but the value is empty. Is a property unset?',
    );
  }
  return resolver.locate(text, base);
}
