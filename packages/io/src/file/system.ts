// Importing node:fs evaluates its lazy members too, which adds milliseconds to every start.
export const fs: typeof import('node:fs') = process.getBuiltinModule('node:fs');

export function zlib(): typeof import('node:zlib') {
  return process.getBuiltinModule('node:zlib');
}
