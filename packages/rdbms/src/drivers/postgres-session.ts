import { connect } from 'node:net';
import { ActiveTagsError } from '@active-tags/core';
import pg from 'pg';
import { Bytes, Decimal, fromInteger, type Table } from '../values.ts';
import type { Command, Session } from './database.ts';

const CANCEL_REQUEST = 80877102;
const CANCEL_MILLISECONDS = 2000;

/** Any other type stays the server's own text: pg would round times to milliseconds, and move dates to the local zone. */
function getTypeParser(type: number): (text: string) => unknown {
  const { BOOL, BYTEA, INT2, INT4, INT8, OID, FLOAT4, FLOAT8, NUMERIC } = pg.types.builtins;
  if ([INT2, INT4, OID, FLOAT4, FLOAT8].includes(type)) return Number;
  if (type === INT8) return (text) => fromInteger(BigInt(text));
  if (type === NUMERIC) return (text) => new Decimal(text);
  if (type === BOOL) return (text) => text === 't';
  if (type === BYTEA) return (text) => new Bytes(pg.types.getTypeParser(BYTEA)(text));
  return String;
}

/** A client, from the time it leaves the pool until it goes back. */
export class PostgresSession implements Session {
  readonly hasKeptTransaction = false;
  readonly #client: pg.PoolClient;
  readonly #label: string;
  readonly #onEnd: () => void;
  /** Why the client is gone. */
  #failure: ActiveTagsError | undefined;

  constructor(client: pg.PoolClient, label: string, onEnd: () => void) {
    this.#client = client;
    this.#label = label;
    this.#onEnd = onEnd;
    // The pool listens to idle clients only, and an error that nobody hears ends the process.
    client.on('error', this.#onLost);
  }

  begin(signal: AbortSignal | undefined): Promise<unknown> {
    return this.#query({ sql: 'begin', signal });
  }

  async select(command: Command): Promise<Table> {
    const { fields, rows } = await this.#query(command);
    return { columns: fields.map(({ name }) => name), rows };
  }

  async update(command: Command): Promise<number> {
    return (await this.#query(command)).rowCount ?? 0;
  }

  async release(): Promise<void> {
    if (this.#client.getTransactionStatus() !== 'I') await this.#query({ sql: 'rollback' }).catch(this.#onLost);
    if (this.#failure) return;
    this.#client.off('error', this.#onLost).release();
    this.#onEnd();
  }

  /** Drops the client, so that the server rolls back. */
  destroy(reason: ActiveTagsError): void {
    if (this.#failure) return;
    this.#failure = reason;
    this.#client.release(true);
    this.#onEnd();
  }

  readonly #onLost = (cause: Error): void => {
    const message = `The connection to ${this.#label} was lost: ${cause.message}.`;
    this.destroy(new ActiveTagsError('rdbms:lost', message, { cause }));
  };

  async #query({ sql, params = [], signal }: Command): Promise<pg.QueryArrayResult> {
    signal?.throwIfAborted();
    let cancelled: Promise<void> | undefined;
    const onAbort = (): void => {
      cancelled = requestCancel(this.#client);
      this.#onLost(new Error('the run was cancelled'));
    };
    signal?.addEventListener('abort', onAbort);
    try {
      if (this.#failure) throw this.#failure;
      // The extended protocol takes one statement only, even when there are no params.
      const config = { text: sql, values: [...params], types: { getTypeParser }, queryMode: 'extended' };
      return await this.#client.query({ ...config, rowMode: 'array' });
    } catch (cause) {
      await cancelled;
      signal?.throwIfAborted();
      throw this.#toError(cause as Error, sql);
    } finally {
      signal?.removeEventListener('abort', onAbort);
    }
  }

  #toError(cause: Error, sql: string): ActiveTagsError {
    if (cause instanceof pg.DatabaseError && !endsSession(cause)) return refusal(cause, sql, this.#label);
    this.#onLost(cause);
    const { code, message, cause: first } = this.#failure as ActiveTagsError;
    const doubt = sql === 'commit' && cause !== this.#failure ? ' The transaction may or may not be committed.' : '';
    return new ActiveTagsError(code, message + doubt, { cause: first });
  }
}

/** The severity is in the server's language, so the codes of a shutdown and of idle time-outs are tried too. */
function endsSession({ severity, code = '' }: pg.DatabaseError): boolean {
  return severity === 'FATAL' || severity === 'PANIC' || /^(57P|25P0[34])/.test(code);
}

function refusal(cause: pg.DatabaseError, sql: string, label: string): ActiveTagsError {
  const { code: state = '', detail, hint, position } = cause;
  const code = state.startsWith('23') ? 'constraint' : /^(40001|40P01|55P03)$/.test(state) ? 'busy' : 'failed';
  const message = [`In ${label}: ${cause.message}.`, detail, hint].filter(Boolean).join(' ');
  // The server counts characters, from 1.
  const offset = position ? [...sql].slice(0, Number(position) - 1).join('').length : undefined;
  return new ActiveTagsError(`rdbms:${code}`, message, { cause, offset });
}

/** The protocol's CancelRequest. A server does not notice a closed socket until its statement is done, and committed. */
function requestCancel(client: pg.PoolClient): Promise<void> {
  const { host, port, processID, secretKey } = client as unknown as pg.Client &
    Record<'processID' | 'secretKey', number>;
  const request = Buffer.alloc(16);
  for (const [index, field] of [16, CANCEL_REQUEST, processID, secretKey].entries()) {
    request.writeInt32BE(field, index * 4);
  }
  return new Promise((resolve) => {
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    socket.setTimeout(CANCEL_MILLISECONDS, () => socket.destroy());
    socket.on('error', () => {}).on('close', () => resolve());
    socket.resume().write(request);
  });
}
