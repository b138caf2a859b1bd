import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';

/** By lower-case name. */
export type Headers = Record<string, string | string[]>;

/** One request, as Fastify, Express or Node hands it over. */
export interface Connection {
  readonly request: IncomingMessage;
  /** To watch and to break; `send` is what writes to it. */
  readonly response: ServerResponse;
  /** The path and query below `base`, still encoded. */
  readonly target: string;
  /** The path at which the application is mounted: empty, or with a slash first and none last. */
  readonly base: string;
  readonly body: Readable;
  send(status: number, headers: Headers, body?: string | Buffer | Readable): void;
  /** Says that the application has nothing at this path. */
  pass(): void;
}

/** Answers a request, and never throws. */
export type Handle = (connection: Connection) => void;
