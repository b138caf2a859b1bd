// The content of an entry. It is never let grow past the size that the directory states.
import { ActiveTagsError } from '@active-tags/xml';
import { LARGEST_WHOLE } from '../bytes.ts';
import type { Entry } from './directory.ts';
import { damaged, type Storage } from './storage.ts';

const STORED = 0;
const DEFLATED = 8;
const METHODS: Readonly<Record<number, string>> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
};
const LOCAL_HEADER = { signature: 0x04034b50, length: 30 };
const CHUNK_SIZE = 64 * 1024;
/** Below this, a stream costs more than it saves. */
const SMALL = 1024 * 1024;

const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');

export function expandWhole(storage: Storage, entry: Entry): Uint8Array {
  const start = findData(storage, entry);
  if (Math.max(entry.size, entry.storedSize) > LARGEST_WHOLE) {
    const message = `"${entry.path}" is larger than 500 MiB, which only a stream can take. Read it with style="stream".`;
    throw new ActiveTagsError('zip:limit', message, { input: { uri: storage.uri } });
  }
  const stored = storage.read(start, entry.storedSize);
  try {
    const isStored = entry.method === STORED || stored.length === 0;
    // One chunk of the stated size, so that nothing is allocated twice.
    const sizes = {
      maxOutputLength: entry.size + 1,
      chunkSize: Math.max(entry.size + 1, zlib().constants.Z_MIN_CHUNK),
    };
    const bytes = isStored ? stored : zlib().inflateRawSync(stored, sizes);
    verify(storage, entry, bytes.length, bytes.length && zlib().crc32(bytes));
    return bytes;
  } catch (error) {
    throw explain(error, storage, entry);
  }
}

export function expand(storage: Storage, entry: Entry): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (Math.max(entry.size, entry.storedSize) <= SMALL) return [expandWhole(storage, entry)];
  return expandInChunks(storage, entry, findData(storage, entry));
}

async function* expandInChunks(storage: Storage, entry: Entry, start: number): AsyncIterable<Uint8Array> {
  const { pipeline } = process.getBuiltinModule('node:stream');
  async function* stored(): AsyncIterable<Uint8Array> {
    for (let offset = 0; offset < entry.storedSize; offset += CHUNK_SIZE) {
      yield storage.read(start + offset, Math.min(CHUNK_SIZE, entry.storedSize - offset));
      // Lets other work go on.
      await new Promise(setImmediate);
    }
  }
  const chunks: AsyncIterable<Uint8Array> =
    entry.method === STORED ? stored() : pipeline(stored, zlib().createInflateRaw({ chunkSize: CHUNK_SIZE }), () => {});
  let size = 0;
  let checksum = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > entry.size) break;
      checksum = zlib().crc32(chunk, checksum);
      yield chunk;
    }
  } catch (error) {
    throw explain(error, storage, entry);
  }
  verify(storage, entry, size, checksum);
}

/** The position of the data, which follows a local header. */
function findData(storage: Storage, { path, isEncrypted, method, position, storedSize }: Entry): number {
  if (isEncrypted || (method !== STORED && method !== DEFLATED)) {
    const message = isEncrypted
      ? `"${path}" is encrypted. Save the archive without a password.`
      : `"${path}" is compressed with ${METHODS[method] ?? `method ${method}`}. Make the archive with Deflate.`;
    throw new ActiveTagsError('zip:unsupported', message, { input: { uri: storage.uri } });
  }
  const header = storage.read(position, LOCAL_HEADER.length);
  if (header.length === LOCAL_HEADER.length && header.readUInt32LE(0) === LOCAL_HEADER.signature) {
    const start = position + LOCAL_HEADER.length + header.readUInt16LE(26) + header.readUInt16LE(28);
    if (start + storedSize <= storage.size) return start;
  }
  throw damaged(storage.uri, `"${path}" is not where its directory says`);
}

function verify({ uri }: Storage, entry: Entry, size: number, checksum: number): void {
  if (size !== entry.size) throw wrongSize(uri, entry);
  if (checksum !== entry.checksum) throw damaged(uri, `"${entry.path}" fails its checksum`);
}

function wrongSize(uri: string, { path, size }: Entry): ActiveTagsError {
  return damaged(uri, `"${path}" does not expand to the ${size} bytes that its directory says`);
}

function explain(error: unknown, { uri }: Storage, entry: Entry): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ERR_BUFFER_TOO_LARGE') return wrongSize(uri, entry);
  return code?.startsWith('Z_') ? damaged(uri, `"${entry.path}" cannot be expanded (${message})`) : error;
}
