import { ActiveTagsError, type Place } from '@active-tags/xml';
import { Jump } from '../flow/combinators.ts';
import type { Context } from './context.ts';

const LONGEST_TRACE = 100;

/** Whatever was thrown, as the one error type. */
export function toError(thrown: unknown): ActiveTagsError {
  if (thrown instanceof ActiveTagsError) return thrown;
  if (isStackOverflow(thrown)) {
    return new ActiveTagsError('core:recursion', 'Calls are nested too deep. Is the recursion endless?');
  }
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  if (message === 'Invalid string length' || message.startsWith('Cannot create a string longer')) {
    return new ActiveTagsError(
      'core:too-long',
      'This text is longer than the 500 million characters that a string can hold.',
    );
  }
  return new ActiveTagsError('core:failed', message, { cause: thrown });
}

/** A regular expression that is first used on a full stack fails with a SyntaxError, so none is used here. */
function isStackOverflow(thrown: unknown): boolean {
  if (!(thrown instanceof RangeError || thrown instanceof SyntaxError)) return false;
  return thrown.message.includes('call stack') || thrown.message.endsWith('Stack overflow');
}

/** Jumps and cancellation pass through tags and fallbacks untouched. */
export function isInterruption(thrown: unknown, { run: { signal } }: Context): boolean {
  return thrown instanceof Jump || (signal?.aborted === true && thrown === signal.reason);
}

/** Adds to an error the tag that it is passing through. A root has no label, since every error passes it. */
export function locate(thrown: unknown, label: string | undefined, place: Place): ActiveTagsError {
  const error = toError(thrown);
  if (place.line === undefined) return error;
  // What a sheet built or computed, such as a stylesheet, has no place of its own.
  if (error.place?.line === undefined) error.place = place;
  if (label && error.trace.length < LONGEST_TRACE) error.trace.push({ label, place });
  return error;
}
