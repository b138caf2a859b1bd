import { ActiveTagsError, type Input, type Sink } from '@active-tags/xml';
import { zlib } from './file/system.ts';

export function isGzip(name: string): boolean {
  return name.endsWith('.gz');
}

/** What is read without waiting is held whole. */
const LARGEST_EXPANDED_AT_ONCE = 512 * 1024 * 1024;

function damaged(error: unknown, uri: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ERR_BUFFER_TOO_LARGE') {
    return new ActiveTagsError('io:gzip', 'This expands past 512 MiB, which only a stream can take.', {
      input: { uri },
    });
  }
  if (!code?.startsWith('Z_')) return error;
  return new ActiveTagsError('io:gzip', `The name ends in .gz, but this is not whole gzip data: ${message}.`, {
    input: { uri },
  });
}

export function expandAtOnce(bytes: Uint8Array, uri: string): Uint8Array {
  try {
    return zlib().gunzipSync(bytes, { maxOutputLength: LARGEST_EXPANDED_AT_ONCE });
  } catch (error) {
    throw damaged(error, uri);
  }
}

export async function* expand(chunks: Input['chunks'], uri: string): AsyncIterable<Uint8Array> {
  const { pipeline } = process.getBuiltinModule('node:stream');
  // zlib keeps a chunk for a while, and the reader may reuse its own.
  async function* copies(): AsyncIterable<Uint8Array> {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  try {
    yield* pipeline(copies, zlib().createGunzip({ chunkSize: 64 * 1024 }), () => {});
  } catch (error) {
    throw damaged(error, uri);
  }
}

const BLOCK_SIZE = 512 * 1024;
const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);

/** One gzip member (RFC 1952), deflated block by block, because XSLT writes without waiting and zlib's streams wait. */
export function compressing(sink: Sink): Sink {
  const { constants, crc32, deflateRawSync } = zlib();
  let block: Uint8Array[] = [];
  let blockSize = 0;
  let checksum = 0;
  let size = 0;
  const flush = (finishFlush: number): void => {
    const bytes = Buffer.concat(block);
    if (bytes.length > 0) checksum = crc32(bytes, checksum);
    size += bytes.length;
    sink.write(deflateRawSync(bytes, { finishFlush }));
    [block, blockSize] = [[], 0];
  };
  sink.write(HEADER);
  return {
    write(chunk) {
      block.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      blockSize += chunk.length;
      if (blockSize >= BLOCK_SIZE) flush(constants.Z_SYNC_FLUSH);
    },
    drain: () => sink.drain(),
    close() {
      flush(constants.Z_FINISH);
      const trailer = Buffer.alloc(8);
      trailer.writeUInt32LE(checksum, 0);
      trailer.writeUInt32LE(size % 2 ** 32, 4);
      sink.write(trailer);
      return sink.close();
    },
    abort: () => sink.abort(),
  };
}
