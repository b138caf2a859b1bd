import type { Input } from '@active-tags/xml';
import { attempt, fileError } from './errors.ts';
import { fs, stat } from './system.ts';

const CHUNK_SIZE = 64 * 1024;
const CHUNKS_PER_TURN = 16;

/** The bytes of a file as they are. Fails at once if it cannot be read. */
export function readChunks(path: string): Input['chunks'] {
  const stats = attempt('read', path, () => stat(path));
  if (!stats || stats.isDirectory()) throw fileError({ code: stats ? 'EISDIR' : 'ENOENT' }, 'read', path);
  return stats.isFile() ? readRegular(path, stats.size) : readDevice(path);
}

/** Reads without the thread pool, which costs more than the read, but lets the event loop turn now and then. */
async function* readRegular(path: string, size: number): AsyncIterable<Uint8Array> {
  const descriptor = attempt('read', path, () => fs.openSync(path, 'r'));
  const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK_SIZE, Math.max(size, 4096)));
  try {
    for (let count = 1; ; count++) {
      const length = attempt('read', path, () => fs.readSync(descriptor, buffer));
      if (length === 0) return;
      yield buffer.subarray(0, length);
      if (count % CHUNKS_PER_TURN === 0) await new Promise(setImmediate);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A pipe or a terminal may keep a read waiting. */
async function* readDevice(path: string): AsyncIterable<Uint8Array> {
  try {
    yield* fs.createReadStream(path);
  } catch (error) {
    throw fileError(error, 'read', path);
  }
}
