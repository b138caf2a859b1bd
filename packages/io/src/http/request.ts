import {
  arg,
  type Context,
  defineTag,
  InputStream,
  type ObjectShape,
  objectNode,
  type Param,
  type TagDefinition,
} from '@active-tags/core';
import { ActiveTagsError, decodeText, type Input } from '@active-tags/xml';
import { asString, type Value } from '@active-tags/xpath';
import { contentOf, readAll } from '../content.ts';
import { ioName } from '../namespace.ts';
import { DEFAULT_TIMEOUT_SECONDS, type Exchange, exchange } from './exchange.ts';

/** A body up to this size is read at once, so that it has a string value and can be used again. */
const HELD_BODY = 8 * 1024 * 1024;

function checkTimeout(seconds: number): number {
  if (seconds > 0) return seconds;
  throw new ActiveTagsError('core:argument', `A time-out is a positive number of seconds, not ${seconds}.`);
}

export const request: TagDefinition = defineTag({
  summary: 'Sends an HTTP request, and follows redirects. An error status is an answer like any other.',
  attributes: {
    uri: arg.location('An `http:` or `https:` URL.'),
    method: arg.string('By default GET, or POST when there is a body.').optional(),
    body: arg.value('Text, a document, an element, a file object or a stream.').optional(),
    timeout: arg
      .number('How many seconds the server may stay silent.')
      .map(checkTimeout)
      .default(DEFAULT_TIMEOUT_SECONDS),
  },
  params: 'The headers of the request.',
  result:
    'The response: `@io:status`, `@io:uri` and the headers in lower case. It serves as a `source`, and its string ' +
    'value is the body. A body over 8 MiB is only a source, and can be read once.',
  dropsUnnamedResult: true,
  async run({ uri, method, body, timeout, name, scope }, context, tag) {
    const headers = toHeaders(await tag.params(context));
    const answer = await exchange(uri, {
      method: method?.toUpperCase() ?? (body === undefined ? 'GET' : 'POST'),
      headers,
      body: body === undefined ? undefined : await toBody(body, headers, context),
      timeoutSeconds: timeout,
      signal: context.run.signal,
    });
    if (name === undefined) return answer.cancel();
    const held = await holdBody(answer.input);
    if (!held.bytes) context.scope(scope).onClose(answer.cancel);
    return objectNode(responseShape(answer, held));
  },
});

function toHeaders(params: readonly Param[]): Headers {
  const headers = new Headers();
  for (const { name, value } of params) {
    if (!name) throw new ActiveTagsError('core:argument', 'The params of a request are its headers, and need names.');
    if (/[^\w.-]/.test(name.local)) {
      throw new ActiveTagsError('core:argument', `HTTP forbids "${name.local}" as the name of a header.`);
    }
    if (/[^\t\x20-\x7e\x80-\xff]/.test(asString(value))) {
      throw new ActiveTagsError(
        'core:argument',
        `The header "${name.local}" holds a line break or another character that HTTP forbids.`,
      );
    }
    headers.append(name.local, asString(value));
  }
  return headers;
}

async function toBody(body: Value, headers: Headers, context: Context): Promise<string | Uint8Array<ArrayBuffer>> {
  const content = contentOf(body, context);
  if (typeof content === 'string') return content;
  const input = await content.open();
  if (!headers.has('content-type')) headers.set('content-type', input.mediaType ?? 'application/octet-stream');
  return readAll(input);
}

interface Body {
  /** Absent when the body is too large to hold. */
  readonly bytes?: Uint8Array;
  open(): Input;
}

async function holdBody(input: Exchange['input']): Promise<Body> {
  const rest = input.chunks[Symbol.asyncIterator]();
  const head: Uint8Array[] = [];
  for (let size = 0; size <= HELD_BODY; ) {
    const { done, value } = await rest.next();
    if (done) {
      const bytes = Buffer.concat(head);
      return { bytes, open: () => ({ ...input, chunks: [bytes] }) };
    }
    head.push(value);
    size += value.length;
  }
  async function* resume(first: Uint8Array[]): AsyncIterable<Uint8Array> {
    yield* first;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return {
    open() {
      if (head.length === 0)
        throw new ActiveTagsError('core:stream', 'This body is over 8 MiB, so it can be read only once.');
      return { ...input, chunks: resume(head.splice(0)) };
    },
  };
}

function responseShape({ response, input }: Exchange, { bytes, open }: Body): ObjectShape {
  return {
    name: ioName('response'),
    value: new InputStream(`the response of ${response.url}`, open),
    text() {
      if (bytes) return decodeText(bytes, input);
      throw new ActiveTagsError(
        'core:stream',
        'This body is over 8 MiB, so it has no string value. Use it as a source.',
      );
    },
    children: () => [],
    attributes: () => [
      { name: ioName('status'), value: response.status },
      { name: ioName('uri'), value: response.url },
      ...[...new Set(response.headers.keys())].map((header) => ({ name: header, value: response.headers.get(header) })),
    ],
  };
}
