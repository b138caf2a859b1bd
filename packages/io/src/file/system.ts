import type { Stats } from 'node:fs';

// Importing node:fs evaluates its lazy members too, which adds milliseconds to every start.
export const fs: typeof import('node:fs') = process.getBuiltinModule('node:fs');

export function zlib(): typeof import('node:zlib') {
  return process.getBuiltinModule('node:zlib');
}

/** The status of what a path leads to, or `undefined` if there is nothing. */
export function stat(path: string): Stats | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  // Node's realpath reads the last status taken. After a pipe's it ignores links, and so loads modules twice.
  if (stats?.isFIFO() || stats?.isSocket()) fs.statSync(process.execPath);
  return stats;
}
