import { ActiveTagsError, type Limits } from '@active-tags/xml';

/** What opening a resource counts for, in characters. */
const INCLUSION_SIZE = 2000;
const MAX_NESTING = 200;

/** Refuses inclusions that multiply, under the limits that hold for entities. */
export class Budget {
  readonly #maxSize: number;
  readonly #maxRatio: number;
  readonly #seen = new Set<string>();
  /** The characters of all that was included, and of what was included for the first time. */
  #total = 0;
  #distinct = 0;

  constructor({ maxEntityExpansion = 8_000_000, maxEntityRatio = 100 }: Limits) {
    this.#maxSize = maxEntityExpansion;
    this.#maxRatio = maxEntityRatio;
  }

  /** Admits one more inclusion of a resource, and gives the function that counts what it holds. */
  admit(key: string, nesting: number): (size: number) => void {
    if (nesting > MAX_NESTING) {
      throw new ActiveTagsError('xml:limit', `Includes are nested more than ${MAX_NESTING} deep. Is there a loop?`);
    }
    if (this.#total > this.#maxSize && this.#total > this.#maxRatio * this.#distinct) {
      const message =
        `Includes repeat the same content until it is over ${this.#maxRatio} times as large. ` +
        'If that is meant, raise the limit maxEntityExpansion or maxEntityRatio.';
      throw new ActiveTagsError('xml:limit', message);
    }
    const isNew = !this.#seen.has(key);
    this.#seen.add(key);
    this.#total += INCLUSION_SIZE;
    return (size) => {
      this.#total += size;
      if (isNew) this.#distinct += size;
    };
  }
}
