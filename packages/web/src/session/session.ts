import { randomBytes } from 'node:crypto';
import { ActiveTagsError, type Awaitable, after, guard } from '@active-tags/core';
import type { TreeNode } from '@active-tags/xml';
import { parseCookie } from 'cookie';
import type { Cookie } from '../language/exchange.ts';
import { emptySession, fromRecord, toRecord } from './record.ts';
import type { SessionStore } from './store.ts';

const ID_BYTES = 24;
const ID = /^[\w-]{32}$/;

export interface SessionSettings {
  readonly store: SessionStore;
  readonly cookie: string;
  readonly timeout: number;
}

export interface SessionOwner {
  readonly signal: AbortSignal;
  /** Fails once the response has begun. */
  setCookie(cookie: Cookie): void;
  report(error: ActiveTagsError): void;
}

/** One request's view of a session. Nothing is stored, and no cookie is set, until it holds something. */
export class Session {
  readonly #settings: SessionSettings;
  readonly #owner: SessionOwner;
  /** What the store had under the client's id. An id that it does not know is never adopted. */
  #stored: { readonly id: string; readonly record: string } | undefined;
  #newId: string | undefined;
  #failure: ActiveTagsError | undefined;
  #node: TreeNode | undefined;
  #revision = 0;
  #unlock: (() => void) | undefined;

  constructor(settings: SessionSettings, owner: SessionOwner) {
    this.#settings = settings;
    this.#owner = owner;
  }

  /** XPath cannot wait, so the record is fetched before the run. A failure surfaces only if the run needs it. */
  open(cookieHeader: string | undefined, takesTurn: boolean): Awaitable<unknown> {
    const { store, cookie, timeout } = this.#settings;
    const id = cookieHeader?.includes(cookie) ? parseCookie(cookieHeader)[cookie] : undefined;
    if (!id || !ID.test(id)) return undefined;
    const read = (unlock: (() => void) | undefined): Awaitable<void> => {
      this.#unlock = unlock;
      if (this.#owner.signal.aborted) return this.release();
      return after(store.read(this.#keyOf(id), timeout), (record) => {
        if (record !== undefined) this.#stored = { id, record };
      });
    };
    return guard(
      () => after(takesTurn ? store.lock(this.#keyOf(id)) : undefined, read),
      (cause) => {
        this.#failure = storeFailure(cause);
      },
    );
  }

  get isUsed(): boolean {
    return this.#node !== undefined;
  }

  get node(): TreeNode {
    if (this.#failure) throw this.#failure;
    if (!this.#node) {
      this.#node = this.#load();
      this.#revision = this.#node.revision;
    }
    return this.#node;
  }

  renew(): void {
    // A session that is not stored yet gets a new id anyway.
    if (this.node && this.#stored && this.#newId === undefined) this.#issueId();
  }

  /** The response is about to begin while the run goes on, so this is the last chance to set the cookie. */
  prepareForStream(mayChange: boolean): void {
    if (this.#failure || this.#newId !== undefined || !(mayChange || this.#isChanged)) return;
    // Reading may show that the record is unusable.
    if (this.node && !this.#stored) this.#issueId();
  }

  /** An emptied session is deleted. */
  save(): Awaitable<unknown> {
    const node = this.#node;
    if (!node || !(this.#isChanged || this.#newId)) return undefined;
    const { store, timeout } = this.#settings;
    const record = node.firstChild || node.attributes.length > 0 ? toRecord(node) : undefined;
    const oldId = this.#stored?.id;
    const id = record && (this.#newId ?? oldId ?? this.#issueId());
    const write = () => id && store.write(this.#keyOf(id), record, timeout);
    const deleteOld = () => oldId && oldId !== id && store.delete(this.#keyOf(oldId));
    return guard(
      () => after(write(), deleteOld),
      (cause) => {
        throw storeFailure(cause);
      },
    );
  }

  release(): void {
    this.#unlock?.();
    this.#unlock = undefined;
  }

  get #isChanged(): boolean {
    return this.#node !== undefined && this.#node.revision !== this.#revision;
  }

  #load(): TreeNode {
    try {
      if (this.#stored) return fromRecord(this.#stored.record);
    } catch (error) {
      this.#owner.report(error as ActiveTagsError);
      this.#stored = undefined;
    }
    return emptySession();
  }

  #issueId(): string {
    const id = randomBytes(ID_BYTES).toString('base64url');
    this.#owner.setCookie({ name: this.#settings.cookie, value: id, httpOnly: true, sameSite: 'lax' });
    this.#newId = id;
    return id;
  }

  /** With the cookie's name, so that applications which share a store can keep their sessions apart. */
  #keyOf(id: string): string {
    return `${this.#settings.cookie}:${id}`;
  }
}

function storeFailure(cause: unknown): ActiveTagsError {
  return new ActiveTagsError('web:session-store', `The session store failed: ${(cause as Error).message}.`, { cause });
}
