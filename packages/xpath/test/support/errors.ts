import { ActiveTagsError } from '@active-tags/xml';
import { expect } from 'vitest';

/** The error that `run` throws, which must be ours. */
export function errorOf(run: () => unknown): ActiveTagsError {
  try {
    run();
  } catch (error) {
    expect(error).toBeInstanceOf(ActiveTagsError);
    return error as ActiveTagsError;
  }
  throw new Error('Nothing was thrown');
}
