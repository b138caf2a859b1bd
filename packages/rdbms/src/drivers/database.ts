// What a driver provides. All its failures are ActiveTagsErrors, or the reason of a signal.
import { ActiveTagsError, type Awaitable } from '@active-tags/core';
import type { Dialect } from '../query/tokens.ts';
import type { SqlParam, Table } from '../values.ts';

export interface DatabaseOptions {
  /** How long to wait for a turn or for the server. */
  readonly timeoutSeconds: number;
  readonly poolSize: number;
  /** Cancels the opening alone. */
  readonly signal: AbortSignal | undefined;
}

export interface Database {
  readonly dialect: Dialect;
  /** Names it in messages, and holds no password. */
  readonly label: string;
  /** A session that nobody else uses until it is released. */
  acquire(signal: AbortSignal | undefined): Awaitable<Session>;
  /** Ends the sessions that are still in use too, and what they have not committed is rolled back. */
  close(): Awaitable<unknown>;
}

export interface Command {
  readonly sql: string;
  /** The first word of `sql`, in lower case. */
  readonly verb?: string;
  readonly params?: readonly SqlParam[];
  readonly signal?: AbortSignal | undefined;
}

/** An error that points into a command's `sql` has that `offset`. */
export interface Session {
  /** After a statement has failed in a transaction: whether only that statement was undone. */
  readonly hasKeptTransaction: boolean;
  begin(signal: AbortSignal | undefined): Awaitable<unknown>;
  select(command: Command): Awaitable<Table>;
  /** Gives the number of rows. */
  update(command: Command): Awaitable<number>;
  /** Rolls back what was not committed. */
  release(): Awaitable<unknown>;
}

export function closedError(label: string): ActiveTagsError {
  const advice = 'To keep it longer, give rdbms:connect the scope "global" or "shared".';
  return new ActiveTagsError('rdbms:closed', `The connection to ${label} was closed with its scope. ${advice}`);
}

export function timeoutError(what: string, seconds: number): ActiveTagsError {
  const advice = 'Keep transactions short, or raise the timeout of rdbms:connect.';
  return new ActiveTagsError('rdbms:busy', `${what} for ${seconds} s. ${advice}`);
}
