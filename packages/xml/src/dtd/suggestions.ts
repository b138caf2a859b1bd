import { didYouMean } from '../model/suggest.ts';

/** A suggestion compares a name with all the others, so a document full of errors gets only so many. */
const MOST_SUGGESTIONS = 100;

export class Suggestions {
  #left = MOST_SUGGESTIONS;

  /** As `didYouMean`. */
  for(name: string, candidates: () => Iterable<string>): string {
    return this.#left-- > 0 ? didYouMean(name, candidates()) : '';
  }
}
