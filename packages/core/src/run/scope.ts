import type { Value } from '@active-tags/xpath';
import { after, guard, repeat } from '../flow/combinators.ts';
import type { Awaitable } from '../flow/suspension.ts';
import { toValue } from '../values/convert.ts';
import type { Slot } from './slot.ts';

/** `local` lasts for one call, `global` for one run, and `shared` for all the runs of a sheet. */
export type ScopeName = 'local' | 'global' | 'shared';

/** Properties, and what must be released when they go. */
export class Scope {
  readonly #outer: Scope | undefined;
  // Made on demand: a filter makes a scope for each rule that it runs.
  #entries: Map<string | Slot<unknown>, unknown> | undefined;
  #cleanups: ((wasCutShort: boolean) => Awaitable<unknown>)[] | undefined;

  constructor(outer?: Scope) {
    this.#outer = outer;
  }

  /** A property of this scope or of one around it. */
  get(name: string): Value | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.#outer) {
      const value = scope.#entries?.get(name);
      if (value !== undefined) return value as Value;
    }
    return undefined;
  }

  /** `value` may be any JavaScript value. */
  set(name: string, value: unknown): void {
    this.#entries ??= new Map();
    this.#entries.set(name, toValue(value));
  }

  /** A module's own data for this scope, made on first use. */
  keep<T>(slot: Slot<T>, create: () => T): T {
    this.#entries ??= new Map();
    if (!this.#entries.has(slot)) this.#entries.set(slot, create());
    return this.#entries.get(slot) as T;
  }

  /** Registers work for the end of the scope, even by an error or a jump. The last registered runs first. */
  onClose(cleanup: (wasCutShort: boolean) => Awaitable<unknown>): void {
    this.#cleanups ??= [];
    this.#cleanups.push(cleanup);
  }

  /** @internal */
  close(wasCutShort = false): Awaitable<unknown> {
    const cleanups = this.#cleanups;
    if (!cleanups) return undefined;
    let failure: { error: unknown } | undefined;
    const turn = (): Awaitable<boolean> => {
      const cleanup = cleanups.pop();
      if (!cleanup) return false;
      return after(
        guard(
          () => cleanup(wasCutShort),
          (error) => {
            failure ??= { error };
          },
        ),
        () => true,
      );
    };
    return after(repeat(turn), () => {
      if (failure) throw failure.error;
    });
  }
}
