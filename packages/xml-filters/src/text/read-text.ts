import { createTextDecoder, type DecodeOptions, type Input } from '@active-tags/xml';

const PIECE = 64 * 1024;

/** The text of an input, in pieces of a bounded size. */
export async function* readText(input: Input, options: DecodeOptions, signal?: AbortSignal): AsyncIterable<string> {
  const decoder = createTextDecoder({ ...options, uri: input.uri, encoding: options.encoding ?? input.encoding });
  for await (const chunk of input.chunks) {
    for (let start = 0; start < chunk.length; start += PIECE) {
      signal?.throwIfAborted();
      yield decoder.write(chunk.subarray(start, start + PIECE));
    }
  }
  yield decoder.end();
}
