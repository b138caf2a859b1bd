import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { finished, type Readable } from 'node:stream';
import { ActiveTagsError, InputStream, type ObjectShape } from '@active-tags/core';
import { parseFields, REQUEST_URI } from './fields.ts';
import { parseMultipart } from './multipart.ts';
import { type Pieces, Spool } from './spool.ts';

export function hasBody({ headers, httpVersionMajor, method }: IncomingMessage): boolean {
  const { 'content-length': length, 'transfer-encoding': transferEncoding } = headers;
  if (length !== undefined) return length !== '0';
  // HTTP/2 need not announce one.
  return transferEncoding !== undefined || (httpVersionMajor > 1 && method !== 'GET' && method !== 'HEAD');
}

/** A request's body. It is received whole before a mapping runs, so that none acts on half a request. */
export class Body {
  readonly #headers: IncomingHttpHeaders;
  readonly #spool = new Spool();
  readonly #pieces: Pieces = [];
  #parts: ObjectShape[] = [];

  constructor(headers: IncomingHttpHeaders) {
    this.#headers = headers;
  }

  get input(): InputStream {
    return new InputStream('the request body', () => ({
      uri: `${REQUEST_URI}body`,
      mediaType: this.#mediaType,
      encoding: this.#charset,
      chunks: this.#spool.read(this.#pieces),
    }));
  }

  /** Parsed only on demand: many clients call any body a form. */
  fields(): ObjectShape[] {
    if (this.#pieces.length === 0 || this.#mediaType !== 'application/x-www-form-urlencoded') return this.#parts;
    return parseFields(Buffer.concat([...this.#spool.read(this.#pieces)]).toString('latin1'), this.#charset);
  }

  async receive(stream: Readable, limit: number): Promise<void> {
    const { 'content-type': contentType = '', 'content-encoding': coding = 'identity' } = this.#headers;
    if (coding.toLowerCase() !== 'identity') {
      throw new ActiveTagsError('web:unsupported-encoding', 'Send the body without a Content-Encoding.');
    }
    if (Number(this.#headers['content-length']) > limit) throw tooLarge(limit);
    await this.#store(stream, limit);
    if (this.#mediaType === 'multipart/form-data') {
      this.#parts = await parseMultipart(this.#pieces, contentType, this.#spool);
    }
  }

  discard(): void {
    this.#spool.close();
  }

  #store(stream: Readable, limit: number): Promise<void> {
    return new Promise((resolve, reject) => {
      let length = 0;
      const store = (chunk: Buffer): void => {
        try {
          length += chunk.length;
          if (length > limit) throw tooLarge(limit);
          this.#spool.add(this.#pieces, chunk);
        } catch (error) {
          // The rest flows on and is dropped: closing now could cost the client the answer.
          stream.off('data', store);
          reject(error);
        }
      };
      stream.on('data', store);
      finished(stream, { writable: false }, (cause) =>
        cause ? reject(new ActiveTagsError('web:bad-request', 'The body is cut short.', { cause })) : resolve(),
      );
    });
  }

  get #mediaType(): string | undefined {
    return this.#headers['content-type']?.split(';')[0]?.trim().toLowerCase();
  }

  get #charset(): string | undefined {
    return /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(this.#headers['content-type'] ?? '')?.[1];
  }
}

function tooLarge(limit: number): ActiveTagsError {
  return new ActiveTagsError('web:too-large', `The body is larger than the body limit of ${limit} bytes.`);
}
