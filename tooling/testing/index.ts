export * from './archives.ts';
export * from './command-line.ts';
export * from './files.ts';
export * from './needs.ts';
export * from './packages.ts';
export * from './sheets.ts';
