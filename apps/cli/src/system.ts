// Importing these evaluates their lazy members too, which adds milliseconds to every start.
export const fs: typeof import('node:fs') = process.getBuiltinModule('node:fs');
export const path: typeof import('node:path') = process.getBuiltinModule('node:path');
export const url: typeof import('node:url') = process.getBuiltinModule('node:url');
