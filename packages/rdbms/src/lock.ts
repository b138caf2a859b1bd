import type { Awaitable } from '@active-tags/core';

export interface Patience {
  readonly signal: AbortSignal | undefined;
  readonly seconds: number;
  onTimeout(): Error;
}

/** Gives turns in the order they were asked for. A turn that is free makes no promise. */
export class Lock {
  #isHeld = false;
  readonly #waiting = new Set<() => void>();

  /** Without `patience`, it waits for as long as it takes. */
  acquire(patience?: Patience): Awaitable<void> {
    if (this.#isHeld) return this.#wait(patience);
    this.#isHeld = true;
  }

  release(): void {
    if (this.#waiting.size === 0) this.#isHeld = false;
    else this.#waiting.values().next().value?.();
  }

  #wait(patience: Patience | undefined): Promise<void> {
    const signal = patience?.signal;
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const leave = (settle: () => void): void => {
        this.#waiting.delete(onTurn);
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
        settle();
      };
      const onTurn = (): void => leave(resolve);
      const onAbort = (): void => leave(() => reject(signal?.reason));
      const timer = patience && setTimeout(leave, patience.seconds * 1000, () => reject(patience.onTimeout()));
      signal?.addEventListener('abort', onAbort);
      this.#waiting.add(onTurn);
    });
  }
}
