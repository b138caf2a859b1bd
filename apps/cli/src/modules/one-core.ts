// A module must run on the engine's own copy of core, even when its project has another, or none.
import { findOwnPackage, findPackage, readPackage } from './manifests.ts';

const CORE = '@active-tags/core';

/** The hook runs on a thread of its own in Node 20, so it is given as source. */
const HOOK = `export const resolve = (specifier, context, next) =>
  next(specifier, /^@active-tags\\/(core|xml|xpath)$/.test(specifier) ? { ...context, parentURL: PARENT } : context);`;

/** Whether what was written for the version `wanted` runs on the version `given`, as `^wanted` says. */
function serves(given: string, wanted: string): boolean {
  const [major = 0, minor = 0] = given.split('.').map(Number);
  const [wantedMajor = 0, wantedMinor = 0] = wanted.split('.').map(Number);
  return major === wantedMajor && (major === 0 ? minor === wantedMinor : minor >= wantedMinor);
}

/** Makes the scripts in `directory` import the command line's core, or throws if that would not serve them. */
export async function shareCore(directory: string): Promise<void> {
  const [ours, theirs] = [findOwnPackage(CORE), findPackage(CORE, directory)];
  if (!ours || ours === theirs) return;
  const [given, wanted] = [ours, theirs ?? ours].map((copy) => readPackage(copy).version) as [string, string];
  if (!serves(given, wanted)) {
    throw new Error(
      `it uses ${CORE} ${wanted}, and this reflex has ${given}. ` +
        'Install @active-tags/cli in the project, and run it with "npx reflex".',
    );
  }
  const hook = `data:text/javascript,${encodeURIComponent(HOOK.replace('PARENT', () => JSON.stringify(import.meta.url)))}`;
  const { register, registerHooks } = process.getBuiltinModule('node:module') as {
    register(hook: string): void;
    registerHooks?(hooks: unknown): void;
  };
  if (registerHooks) registerHooks(await import(hook));
  else register(hook);
}
