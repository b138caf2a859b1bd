import { type Argument, arg, type Context, type Run } from '@active-tags/core';
import type { Database } from '../drivers/database.ts';
import type { Dialect } from '../query/tokens.ts';
import { Client } from './client.ts';

/** What `rdbms:connect` makes. Many runs may use it at once. */
export class Connection {
  readonly #database: Database;
  readonly #clients = new WeakMap<Run, Client>();

  constructor(database: Database) {
    this.#database = database;
  }

  get dialect(): Dialect {
    return this.#database.dialect;
  }

  clientFor({ run }: Context): Client {
    let client = this.#clients.get(run);
    if (!client) {
      client = new Client(this.#database, run.signal);
      this.#clients.set(run, client);
    }
    return client;
  }

  toString(): string {
    return this.#database.label;
  }
}

export const connection: Argument<Connection> = arg.instance(
  Connection,
  'a connection',
  'The result of `rdbms:connect`.',
);
