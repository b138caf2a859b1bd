import {
  ActiveTagsError,
  type Awaitable,
  after,
  bracket,
  type Context,
  Exit,
  guard,
  Jump,
  Slot,
  type Step,
} from '@active-tags/core';
import type { Database, Session } from '../drivers/database.ts';
import { Lock } from '../lock.ts';
import { type Level, Transaction } from './transaction.ts';

/**
 * One run's use of a connection. A transaction belongs to the run, not to the tags inside it: so it takes in the rules
 * of a stream that is consumed there, wherever the stream was made, and never a statement of another run.
 */
export class Client {
  readonly #database: Database;
  readonly #signal: AbortSignal | undefined;
  /** Two filters of one pipeline may both be waiting for a statement. */
  readonly #turn = new Lock();
  readonly #levelSlot = new Slot<Level>();
  #transaction: Transaction | undefined;
  #isWatched = false;

  constructor(database: Database, signal: AbortSignal | undefined) {
    this.#database = database;
    this.#signal = signal;
  }

  /** Runs a statement: in the run's transaction, or else on its own. `hasFallback` when the run survives its failure. */
  execute<T>(context: Context, statement: (session: Session) => Awaitable<T>, hasFallback: boolean): Awaitable<T> {
    return this.#inTurn(() => {
      this.#check(context);
      if (this.#transaction) {
        return this.#transaction.execute(statement, hasFallback && this.#database.dialect === 'postgres');
      }
      return after(this.#database.acquire(this.#signal), (session) =>
        bracket(
          () => statement(session),
          () => session.release(),
        ),
      );
    });
  }

  /** Runs `content` in a transaction, or in a savepoint of the one that is open. */
  transact(context: Context, content: Step): Awaitable<unknown> {
    const begun = this.#inTurn(() => {
      this.#check(context);
      return this.#transaction ? this.#transaction.nest() : this.#begin(context);
    });
    return after(begun, (level) =>
      bracket(
        () => content(context.provide(this.#levelSlot, level)),
        (failure) => this.#inTurn(() => this.#end(level, !failure || isEarlyEnd(failure.error))),
      ),
    );
  }

  #inTurn<T>(work: () => Awaitable<T>): Awaitable<T> {
    return after(this.#turn.acquire(), () => bracket(work, () => this.#turn.release()));
  }

  #check(context: Context): void {
    this.#signal?.throwIfAborted();
    if (context.get(this.#levelSlot)?.isDropped) throw overlapError();
  }

  #begin(context: Context): Awaitable<Level> {
    if (!this.#isWatched) context.scope('global').onClose(() => this.#inTurn(() => this.#abandon()));
    this.#isWatched = true;
    return after(this.#database.acquire(this.#signal), (session) => {
      const begun = bracket(
        () => session.begin(this.#signal),
        (failure) => failure && session.release(),
      );
      return after(begun, () => {
        this.#transaction = new Transaction(session);
        return this.#transaction.outermost;
      });
    });
  }

  #end(level: Level, isComplete: boolean): Awaitable<unknown> {
    const transaction = this.#transaction;
    if (!transaction || level.isDropped) throw overlapError();
    if (level === transaction.outermost) this.#transaction = undefined;
    if (!isComplete) return transaction.rollBack(level);
    return guard(
      () => {
        this.#signal?.throwIfAborted();
        if (level !== transaction.innermost) throw overlapError();
        return transaction.commit(level);
      },
      (error) =>
        bracket(
          () => raise(error),
          () => transaction.rollBack(level),
        ),
    );
  }

  /** For a run that ends while a rule is suspended in a transaction: other runs are waiting for its session. */
  #abandon(): Awaitable<unknown> {
    const outermost = this.#transaction?.outermost;
    if (!outermost) return undefined;
    const rolledBack = this.#end(outermost, false);
    outermost.isDropped = true;
    const message = 'The run ended in the middle of a transaction, which was rolled back.';
    return after(rolledBack, () => raise(new ActiveTagsError('rdbms:aborted', message)));
  }
}

/** Leaving by `xcl:break` or a redirect is no failure. An exit with a status other than 0 is one. */
function isEarlyEnd(thrown: unknown): boolean {
  return thrown instanceof Exit ? thrown.status === 0 : thrown instanceof Jump;
}

function raise(error: unknown): never {
  throw error;
}

function overlapError(): ActiveTagsError {
  return new ActiveTagsError(
    'rdbms:aborted',
    'Two transactions of this run overlap, and neither is inside the other, so both are rolled back. ' +
      'Put one transaction around the tag that consumes the stream.',
  );
}
