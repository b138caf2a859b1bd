import type { Awaitable, Context, DocumentStream, Param, Source } from '@active-tags/core';

/** What `xcl:filter` gives to the filter that it uses. */
export interface Application {
  readonly source: Source;
  readonly params: readonly Param[];
  readonly normalize: boolean | undefined;
}

/** What `xcl:parse-filter` gives. It can be used many times, at once too. */
export class Filter {
  /** Fixes what the filter does. Nothing is read until the stream is consumed. */
  readonly apply: (application: Application, context: Context) => Awaitable<DocumentStream>;
  readonly #label: string;

  constructor(label: string, apply: Filter['apply']) {
    this.#label = label;
    this.apply = apply;
  }

  toString(): string {
    return this.#label;
  }
}
