export * from './files.ts';
export * from './needs.ts';
