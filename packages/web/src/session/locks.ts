import type { Awaitable } from '@active-tags/core';

/** Lets those who want a key take turns, in the order that they came. */
export class Locks {
  readonly #waiting = new Map<string, (() => void)[]>();

  lock(key: string): Awaitable<() => void> {
    const unlock = (): void => {
      const next = this.#waiting.get(key)?.shift();
      if (next) next();
      else this.#waiting.delete(key);
    };
    const waiting = this.#waiting.get(key);
    if (waiting) return new Promise((resolve) => waiting.push(() => resolve(unlock)));
    this.#waiting.set(key, []);
    return unlock;
  }
}
