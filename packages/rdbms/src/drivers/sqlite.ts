// The binding has the interface of node:sqlite, which Node 20 lacks. It uses SQLite's own file locks, so it works
// beside other programs, and a killed process leaves only a journal, which the next reader rolls back.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ActiveTagsError, type Awaitable, after } from '@active-tags/core';
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';
import { Lock } from '../lock.ts';
import { Bytes, fromInteger, type SqlParam, type Table } from '../values.ts';
import {
  type Command,
  closedError,
  type Database,
  type DatabaseOptions,
  type Session,
  timeoutError,
} from './database.ts';

const LONGEST_PAUSE_MILLISECONDS = 50;
const CHANGING_VERBS: readonly unknown[] = ['insert', 'update', 'delete', 'replace', 'with'];

interface Prepared {
  readonly statement: StatementSyncInstance;
  readonly givesRows: boolean;
}

// The binding gives no result code for a statement that returns rows, so the messages have to tell.
const isBusy = (error: unknown): boolean => (error as Error).message === 'database is locked';
const isConstraint = ({ errcode = 0, message }: Error & { errcode?: number }): boolean =>
  (errcode & 0xff) === 19 || message.includes('constraint failed');

export function openSqlite(uri: string | undefined, { timeoutSeconds }: DatabaseOptions): Database {
  const path = uri === undefined ? ':memory:' : fileURLToPath(uri);
  const label = `the SQLite database ${uri === undefined ? 'in memory' : path}`;
  let handle: DatabaseSyncInstance | undefined;
  try {
    if (uri !== undefined) mkdirSync(dirname(path), { recursive: true });
    handle = new DatabaseSync(path);
    // SQLite reads nothing until it is asked, and would blame the first query for a file that is no database.
    handle.exec('pragma schema_version');
  } catch (cause) {
    if (!handle || !isBusy(cause)) {
      handle?.close();
      const reason = (cause as Error).message.replace(/^Failed to open database: /, '');
      throw new ActiveTagsError('rdbms:connect', `Cannot open ${label}: ${reason}.`, { cause });
    }
  }
  return new Sqlite(handle, label, timeoutSeconds);
}

/** A database that is its own only session, which runs take turns to hold. */
class Sqlite implements Database, Session {
  readonly dialect = 'sqlite';
  readonly label: string;
  readonly #handle: DatabaseSyncInstance;
  readonly #timeoutSeconds: number;
  readonly #lock = new Lock();
  /** Queries are constant text, so the sheets bound its size. */
  readonly #prepared = new Map<string, Prepared>();
  #isClosed = false;

  constructor(handle: DatabaseSyncInstance, label: string, timeoutSeconds: number) {
    this.#handle = handle;
    this.label = label;
    this.#timeoutSeconds = timeoutSeconds;
  }

  get hasKeptTransaction(): boolean {
    return !this.#isClosed && this.#handle.isTransaction;
  }

  acquire(signal: AbortSignal | undefined): Awaitable<Session> {
    const seconds = this.#timeoutSeconds;
    const onTimeout = (): Error => timeoutError(`Another run's transaction kept ${this.label}`, seconds);
    return after(this.#lock.acquire({ signal, seconds, onTimeout }), () => this);
  }

  release(): void {
    try {
      this.#rollBack();
    } finally {
      this.#lock.release();
    }
  }

  close(): void {
    // The binding keeps the file open, and so any lock on it, until its statements are collected.
    this.#rollBack();
    this.#isClosed = true;
    this.#prepared.clear();
    this.#handle.close();
  }

  /** A transaction that took the write lock later could find that it has to give up. */
  begin(signal: AbortSignal | undefined): Awaitable<unknown> {
    return this.update({ sql: 'begin immediate', signal });
  }

  select({ sql, params = [], signal }: Command): Awaitable<Table> {
    return this.#patiently(signal, () => {
      const { statement } = this.#prepare(sql);
      const rows = statement.all(...params.map(toSqlite)) as unknown[][];
      // Asked each time, since `select *` follows its table.
      const columns = rows.length === 0 ? [] : statement.columns().map(({ name }) => name);
      return { columns, rows: rows.map((cells) => cells.map(fromSqlite)) };
    });
  }

  update({ sql, verb, params = [], signal }: Command): Awaitable<number> {
    return this.#patiently(signal, () => {
      const { statement, givesRows } = this.#prepare(sql);
      if (givesRows) return statement.all(...params.map(toSqlite)).length;
      const { changes } = statement.run(...params.map(toSqlite));
      // After any other statement, the count is still that of the last change.
      return CHANGING_VERBS.includes(verb) ? Number(changes) : 0;
    });
  }

  #rollBack(): void {
    if (this.hasKeptTransaction) this.#handle.exec('rollback');
  }

  #prepare(sql: string): Prepared {
    let prepared = this.#prepared.get(sql);
    if (!prepared) {
      const statement = this.#handle.prepare(sql);
      statement.setReadBigInts(true);
      statement.setReturnArrays(true);
      prepared = { statement, givesRows: statement.columns().length > 0 };
      this.#prepared.set(sql, prepared);
    }
    return prepared;
  }

  /** Tries again while the file is locked. SQLite's own waiting would stop the thread, which may hold that lock. */
  #patiently<T>(signal: AbortSignal | undefined, attempt: () => T): Awaitable<T> {
    const outcome = this.#try(attempt);
    return outcome === undefined ? this.#retry(signal, attempt) : outcome;
  }

  async #retry<T>(signal: AbortSignal | undefined, attempt: () => T): Promise<T> {
    const deadline = performance.now() + this.#timeoutSeconds * 1000;
    for (let pause = 1; performance.now() < deadline; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLISECONDS)) {
      await sleep(pause);
      signal?.throwIfAborted();
      const outcome = this.#try(attempt);
      if (outcome !== undefined) return outcome;
    }
    throw timeoutError(`Another connection or program kept ${this.label} locked`, this.#timeoutSeconds);
  }

  /** Gives `undefined` when the file is locked. */
  #try<T>(attempt: () => T): T | undefined {
    if (this.#isClosed) throw closedError(this.label);
    try {
      return attempt();
    } catch (cause) {
      if (isBusy(cause)) return undefined;
      const code = isConstraint(cause as Error) ? 'rdbms:constraint' : 'rdbms:failed';
      throw new ActiveTagsError(code, `In ${this.label}: ${(cause as Error).message}.`, { cause });
    }
  }
}

function toSqlite(param: SqlParam): SqlParam {
  if (typeof param === 'bigint') return BigInt.asIntN(64, param) === param ? param : String(param);
  if (typeof param !== 'number') return param;
  // The binding would make a real of an integer past 32 bits, and zero of a tiny real.
  if (Number.isSafeInteger(param)) return param === (param | 0) ? param : BigInt(param);
  return param > 0 && param < Number.EPSILON ? String(param) : param;
}

function fromSqlite(cell: unknown): unknown {
  if (typeof cell === 'bigint') return fromInteger(cell);
  return cell instanceof Uint8Array ? new Bytes(cell) : cell;
}
