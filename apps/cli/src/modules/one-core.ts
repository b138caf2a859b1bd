// What is not in the bundle must run on the bundle's copy of core, even when its project has another, or none.
import manifest from '../../package.json' with { type: 'json' };
import { path, url } from '../system.ts';
import { findPackage, readPackage } from './manifests.ts';
import { bundledCopyOf, SHARED_PACKAGES } from './shared-packages.ts';

const CORE = '@active-tags/core';
/** All the packages are released together. */
const CORE_VERSION = manifest.version;

const { createRequire, register, registerHooks } = process.getBuiltinModule('node:module') as {
  createRequire(from: string): NodeJS.Require;
  register(hook: string): void;
  registerHooks?(hooks: unknown): void;
};
let hooked: Promise<void> | undefined;

async function hookImports(): Promise<void> {
  const hook = new URL('resolve-hook.mjs', import.meta.url).href;
  if (registerHooks) registerHooks(await import(hook));
  else register(hook);
}

/** Imports a package or file that is not in the bundle. */
export async function importOutside<Exports>(specifier: string): Promise<Exports> {
  hooked ??= hookImports();
  await hooked;
  return import(specifier);
}

/** Whether what was written for the version `wanted` runs on the version `given`, as `^wanted` says. */
function serves(given: string, wanted: string): boolean {
  const [major = 0, minor = 0] = given.split('.').map(Number);
  const [wantedMajor = 0, wantedMinor = 0] = wanted.split('.').map(Number);
  return major === wantedMajor && (major === 0 ? minor === wantedMinor : minor >= wantedMinor);
}

/** In Node 20, `require` knows nothing of hooks, but takes whatever is in its cache. */
function shareWithRequire(file: string): void {
  const theirRequire = createRequire(file);
  for (const name of SHARED_PACKAGES) {
    if (!findPackage(name, path.dirname(file))) continue;
    const ours = url.fileURLToPath(bundledCopyOf(name) as string);
    theirRequire(ours);
    theirRequire.cache[theirRequire.resolve(name)] = theirRequire.cache[ours];
  }
}

/** Imports a third party's script, or throws if the command line's core would not serve it. */
export async function importScript<Exports>(file: string): Promise<Exports> {
  const theirs = findPackage(CORE, path.dirname(file));
  const wanted = theirs ? readPackage(theirs).version : CORE_VERSION;
  if (!serves(CORE_VERSION, wanted)) {
    throw new Error(
      `it uses ${CORE} ${wanted}, and this reflex has ${CORE_VERSION}. ` +
        'Install @active-tags/cli in the project, and run it with "npx reflex".',
    );
  }
  shareWithRequire(file);
  return importOutside(url.pathToFileURL(file).href);
}
