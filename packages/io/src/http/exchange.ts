import { ActiveTagsError, type Input } from '@active-tags/xml';
import { expand, isGzip } from '../gzip.ts';

export const DEFAULT_TIMEOUT_SECONDS = 30;

export interface HttpRequest {
  readonly method?: string;
  readonly headers?: Headers;
  readonly body?: string | Uint8Array<ArrayBuffer> | undefined;
  readonly timeoutSeconds?: number;
  readonly signal?: AbortSignal | undefined;
}

export interface Exchange {
  readonly response: Response;
  readonly input: Input & { readonly chunks: AsyncIterable<Uint8Array> };
  /** Releases the connection, if the body is not read to its end. */
  cancel(): void;
}

/** Sends a request and follows its redirects. The time-out bounds each wait for the server, not the whole transfer. */
export async function exchange(uri: string, request: HttpRequest): Promise<Exchange> {
  const { method = 'GET', body, signal, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = request;
  const headers = request.headers ?? new Headers();
  const url = withoutCredentials(uri, headers);
  const controller = new AbortController();

  async function waitFor<T>(answer: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    const cancel = (): void => controller.abort(signal?.reason);
    const timeOut = (): void =>
      controller.abort(new ActiveTagsError('io:timeout', `${url} sent nothing for ${timeoutSeconds} s.`));
    const timer = setTimeout(timeOut, Math.min(timeoutSeconds * 1000, 2 ** 31 - 1));
    signal?.addEventListener('abort', cancel);
    try {
      return await answer();
    } catch (error) {
      throw controller.signal.aborted ? controller.signal.reason : networkError(error as Error, url);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    }
  }

  const response = await waitFor(() => fetch(url, { method, headers, body, signal: controller.signal }));

  async function* readBody(): AsyncIterable<Uint8Array> {
    const reader = response.body?.getReader();
    try {
      while (reader) {
        const { done, value } = await waitFor(() => reader.read());
        if (done) return;
        yield value;
      }
    } finally {
      controller.abort();
    }
  }

  const contentType = response.headers.get('content-type') ?? '';
  // fetch has already expanded what was sent with a content encoding.
  const isPacked =
    response.ok &&
    method !== 'HEAD' &&
    isGzip(new URL(response.url).pathname) &&
    !response.headers.has('content-encoding');
  const input = {
    uri: response.url,
    mediaType: contentType.split(';')[0]?.trim().toLowerCase() || undefined,
    encoding: /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1],
    chunks: isPacked ? expand(readBody(), response.url) : readBody(),
  };
  return { response, input, cancel: () => controller.abort() };
}

/** Moves a user and password to a header: fetch refuses them in a URL, and messages must not show them. */
function withoutCredentials(uri: string, headers: Headers): string {
  const url = URL.parse(uri);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new ActiveTagsError('io:unsupported', `"${uri.replace(/\/\/[^/]*@/, '//')}" is not an http: or https: URL.`);
  }
  if ((url.username || url.password) && !headers.has('authorization')) {
    const bytes = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    headers.set('authorization', `Basic ${btoa(bytes)}`);
  }
  url.username = '';
  url.password = '';
  return url.href;
}

function networkError(error: Error, url: string): ActiveTagsError {
  const { message, code } = (error.cause ?? error) as NodeJS.ErrnoException;
  return new ActiveTagsError('io:network', `The request to ${url} failed: ${(message || code)?.replace(/\.$/, '')}.`);
}
