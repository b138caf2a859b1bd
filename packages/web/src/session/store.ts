import type { Awaitable } from '@active-tags/core';

/** Where sessions are kept. A record is opaque text, and expires when it has not been used for `seconds`. */
export interface SessionStore {
  /** Reading a record counts as using it. */
  read(key: string, seconds: number): Awaitable<string | undefined>;
  write(key: string, record: string, seconds: number): Awaitable<unknown>;
  delete(key: string): Awaitable<unknown>;
  /** Waits until nobody else holds the key, and gives the function that lets it go. */
  lock(key: string): Awaitable<() => void>;
  close?(): Awaitable<unknown>;
}
