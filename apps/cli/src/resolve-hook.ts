// Points every import of a shared package at the bundle's copy. A file of its own, since Node 20 runs it on a thread.
import type { ResolveHook } from 'node:module';
import { bundledCopyOf } from './modules/shared-packages.ts';

export const resolve: ResolveHook = (specifier, context, next) => {
  const url = bundledCopyOf(specifier);
  return url ? { url, format: 'commonjs', shortCircuit: true } : next(specifier, context);
};
