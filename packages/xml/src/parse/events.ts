import { NO_BYTES } from '../encoding/bytes.ts';
import { createInputDecoder } from '../encoding/input-decoder.ts';
import type { Handler } from '../model/events.ts';
import type { Input } from '../model/resource.ts';
import { schemeOf } from '../resolve/uri.ts';
import { DocumentReader } from './document.ts';
import type { ParseOptions } from './options.ts';

/** Small enough that its text is collected young, and that a handler's output stays small between drains. */
const PIECE = 64 * 1024;

type OnText = (text: string) => void;

/** Reads a document and sends its events to `handler`, without waiting. */
export function parseEvents(source: string | Uint8Array, handler: Handler, options: ParseOptions = {}): void {
  read(source, handler, options);
}

/** Reads a stream and sends its events to `handler`, no faster than the handler drains. */
export function parseEventsAsync(
  source: Input | AsyncIterable<Uint8Array>,
  handler: Handler,
  options: ParseOptions = {},
): Promise<void> {
  return readAsync(source, handler, options);
}

export function read(source: string | Uint8Array, handler: Handler, options: ParseOptions, onText?: OnText): void {
  options.signal?.throwIfAborted();
  const isLocal = options.resolver?.scheme(schemeOf(options.uri ?? '') ?? '')?.isLocal;
  const reader = new DocumentReader(handler, {
    ...options,
    external: options.external ?? (isLocal ? 'local' : 'none'),
  });
  if (typeof source === 'string') {
    const text = reader.write(source.startsWith('\uFEFF') ? source.slice(1) : source);
    onText?.(text);
  } else {
    const write = createByteWriter(reader, options.encoding, undefined, onText);
    for (let start = 0; start < source.length; start += PIECE) write(source.subarray(start, start + PIECE), false);
    write(NO_BYTES, true);
  }
  reader.end();
}

export async function readAsync(
  source: Input | AsyncIterable<Uint8Array>,
  handler: Handler,
  options: ParseOptions,
  onText?: OnText,
): Promise<void> {
  const input: Input = Symbol.asyncIterator in source ? { chunks: source } : source;
  const external = options.external ?? (input.isLocal ? 'local' : 'none');
  const reader = new DocumentReader(handler, { ...options, uri: options.uri ?? input.uri, external });
  const write = createByteWriter(reader, options.encoding, input.encoding, onText);
  for await (const chunk of input.chunks) {
    if (typeof chunk === 'string') throw new TypeError('The stream must give bytes: do not set an encoding on it.');
    for (let start = 0; start < chunk.length; start += PIECE) {
      options.signal?.throwIfAborted();
      write(chunk.subarray(start, start + PIECE), false);
      const drained = handler.drain();
      if (drained) await drained;
    }
  }
  options.signal?.throwIfAborted();
  write(NO_BYTES, true);
  reader.end();
  await handler.drain();
}

function createByteWriter(
  reader: DocumentReader,
  encoding: string | undefined,
  transportEncoding: string | undefined,
  onText: OnText | undefined,
): (bytes: Uint8Array, isLast: boolean) => void {
  const decode = createInputDecoder({ encoding, transportEncoding, isXml: true });
  return (bytes, isLast) => {
    const { text, fault } = decode(bytes, isLast);
    // What precedes bad bytes is read first, so the error has its line and does not depend on the chunks.
    const written = reader.write(text);
    onText?.(written);
    if (fault) throw reader.error(fault);
  };
}
