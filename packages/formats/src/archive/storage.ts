import { ActiveTagsError } from '@active-tags/xml';

/** The bytes of an archive, at any position. */
export interface Storage {
  readonly uri: string;
  readonly size: number;
  /** Differs when the file has changed. Bytes in memory have none. */
  readonly version?: string;
  /** Gives fewer bytes past the end. */
  read(position: number, length: number): Buffer;
}

export function memoryStorage(uri: string, bytes: Uint8Array): Storage {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return { uri, size: buffer.length, read: (position, length) => buffer.subarray(position, position + length) };
}

/** Holds no descriptor between reads, since nothing says when an archive is no longer needed. */
export function fileStorage(uri: string, file: URL): Storage {
  const fs = process.getBuiltinModule('node:fs');
  const versionOf = ({ ino, size, mtimeMs, ctimeMs }: import('node:fs').Stats): string =>
    [ino, size, mtimeMs, ctimeMs].join();
  const stats = fs.statSync(file);
  const version = versionOf(stats);
  const failure = (code: string, cause: string): ActiveTagsError =>
    new ActiveTagsError(code, `Cannot read the archive: ${cause}.`, { input: { uri } });

  function read(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, stats.size - position)));
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(file, 'r');
      if (versionOf(fs.fstatSync(descriptor)) !== version) throw failure('io:failed', 'it changed while it was read');
      return buffer.subarray(0, buffer.length && fs.readSync(descriptor, buffer, 0, buffer.length, position));
    } catch (error) {
      if (error instanceof ActiveTagsError) throw error;
      const { code, message } = error as NodeJS.ErrnoException;
      throw code === 'EACCES' ? failure('io:denied', 'permission is denied') : failure('io:failed', message);
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }

  return { uri, size: stats.size, version, read };
}

export function damaged(uri: string, cause: string): ActiveTagsError {
  return new ActiveTagsError('zip:damaged', `The archive is damaged: ${cause}.`, { input: { uri } });
}
