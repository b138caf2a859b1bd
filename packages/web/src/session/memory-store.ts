import type { Awaitable } from '@active-tags/core';
import { Locks } from './locks.ts';
import type { SessionStore } from './store.ts';

const DEFAULT_CAPACITY = 64 * 1024 * 1024;
/** About what the key, the entry and its place in the map take. */
const ENTRY_OVERHEAD = 256;

interface Entry {
  readonly key: string;
  /** Bytes of its own, since a string may keep a far larger one alive. */
  readonly record: Uint8Array;
  expires: number;
  older: Entry | undefined;
  newer: Entry | undefined;
}

/** Sessions in this process. When it is full, those that were used longest ago make room. */
export class MemoryStore implements SessionStore {
  readonly #entries = new Map<string, Entry>();
  readonly #locks = new Locks();
  readonly #capacity: number;
  #size = 0;
  #oldest: Entry | undefined;
  #newest: Entry | undefined;

  constructor(capacity: number = DEFAULT_CAPACITY) {
    this.#capacity = capacity;
  }

  read(key: string, seconds: number): string | undefined {
    const entry = this.#entries.get(key);
    if (!entry) return undefined;
    this.delete(key);
    if (entry.expires <= Date.now()) return undefined;
    this.#add(entry.key, entry.record, seconds);
    return new TextDecoder().decode(entry.record);
  }

  write(key: string, record: string, seconds: number): void {
    this.delete(key);
    this.#add(key, new TextEncoder().encode(record), seconds);
    const now = Date.now();
    while (this.#oldest && (this.#size > this.#capacity || this.#oldest.expires <= now)) this.delete(this.#oldest.key);
  }

  delete(key: string): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    this.#entries.delete(key);
    this.#size -= entry.record.length + ENTRY_OVERHEAD;
    if (entry.older) entry.older.newer = entry.newer;
    else this.#oldest = entry.newer;
    if (entry.newer) entry.newer.older = entry.older;
    else this.#newest = entry.older;
  }

  lock(key: string): Awaitable<() => void> {
    return this.#locks.lock(key);
  }

  #add(key: string, record: Uint8Array, seconds: number): void {
    const entry = { key, record, expires: Date.now() + seconds * 1000, older: this.#newest, newer: undefined };
    if (this.#newest) this.#newest.newer = entry;
    this.#oldest ??= entry;
    this.#newest = entry;
    this.#entries.set(key, entry);
    this.#size += record.length + ENTRY_OVERHEAD;
  }
}
