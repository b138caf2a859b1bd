import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ActiveTagsError } from '@active-tags/xml';

const MEMORY = 1024 * 1024;
/** What a chunk counts for at least, so that a body sent byte by byte makes few objects. */
const CHUNK_OVERHEAD = 4096;
const READ_SIZE = 64 * 1024;

/** Bytes in a spool: each piece is in memory, or a range of its file. */
export type Pieces = (Buffer | { readonly start: number; end: number })[];

/** Holds what a request brought: the first megabyte in memory, and the rest in a file that has no name. */
export class Spool {
  #memory = 0;
  #file: number | undefined;
  #fileSize = 0;
  #isClosed = false;

  add(pieces: Pieces, chunk: Buffer): void {
    this.#checkOpen();
    this.#memory += Math.max(chunk.length, CHUNK_OVERHEAD);
    if (this.#memory <= MEMORY) {
      pieces.push(chunk);
      return;
    }
    this.#file ??= openNameless();
    writeFileSync(this.#file, chunk);
    const start = this.#fileSize;
    this.#fileSize += chunk.length;
    const last = pieces.at(-1);
    if (last && 'end' in last && last.end === start) last.end = this.#fileSize;
    else pieces.push({ start, end: this.#fileSize });
  }

  *read(pieces: Pieces): Iterable<Buffer> {
    for (const piece of pieces) {
      if (!('end' in piece)) yield piece;
      else for (let at = piece.start; at < piece.end; at += READ_SIZE) yield this.#readAt(at, piece.end);
    }
  }

  close(): void {
    if (this.#file !== undefined && !this.#isClosed) closeSync(this.#file);
    this.#isClosed = true;
  }

  #readAt(start: number, end: number): Buffer {
    this.#checkOpen();
    const chunk = Buffer.allocUnsafe(Math.min(READ_SIZE, end - start));
    return chunk.subarray(0, readSync(this.#file as number, chunk, 0, chunk.length, start));
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new ActiveTagsError('web:not-served', 'The request that brought these bytes is over.');
  }
}

export function lengthOf(pieces: Pieces): number {
  return pieces.reduce((sum, piece) => sum + ('end' in piece ? piece.end - piece.start : piece.length), 0);
}

/** Unlinked at once, so that nothing is left behind however the process ends. */
function openNameless(): number {
  const path = join(tmpdir(), `active-tags-${randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
