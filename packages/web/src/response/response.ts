import { Readable } from 'node:stream';
import { ActiveTagsError, Output, type OutputFormat } from '@active-tags/core';
import type { Sink } from '@active-tags/xml';
import type { Connection, Headers } from '../connection.ts';
import type { Supervisor } from '../supervisor.ts';
import { Head } from './head.ts';

/** Up to this much is held back, so that a failure can still become a proper status. */
const HELD = 64 * 1024;

/** Gives the final headers, knowing what kind of content was written, if any. */
type Seal = (content: Partial<OutputFormat> | undefined) => Headers;

/** What a mapping writes: sent in one piece if it is small, and streamed if not. */
export class Response {
  readonly head: Head = new Head();
  readonly output: Output = new Output({
    label: 'the response',
    open: () => this.#openSink(),
    announce: (format) => {
      if (this.#heldSize === 0) this.#format = format;
    },
  });
  readonly #connection: Connection;
  readonly #supervisor: Supervisor;
  readonly #sealHead: Seal;
  readonly #held: (string | Uint8Array)[] = [];
  #heldSize = 0;
  #format: OutputFormat | undefined;
  #stream: Readable | undefined;
  #room: { readonly promise: Promise<void>; readonly resolve: () => void } | undefined;
  #isCut = false;

  constructor(connection: Connection, supervisor: Supervisor, seal: Seal) {
    this.#connection = connection;
    this.#supervisor = supervisor;
    this.#sealHead = seal;
  }

  /** Takes back what was written after the first `count` chunks. */
  takeBack(count = 0): void {
    if (this.head.isSealed) this.#isCut = true;
    for (const chunk of this.#held.splice(count)) this.#heldSize -= chunk.length;
    if (count === 0) this.#format = undefined;
  }

  /** Fails if the response lacks a part that cannot be made up for. */
  checkWhole(): void {
    if (!this.#isCut) return;
    throw new ActiveTagsError('web:cut-response', 'A tag stopped after part of its output had been sent.');
  }

  end(): void {
    if (this.head.isSealed) {
      this.#stream?.push(null);
      return;
    }
    const headers = this.#seal();
    this.#connection.send(this.head.status, headers, this.#hasBody ? join(this.#held) : undefined);
  }

  /** Ends a response that has begun in such a way that no client takes it for a whole one. */
  break(): void {
    const { request, response } = this.#connection;
    if (!this.#stream) return;
    // HTTP/1.0, which proxies still speak, has no last chunk to leave out: there a plain close means "done".
    if (request.httpVersion === '1.0') resetQuietly(request.socket);
    response.destroy();
    this.#stream.destroy();
  }

  get #hasBody(): boolean {
    return this.#heldSize > 0 && this.head.status !== 204 && this.head.status !== 304;
  }

  #seal(): Headers {
    const content = this.#format ?? { encoding: typeof this.#held[0] === 'string' ? 'UTF-8' : undefined };
    return this.#sealHead(this.#hasBody ? content : undefined);
  }

  #openSink(): Sink {
    const start = this.#held.length;
    return {
      write: (chunk) => this.#write(chunk),
      drain: () => this.#drain(),
      close: () => this.#drain(),
      abort: () => this.takeBack(start),
    };
  }

  #write(chunk: string | Uint8Array): void {
    this.#supervisor.signal.throwIfAborted();
    if (chunk.length === 0) return;
    if (this.head.isSealed) this.#stream?.push(chunk);
    else {
      this.#held.push(chunk);
      this.#heldSize += chunk.length;
    }
  }

  #drain(): Promise<void> | undefined {
    if (this.#heldSize > HELD && this.#hasBody) this.#begin();
    const stream = this.#stream;
    if (!stream || stream.destroyed || stream.readableLength < HELD) return undefined;
    if (!this.#room) {
      let resolve = (): void => {};
      const promise = new Promise<void>((settle) => {
        resolve = settle;
      });
      this.#room = { promise, resolve };
    }
    return this.#room.promise;
  }

  #begin(): void {
    this.#supervisor.signal.throwIfAborted();
    const headers = this.#seal();
    const chunks = this.#held.splice(0);
    this.#heldSize = 0;
    if (this.#connection.request.method === 'HEAD') {
      this.#connection.send(this.head.status, headers);
      this.#supervisor.cancel();
      return;
    }
    const makeRoom = (): void => {
      // Not at once: a client that keeps up would otherwise keep the event loop from all other requests.
      if (this.#room) setImmediate(this.#room.resolve);
      this.#room = undefined;
      this.#supervisor.noteProgress();
    };
    const stream = new Readable({ highWaterMark: HELD, read: makeRoom }).once('close', makeRoom);
    for (const chunk of chunks) stream.push(chunk);
    this.#stream = stream;
    this.#connection.send(this.head.status, headers, stream);
  }
}

function join(chunks: readonly (string | Uint8Array)[]): string | Buffer {
  if (chunks.every((chunk) => typeof chunk === 'string')) return chunks.join('');
  return Buffer.concat(chunks.map((chunk) => (typeof chunk === 'string' ? Buffer.from(chunk) : chunk)));
}

function resetQuietly(socket: Connection['request']['socket']): void {
  try {
    socket.resetAndDestroy();
  } catch {
    // Only plain TCP can be reset.
  }
}
