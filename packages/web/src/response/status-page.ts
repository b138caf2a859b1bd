import { STATUS_CODES } from 'node:http';
import type { Connection, Headers } from '../connection.ts';

/** Answers with the server's own few words. */
export function sendStatus(to: Pick<Connection, 'send'>, status: number, headers: Headers = {}, detail?: string): void {
  to.send(
    status,
    { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff', ...headers },
    `${status} ${STATUS_CODES[status]}\n${detail ? `${detail}\n` : ''}`,
  );
}
