import type { ServerResponse } from 'node:http';
import { ActiveTagsError, type Awaitable, isPending } from '@active-tags/core';

/** Why a run is cancelled when nobody wants the rest of its output. It is no fault, and is not logged. */
export class Unwanted extends Error {}

/** Cancels a run when its client leaves, or when it makes no progress. */
export class Supervisor {
  readonly signal: AbortSignal;
  readonly #controller: AbortController;
  readonly #spares: AbortController[];
  readonly #response: ServerResponse;
  readonly #seconds: number;
  #timer: NodeJS.Timeout | undefined;

  /** Making a signal costs as much as running a small mapping, so one that was never needed goes back to `spares`. */
  constructor(response: ServerResponse, seconds: number, spares: AbortController[]) {
    this.#controller = spares.pop() ?? new AbortController();
    this.signal = this.#controller.signal;
    this.#spares = spares;
    this.#response = response;
    this.#seconds = seconds;
  }

  noteProgress(): void {
    this.#timer?.refresh();
  }

  cancel(): void {
    this.#controller.abort(new Unwanted('The client does not want the rest of the response.'));
  }

  /** Fails as soon as the run is cancelled, even if the tag that it waits for takes no notice. */
  watch(run: Awaitable<unknown>): Awaitable<unknown> {
    const { signal } = this;
    if (!isPending(run)) {
      signal.throwIfAborted();
      if (this.#spares.length === 0) this.#spares.push(this.#controller);
      return undefined;
    }
    const cancel = (): void => this.cancel();
    const timeOut = (): void => {
      const message = `The mapping made no progress for ${this.#seconds} seconds, which is the server's time-out.`;
      this.#controller.abort(new ActiveTagsError('web:timeout', message));
    };
    this.#timer = setTimeout(timeOut, this.#seconds * 1000);
    this.#response.once('close', cancel);
    return new Promise((resolve, reject) => {
      run.then(resolve, reject);
      if (this.#response.destroyed) cancel();
      if (signal.aborted) reject(signal.reason);
      else signal.addEventListener('abort', () => reject(signal.reason));
    }).finally(() => {
      clearTimeout(this.#timer);
      this.#timer = undefined;
      this.#response.off('close', cancel);
    });
  }
}
