// The only code that knows whether a step waited. Tags written with these run synchronously until something does.
import { type Awaitable, isPending, Suspension } from './suspension.ts';

/** Runs `next` on the result, at once if it is there. */
export function after<T, U>(outcome: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return isPending(outcome) ? outcome.then(next) : next(outcome);
}

/** Calls `turn` until it gives false, in constant stack and memory. */
export function repeat(turn: () => Awaitable<boolean>): Awaitable<void> {
  let end: Suspension | undefined;
  const proceed = (goesOn: boolean): void => {
    for (let outcome: Awaitable<boolean> = goesOn; outcome !== false; outcome = turn()) {
      if (outcome === true) continue;
      end ??= new Suspension();
      outcome.then(proceed).then(undefined, (error) => end?.fail(error));
      return;
    }
    end?.resume();
  };
  proceed(true);
  return end;
}

/** Visits the items one after the other. */
export function each<T>(items: readonly T[], visit: (item: T, index: number) => Awaitable<unknown>): Awaitable<void> {
  let index = 0;
  return repeat(() => index < items.length && after(visit(items[index] as T, index++), () => true));
}

/** `try … catch`. */
export function guard<T, U>(body: () => Awaitable<T>, recover: (error: unknown) => Awaitable<U>): Awaitable<T | U> {
  let outcome: Awaitable<T>;
  try {
    outcome = body();
  } catch (error) {
    return recover(error);
  }
  return isPending(outcome) ? outcome.then(undefined, recover) : outcome;
}

/** `try … finally`. `release` learns whether `body` failed; if both fail, the first failure is the one reported. */
export function bracket<T>(
  body: () => Awaitable<T>,
  release: (failure?: { error: unknown }) => Awaitable<unknown>,
): Awaitable<T> {
  const guarded = guard(body, (error) => {
    const rethrow = (): never => {
      throw error;
    };
    return after(
      guard(() => release({ error }), error instanceof Jump ? throwAgain : rethrow),
      rethrow,
    );
  });
  return after(guarded, (value) => after(release(), () => value));
}

function throwAgain(error: unknown): never {
  throw error;
}

/** Thrown to leave tags early, as `break` does. It is no error: no fallback catches it. */
export class Jump {}

/** Ends the run with a status. */
export class Exit extends Jump {
  readonly status: number;

  constructor(status: number) {
    super();
    this.status = status;
  }
}
