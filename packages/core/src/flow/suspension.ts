/** A result that is either there or still to come. Code that need not wait returns it directly, and makes no promise. */
export type Awaitable<T> = T | PromiseLike<T>;

/** Whether a result is still to come. */
export function isPending<T>(outcome: Awaitable<T>): outcome is PromiseLike<T> {
  return typeof outcome === 'object' && outcome !== null && typeof (outcome as PromiseLike<T>).then === 'function';
}

/**
 * A promise whose continuations run at once, inside `resume`. A tag returns one to pause until an event that its
 * module sees synchronously, such as the end of an element in a stream.
 */
export class Suspension<T = void> implements PromiseLike<T> {
  #state: 'pending' | 'resumed' | 'failed' = 'pending';
  #result: unknown;
  #continuation: (() => void) | undefined;

  resume(value: T): void {
    this.#settle('resumed', value);
  }

  fail(error: unknown): void {
    this.#settle('failed', error);
  }

  // biome-ignore lint/suspicious/noThenProperty: it stands in for a promise, so `await` must work on it
  then<A = T, B = never>(
    onResumed?: ((value: T) => Awaitable<A>) | null,
    onFailed?: ((error: unknown) => Awaitable<B>) | null,
  ): Suspension<A | B> {
    const next = new Suspension<A | B>();
    const proceed = (): void => {
      const callback = this.#state === 'resumed' ? onResumed : onFailed;
      if (callback) next.#follow(callback, this.#result as T);
      else next.#settle(this.#state, this.#result);
    };
    const earlier = this.#continuation;
    if (this.#state !== 'pending') proceed();
    else if (!earlier) this.#continuation = proceed;
    else {
      this.#continuation = () => {
        earlier();
        proceed();
      };
    }
    return next;
  }

  #follow<Input>(callback: (input: Input) => Awaitable<T>, input: Input): void {
    let outcome: Awaitable<T>;
    try {
      outcome = callback(input);
    } catch (error) {
      this.fail(error);
      return;
    }
    if (!isPending(outcome)) this.resume(outcome);
    else {
      outcome.then(
        (value) => this.resume(value),
        (error) => this.fail(error),
      );
    }
  }

  #settle(state: 'pending' | 'resumed' | 'failed', result: unknown): void {
    if (this.#state !== 'pending') return;
    this.#state = state;
    this.#result = result;
    const continuation = this.#continuation;
    this.#continuation = undefined;
    continuation?.();
  }
}
