import { type ZipOptions, zipSync } from 'fflate';

/** A zip archive, made by another library than the reader under test. */
export function zipOf(entries: Record<string, string | Uint8Array>, options: ZipOptions = {}): Buffer {
  const files = Object.entries(entries).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { mtime: new Date(2024, 0, 31, 12, 30), ...options }));
}
