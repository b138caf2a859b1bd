// Watches the bytes that a command reads and writes: for progress, and to stop before the heap is full.
import { ActiveTagsError, type Input, type Scheme } from '@active-tags/xml';
import type { Progress } from './progress.ts';

const BYTES_PER_HEAP_CHECK = 256 * 1024;
/** V8 gives up, with no way to catch it, soon after this share of its old generation is live. */
const USABLE_SHARE = 0.75;
const YOUNG_GENERATION = 48 * 1024 * 1024;

function checkHeap(uri: string | undefined): void {
  const { used_heap_size: used, heap_size_limit: limit } = process.getBuiltinModule('node:v8').getHeapStatistics();
  if (used < (limit - YOUNG_GENERATION) * USABLE_SHARE) return;
  throw new ActiveTagsError(
    'cli:memory',
    `This input does not fit in the ${Math.round(limit / 2 ** 20)} MiB that Node allows. Stream it, with style="stream" and ` +
      'xcl:filter, or raise the limit with NODE_OPTIONS=--max-old-space-size=MEBIBYTES.',
    { input: { uri } },
  );
}

export class Meter {
  readonly #progress: Progress | undefined;
  #unchecked = 0;

  constructor(progress: Progress | undefined) {
    this.#progress = progress;
  }

  async *chunks({ chunks, uri }: Input): AsyncIterable<Uint8Array> {
    for await (const chunk of chunks) {
      this.#progress?.read(chunk.length);
      this.#unchecked += chunk.length;
      if (this.#unchecked >= BYTES_PER_HEAP_CHECK) {
        this.#unchecked = 0;
        checkHeap(uri);
      }
      yield chunk;
    }
  }

  scheme(scheme: Scheme): Scheme {
    const open: Scheme['open'] = async (...args) => {
      const input = await scheme.open(...args);
      return { ...input, chunks: this.chunks(input) };
    };
    const progress = this.#progress;
    const { write } = scheme;
    if (!progress || !write) return { ...scheme, open };
    return {
      ...scheme,
      open,
      write(...args) {
        const sink = write(...args);
        return {
          write(chunk) {
            sink.write(chunk);
            progress.wrote(chunk.length);
          },
          drain: () => sink.drain(),
          close() {
            progress.wrote(0, 1);
            return sink.close();
          },
          abort: () => sink.abort(),
        };
      },
    };
  }
}
