import type { Input } from '@active-tags/xml';
import { GuessingDecoder } from './decoder.ts';

const LARGEST_PIECE = 64 * 1024;

/** The text of an input, in pieces of a bounded size. */
export async function* readText(input: Input, encoding: string | undefined): AsyncIterable<string> {
  const decoder = new GuessingDecoder({ uri: input.uri, encoding: encoding ?? input.encoding });
  for await (const chunk of input.chunks) {
    for (let start = 0; start < chunk.length; start += LARGEST_PIECE) {
      yield decoder.write(chunk.subarray(start, start + LARGEST_PIECE));
    }
  }
  yield decoder.end();
}
