import { ActiveTagsError } from '@active-tags/core';
import pg from 'pg';
import { closedError, type Database, type DatabaseOptions, type Session, timeoutError } from './database.ts';
import { PostgresSession } from './postgres-session.ts';

/** A password with a bare `/`, `?` or `#` would be read as part of the host or database, which messages show. */
const WELL_ESCAPED = /^\w+:\/\/[^/?#]*(\/[^?#@]*)?(\?[^=#@]*(=[^#]*)?)?$/;

/** When logging in fails on this side, as it does without a password, pg leaves the socket open. */
class TidyClient extends pg.Client {
  override connect(): Promise<pg.Client>;
  override connect(callback: (error: Error) => void): void;
  override connect(callback?: (error: Error) => void): Promise<pg.Client> | undefined {
    if (!callback) return super.connect();
    super.connect((error: Error) => {
      if (error) this.connection.stream.destroy();
      callback(error);
    });
  }
}

export async function openPostgres(url: string, options: DatabaseOptions): Promise<Database> {
  const database = new Postgres(url, options);
  // A wrong URL is the fault of this tag, not of the first query.
  try {
    await (await database.acquire(options.signal)).release();
  } catch (error) {
    // Not awaited: a cancelled attempt to connect may still be under way.
    void database.close();
    throw error;
  }
  return database;
}

class Postgres implements Database {
  readonly dialect = 'postgres';
  readonly label: string;
  readonly #pool: pg.Pool;
  readonly #timeoutSeconds: number;
  readonly #sessions = new Set<PostgresSession>();
  /** A pool that ends never answers those in its queue. */
  readonly #waiting = new Set<() => void>();

  constructor(url: string, { poolSize, timeoutSeconds }: DatabaseOptions) {
    this.label = describe(url);
    this.#timeoutSeconds = timeoutSeconds;
    this.#pool = new pg.Pool({
      Client: TidyClient,
      connectionString: url,
      max: poolSize,
      connectionTimeoutMillis: timeoutSeconds * 1000,
      keepAlive: true,
      allowExitOnIdle: true,
      fallback_application_name: 'active-tags',
    });
    // The pool has already dropped an idle client that broke, but the event would end the process if nobody listened.
    this.#pool.on('error', () => {});
  }

  async acquire(signal: AbortSignal | undefined): Promise<Session> {
    signal?.throwIfAborted();
    const client = await new Promise<pg.PoolClient>((resolve, reject) => {
      /** False if the wait was already over. */
      const stopWaiting = (): boolean => {
        signal?.removeEventListener('abort', giveUp);
        return this.#waiting.delete(giveUp);
      };
      const giveUp = (): void => {
        stopWaiting();
        reject(signal?.aborted ? signal.reason : closedError(this.label));
      };
      signal?.addEventListener('abort', giveUp);
      this.#waiting.add(giveUp);
      this.#pool.connect((error, connected) => {
        if (!stopWaiting()) connected?.release();
        else if (connected) resolve(connected);
        else reject(this.#toError(error as Error));
      });
    });
    const session = new PostgresSession(client, this.label, () => this.#sessions.delete(session));
    this.#sessions.add(session);
    return session;
  }

  close(): Promise<void> {
    for (const giveUp of this.#waiting) giveUp();
    for (const session of this.#sessions) session.destroy(closedError(this.label));
    return this.#pool.end();
  }

  #toError(cause: Error): ActiveTagsError {
    if (this.#pool.ending) return closedError(this.label);
    if (cause.message === 'timeout exceeded when trying to connect') {
      return timeoutError(`All the sessions of the pool for ${this.label} were in use`, this.#timeoutSeconds);
    }
    const reason = explain(cause, this.#timeoutSeconds);
    return new ActiveTagsError('rdbms:connect', `Cannot connect to ${this.label}: ${reason}.`, { cause });
  }
}

function explain({ message, code }: NodeJS.ErrnoException, timeoutSeconds: number): string {
  if (code === 'ECONNREFUSED' || code === 'ENOENT') return 'no server listens there';
  if (code === 'ENOTFOUND') return 'the host is unknown';
  if (message.includes('connection timeout')) return `the server did not answer in ${timeoutSeconds} s`;
  if (message.includes('client password must be')) return 'it needs a password, in the URL or in PGPASSWORD';
  return message || String(code);
}

function describe(url: string): string {
  const malformed = new ActiveTagsError(
    'rdbms:url',
    'The URL is malformed. Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and in a password write %2F for "/", ' +
      '%3F for "?", %23 for "#" and %25 for "%".',
  );
  if (!WELL_ESCAPED.test(url)) throw malformed;
  try {
    // A client that never connects reads the URL and the PG… variables as the pool's will.
    const { database, host, port } = new pg.Client({ connectionString: url });
    return `the PostgreSQL database "${database}" at ${host}:${port}`;
  } catch (error) {
    if (error instanceof TypeError || error instanceof URIError) throw malformed;
    throw new ActiveTagsError('rdbms:url', `The options of the URL cannot be used: ${(error as Error).message}.`);
  }
}
