import { Readable } from 'node:stream';
import type { Connection, Handle } from '../connection.ts';

/** After this many milliseconds of running mappings, the answers that are ready go out. */
const LONGEST_HOLD = 2;

/**
 * Handles the requests that arrive in one turn of the event loop together, then sends their answers together. A system
 * call between any two mappings would leave the processor's caches cold, which makes a small one far slower.
 */
export function inBatches(handle: Handle): Handle {
  const arrived: Connection[] = [];
  const answers: (() => void)[] = [];
  let isHolding = false;

  function holding(connection: Connection): Connection['send'] {
    const { send, response } = connection;
    return (status, headers, body) => {
      if (!isHolding || body instanceof Readable) return send(status, headers, body);
      answers.push(() => {
        try {
          send(status, headers, body);
        } catch {
          // The other answers must still go out.
          response.destroy();
        }
      });
    };
  }

  function sendAnswers(): void {
    for (const answer of answers.splice(0)) answer();
  }

  function runBatch(): void {
    let since = Date.now();
    isHolding = true;
    for (const connection of arrived.splice(0)) {
      handle({ ...connection, send: holding(connection) });
      if (Date.now() - since <= LONGEST_HOLD) continue;
      sendAnswers();
      since = Date.now();
    }
    isHolding = false;
    sendAnswers();
  }

  return (connection) => {
    if (arrived.push(connection) === 1) setImmediate(runBatch);
  };
}
