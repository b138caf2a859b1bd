import { ActiveTagsError, type Awaitable, after, bracket, guard } from '@active-tags/core';
import type { Session } from '../drivers/database.ts';

/** One `rdbms:transaction` that is running: the transaction itself at depth 0, and savepoints below it. */
export interface Level {
  readonly depth: number;
  /** True when it was rolled back with a level around it, before its own end. */
  isDropped: boolean;
}

/** A session in a transaction. It releases the session at its end. */
export class Transaction {
  readonly outermost: Level = { depth: 0, isDropped: false };
  readonly #session: Session;
  readonly #levels: Level[] = [this.outermost];
  /** Once set, PostgreSQL would turn a commit into a silent rollback, and SQLite would commit each statement. */
  #failure: Error | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  get innermost(): Level | undefined {
    return this.#levels.at(-1);
  }

  /** With `needsSavepoint`, a failure undoes this statement alone. */
  execute<T>(statement: (session: Session) => Awaitable<T>, needsSavepoint = false): Awaitable<T> {
    if (this.#failure) throw abortedError(this.#failure);
    if (needsSavepoint) {
      return after(this.nest(), (level) =>
        bracket(
          () => this.execute(statement),
          (failure) => (failure ? this.rollBack(level) : this.commit(level)),
        ),
      );
    }
    return guard(
      () => statement(this.#session),
      (error) => {
        if (!this.#session.hasKeptTransaction) this.#failure = error as Error;
        throw error;
      },
    );
  }

  nest(): Awaitable<Level> {
    const level = { depth: this.#levels.length, isDropped: false };
    return after(this.#control(`savepoint ${savepoint(level)}`), () => {
      this.#levels.push(level);
      return level;
    });
  }

  /** If this fails, the level is still to be rolled back. */
  commit(level: Level): Awaitable<unknown> {
    const isOutermost = level === this.outermost;
    return after(this.#control(isOutermost ? 'commit' : `release ${savepoint(level)}`), () => {
      this.#levels.pop();
      return isOutermost ? this.#session.release() : undefined;
    });
  }

  rollBack(level: Level): Awaitable<unknown> {
    for (const inner of this.#levels.splice(level.depth).slice(1)) inner.isDropped = true;
    if (level === this.outermost) return this.#session.release();
    const send = (command: string): Awaitable<unknown> =>
      this.#session.update({ sql: `${command} ${savepoint(level)}` });
    const undo = (): Awaitable<void> =>
      after(send('rollback to'), () => {
        this.#failure = undefined;
        return after(send('release'), () => {});
      });
    // If this fails, the savepoint went with the whole transaction.
    return guard(undo, (error) => {
      this.#failure ??= error as Error;
    });
  }

  #control(sql: string): Awaitable<unknown> {
    return this.execute((session) => session.update({ sql }));
  }
}

function savepoint({ depth }: Level): string {
  return `active_tags_${depth}`;
}

function abortedError(cause: Error): ActiveTagsError {
  return new ActiveTagsError(
    'rdbms:aborted',
    `The transaction cannot go on, and is rolled back, because of an earlier failure. ${cause.message}`,
    { cause },
  );
}
