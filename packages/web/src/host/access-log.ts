import type { IncomingMessage, ServerResponse } from 'node:http';

const FLUSH_AFTER = 50;
/** The status that nginx logs for a response that did not reach its end. */
const UNFINISHED = 499;

export interface LogStream {
  write(text: string): unknown;
}

/** One line for each request. Lines are written in batches, since each write to standard output blocks. */
export class AccessLog {
  readonly #stream: LogStream;
  readonly #trustsProxy: boolean;
  #lines = '';
  #timer: NodeJS.Timeout | undefined;
  #clock = { second: 0, text: '' };

  constructor(stream: LogStream, trustsProxy: boolean) {
    this.#stream = stream;
    this.#trustsProxy = trustsProxy;
  }

  follow(request: IncomingMessage, response: ServerResponse): void {
    const start = Date.now();
    // Read now: a closed socket has no address.
    const client = this.#clientOf(request);
    response.on('close', () => {
      const status = response.writableFinished ? response.statusCode : UNFINISHED;
      const now = Date.now();
      this.#lines += `${this.#format(now)} ${client} ${request.method} ${printable(request.url)} ${status} ${now - start}ms\n`;
      this.#timer ??= setTimeout(() => this.flush(), FLUSH_AFTER);
    });
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#lines) this.#stream.write(this.#lines);
    this.#lines = '';
  }

  #format(time: number): string {
    const second = Math.floor(time / 1000);
    if (second !== this.#clock.second) this.#clock = { second, text: `${new Date(time).toISOString().slice(0, 19)}Z` };
    return this.#clock.text;
  }

  #clientOf({ headers, socket }: IncomingMessage): string {
    // The proxy appends the address that it saw; the client may have written those before it.
    const forwarded =
      this.#trustsProxy &&
      String(headers['x-forwarded-for'] ?? '')
        .split(',')
        .at(-1)
        ?.trim();
    return forwarded ? printable(forwarded) : (socket.remoteAddress ?? '-');
  }
}

function printable(text = ''): string {
  return /^[!-~]*$/.test(text) ? text : text.replace(/[^!-~]/g, encodeURIComponent);
}
