import { extname } from 'node:path/posix';
import { ActiveTagsError, type OutputFormat } from '@active-tags/core';
import send from '@fastify/send';
import { stringifySetCookie } from 'cookie';
import type { Headers } from '../connection.ts';
import type { Cookie } from '../language/exchange.ts';
import type { Route } from '../site/routes.ts';

const TOKEN = /^[!#$%&'*+.^`|~\w-]+$/;
const FRAMING = new Set(['content-length', 'transfer-encoding', 'connection', 'trailer', 'upgrade']);
const TYPE_OF_METHOD: Partial<Record<OutputFormat['method'], string>> = { html: 'text/html', text: 'text/plain' };
/** Browsers drop a longer one without a word. */
const MAX_COOKIE = 4096;

/** The status and headers of a response, which can change until they are sealed. */
export class Head {
  readonly #fields = new Map<string, string>();
  readonly #cookies: string[] = [];
  #status = 200;
  #isSealed = false;

  get status(): number {
    return this.#status;
  }

  get fields(): ReadonlyMap<string, string> {
    return this.#fields;
  }

  get isSealed(): boolean {
    return this.#isSealed;
  }

  checkOpen(what: string): void {
    if (!this.#isSealed) return;
    const message = `The response has begun, so it is too late to ${what}. Do that before writing the output.`;
    throw new ActiveTagsError('web:already-sent', message);
  }

  setStatus(text: string): void {
    this.checkOpen('set its status');
    if (!/^[2-5]\d\d$/.test(text.trim())) throw badHeader(`"${text}" is no HTTP status from 200 to 599.`);
    this.#status = Number(text);
  }

  /** Without a value, removes the header. */
  set(name: string, value: string | undefined): void {
    this.checkOpen(`set ${name}`);
    const key = name.toLowerCase();
    if (!TOKEN.test(key)) throw badHeader(`"${name}" cannot be the name of a header.`);
    if (FRAMING.has(key)) throw badHeader(`The header ${name} is the server's to set.`);
    if (value === undefined) this.#fields.delete(key);
    else if (key === 'set-cookie') this.#cookies.push(escapeHeader(value));
    else this.#fields.set(key, escapeHeader(value.trim()));
  }

  addCookie({ maxAge, ...cookie }: Cookie & { readonly secure: boolean }): void {
    this.checkOpen('set a cookie');
    if (!TOKEN.test(cookie.name)) throw badHeader(`"${cookie.name}" cannot be the name of a cookie.`);
    let line: string;
    try {
      line = stringifySetCookie({ ...cookie, maxAge: maxAge === undefined ? undefined : Math.round(maxAge) });
    } catch (error) {
      throw badHeader(`The cookie "${cookie.name}" cannot be set: ${(error as Error).message}.`);
    }
    if (line.length > MAX_COOKIE) throw badHeader(`The cookie "${cookie.name}" is longer than ${MAX_COOKIE} bytes.`);
    this.#cookies.push(line);
  }

  /** `content` is what was written, if anything. */
  seal({ mapping, match }: Route, content: Partial<OutputFormat> | undefined): Headers {
    this.#isSealed = true;
    const headers: Headers = { 'x-content-type-options': 'nosniff' };
    for (const [name, value] of this.#fields) headers[name] = value;
    if (this.#cookies.length > 0) headers['set-cookie'] = this.#cookies;
    const type = this.#fields.get('content-type') ?? mapping.mimeType ?? (content && typeOf(content, match.input));
    if (type) {
      const needsCharset = content?.encoding && !/;\s*charset=/i.test(type);
      headers['content-type'] = needsCharset ? `${type}; charset=${content.encoding?.toLowerCase()}` : type;
    }
    return headers;
  }
}

function typeOf({ mediaType, method = 'xml' }: Partial<OutputFormat>, path: string): string {
  if (mediaType) return escapeHeader(mediaType);
  return TYPE_OF_METHOD[method] ?? send.mime.getType(extname(path)) ?? 'application/xml';
}

/** Percent-encodes all but printable ASCII, so that no text can start another header. */
function escapeHeader(value: string): string {
  return value.replace(/[^ -~]+/g, percentEncode);
}

export function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

function badHeader(message: string): ActiveTagsError {
  return new ActiveTagsError('web:bad-header', message);
}
