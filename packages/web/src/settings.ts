import type { IncomingMessage } from 'node:http';
import { ActiveTagsError, type Engine, formatError } from '@active-tags/core';
import { MemoryStore } from './session/memory-store.ts';
import type { SessionSettings } from './session/session.ts';
import type { SessionStore } from './session/store.ts';

/** What to serve, and within which limits. */
export interface ApplicationOptions {
  /** It needs the modules `web` and `io`, and those that the sheet uses. */
  readonly engine: Engine;
  /** The path of the web root. */
  readonly root: string;
  /** The path of the sheet: by default `WEB-INF/active-sheet.web`, or the only `.web` file there. */
  readonly sheet?: string | undefined;
  /** The most bytes that a request body may have: 10 MiB. */
  readonly bodyLimit?: number | undefined;
  /** For how many seconds a mapping may make no progress: 60. */
  readonly timeout?: number | undefined;
  /** A `redis://` or `rediss://` URL, or a store of your own. By default, sessions are kept in memory. */
  readonly sessionStore?: string | SessionStore | undefined;
  /** After how many seconds without a request a session ends: 1800. */
  readonly sessionTimeout?: number | undefined;
  /** The name of the session's cookie: `session`. */
  readonly sessionCookie?: string | undefined;
  /** For development: while an edited stylesheet does not compile, warn and use its last good version. */
  readonly keepLastGood?: boolean | undefined;
  /** Told of each error that is not the client's fault. By default it is printed on standard error. */
  readonly onError?: ((error: ActiveTagsError, request?: IncomingMessage) => void) | undefined;
  /** Told of each warning about the sheet. By default it is printed on standard error. */
  readonly onWarning?: ((warning: ActiveTagsError) => void) | undefined;
  /** Told the URI of all that is read while the sheet is compiled and initialised: what `reload` would read anew. */
  readonly onRead?: ((uri: string) => void) | undefined;
}

/** What the requests of an application have in common: mostly its options, with their defaults. */
export interface Settings {
  readonly bodyLimit: number;
  readonly timeout: number;
  readonly session: SessionSettings;
  readonly keepLastGood: boolean;
  readonly spareControllers: AbortController[];
  onError(error: ActiveTagsError, request?: IncomingMessage): void;
}

const DEFAULT_BODY_LIMIT = 10 * 1024 * 1024;
const DEFAULT_SESSION_TIMEOUT = 1800;
const DEFAULT_TIMEOUT = 60;
/** A timer set for longer than 24 days fires at once. */
const MAX_TIMEOUT = 1_000_000;

export function timeoutOf({ timeout = DEFAULT_TIMEOUT }: ApplicationOptions): number {
  return Math.min(positive('timeout', timeout), MAX_TIMEOUT);
}

export async function openSettings(options: ApplicationOptions): Promise<Settings> {
  const { bodyLimit = DEFAULT_BODY_LIMIT, sessionTimeout = DEFAULT_SESSION_TIMEOUT } = options;
  const { sessionCookie: cookie = 'session', onError = printError } = options;
  if (!/^[\w.-]+$/.test(cookie)) throw badOption(`"${cookie}" cannot be the name of the session's cookie.`);
  return {
    bodyLimit: positive('bodyLimit', bodyLimit),
    timeout: timeoutOf(options),
    session: { cookie, timeout: positive('sessionTimeout', sessionTimeout), store: await openStore(options) },
    keepLastGood: options.keepLastGood ?? false,
    spareControllers: [],
    onError,
  };
}

async function openStore({ sessionStore }: ApplicationOptions): Promise<SessionStore> {
  if (typeof sessionStore !== 'string') return sessionStore ?? new MemoryStore();
  // The text is not shown: it may hold a password.
  if (!/^rediss?:\/\//.test(sessionStore) || !URL.canParse(sessionStore)) {
    throw badOption('The session store must be a URL such as redis://127.0.0.1:6379.');
  }
  const { connectRedisStore } = await import('./session/redis-store.ts');
  return connectRedisStore(sessionStore);
}

export function printError(error: ActiveTagsError, request?: IncomingMessage): void {
  console.error(
    '%s',
    `${request ? `${request.method} ${JSON.stringify(request.url)} failed:\n` : ''}${formatError(error)}`,
  );
}

export function printWarning(warning: ActiveTagsError): void {
  console.error('%s', formatError(warning, { isWarning: true }));
}

function positive(name: string, value: number): number {
  if (value > 0 && Number.isFinite(value)) return value;
  throw badOption(`The option ${name} must be a number above 0, not ${value}.`);
}

function badOption(message: string): ActiveTagsError {
  return new ActiveTagsError('web:cannot-start', message);
}
