import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { ActiveTagsError } from '@active-tags/xml';
import type { Connection, Handle } from '../connection.ts';
import { sendStatus } from '../response/status-page.ts';
import { withoutOrigin } from '../site/paths.ts';

/** With `next`, a request that the application has nothing for goes there; without it, it gets 404. */
export type RequestHandler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

/** What Express adds. */
type Request = IncomingMessage & { readonly baseUrl?: string; readonly body?: unknown };

export function createHandler(handle: Handle): RequestHandler {
  return (request: Request, response, next) => {
    const send = sendWith(response);
    handle({
      request,
      response,
      target: withoutOrigin(request.url ?? '/'),
      base: request.baseUrl ?? '',
      get body() {
        return request.readableDidRead ? Readable.from([restoreBody(request)]) : request;
      },
      send,
      pass: () => void (next ? next() : sendStatus({ send }, 404)),
    });
  };
}

function sendWith(response: ServerResponse): Connection['send'] {
  return (status, headers, body) => {
    response.statusCode = status;
    for (const [name, value] of Object.entries(headers)) {
      if (name === 'set-cookie') response.appendHeader(name, value);
      else response.setHeader(name, value);
    }
    // On a failure of either side, the pipeline destroys both.
    if (body instanceof Readable) pipeline(body, response, () => {});
    else {
      if (body !== undefined) response.setHeader('content-length', Buffer.byteLength(body));
      response.end(body);
    }
  };
}

/** The bytes of a body that one of Express's parsers has already read. */
function restoreBody({ body, headers }: Request): Buffer {
  const type = headers['content-type'] ?? '';
  if (Buffer.isBuffer(body)) return body;
  if (body !== undefined && /json/i.test(type)) return Buffer.from(JSON.stringify(body));
  if (typeof body === 'string' && !/charset=(?!"?utf-8)/i.test(type)) return Buffer.from(body);
  if (body && /urlencoded/i.test(type)) {
    const fields = Object.entries(body).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
    if (fields.every(([, value]) => typeof value === 'string')) return Buffer.from(String(new URLSearchParams(fields)));
  }
  const message = 'Other middleware has read the request body. Mount the application before that middleware.';
  throw new ActiveTagsError('web:cannot-start', message);
}
