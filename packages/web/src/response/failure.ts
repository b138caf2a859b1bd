// Whose fault an error is, and what the client may learn of it.
import type { ActiveTagsError } from '@active-tags/xml';
import { REQUEST_URI } from '../request/fields.ts';
import { MissingWebFile } from '../site/web-scheme.ts';

export interface Verdict {
  readonly status: number;
  readonly detail?: string;
}

const CLIENT_FAULTS = new Map([
  ['web:bad-request', 400],
  ['web:too-large', 413],
  ['web:unsupported-encoding', 415],
]);
const UNAVAILABLE = new Set(['web:timeout', 'web:session-store']);

/** Faults of a reader or a validator, as opposed to those of a program that was working on the input. */
const READING = /^(xml:|zip:|xcl:(bad-|ambiguous-|include))|:invalid$/;
/** A message that names one of the server's files is not for the client. */
const TELLS_OF_SERVER = /\b(file|web):\//;

export function judge(error: ActiveTagsError): Verdict {
  const { code, message, input } = error;
  const status = CLIENT_FAULTS.get(code);
  if (status) return { status, detail: message };
  if (UNAVAILABLE.has(code)) return { status: 503 };
  if (input?.uri?.startsWith(REQUEST_URI) && READING.test(code)) {
    const where = input.line ? `Line ${input.line}${input.column ? `, column ${input.column}` : ''}: ` : '';
    const isShown = code !== 'xml:external' && !TELLS_OF_SERVER.test(message);
    return { status: 400, detail: where + (isShown ? message : 'It refers to something that may not be loaded.') };
  }
  // A filter such as XInclude may wrap the error in one of its own.
  return { status: error instanceof MissingWebFile || error.cause instanceof MissingWebFile ? 404 : 500 };
}
