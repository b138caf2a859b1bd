// Reads what packages say of themselves, without running any of them.
import { ActiveTagsError } from '@active-tags/core';
import { fs, path, url } from '../system.ts';

export interface Package {
  readonly name: string;
  readonly version: string;
  readonly directory: string;
  /** The file of each namespace or scheme that it announces. */
  readonly announced: readonly (readonly [key: string, file: string])[];
  readonly dependencies: readonly string[];
  readonly devDependencies: readonly string[];
}

/** `directory` and those above it. */
function* upward(directory: string): Iterable<string> {
  for (let at = path.resolve(directory), last = ''; at !== last; last = at, at = path.dirname(at)) yield at;
}

export function holdsPackage(directory: string): boolean {
  return fs.existsSync(path.join(directory, 'package.json'));
}

/** The directory of the nearest `package.json`. */
export function findProject(directory: string): string | undefined {
  for (const above of upward(directory)) if (holdsPackage(above)) return above;
  return undefined;
}

/** The real directory of a package, as Node would find it from `directory`. Its `exports` may hide its manifest. */
export function findPackage(name: string, directory: string): string | undefined {
  for (const above of upward(directory)) {
    const candidate = path.join(above, 'node_modules', name);
    if (holdsPackage(candidate)) return fs.realpathSync.native(candidate);
  }
  return undefined;
}

/** Where the command line's own copy of a package is. */
export function findOwnPackage(name: string): string | undefined {
  return findPackage(name, path.dirname(url.fileURLToPath(import.meta.url)));
}

export function readPackage(directory: string): Package {
  const file = path.join(directory, 'package.json');
  const faulty = (reason: string): ActiveTagsError =>
    new ActiveTagsError('cli:bad-manifest', `No module can be found through this file: ${reason}`, {
      input: { uri: url.pathToFileURL(file).href },
    });
  let manifest: Record<string, object | undefined>;
  try {
    manifest = Object(JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '')));
  } catch (error) {
    throw faulty(`${(error as Error).message}.`);
  }
  const { activeTags = {} } = manifest;
  const isTable = activeTags?.constructor === Object && Object.values(activeTags).every((to) => typeof to === 'string');
  if (!isTable) throw faulty('"activeTags" must map namespaces to files, as in { "urn:acme:ui": "./ui.exp" }.');
  const namesIn = (...fields: string[]): string[] => fields.flatMap((field) => Object.keys(manifest[field] ?? {}));
  return {
    name: String(manifest.name ?? path.basename(directory)),
    version: String(manifest.version ?? ''),
    directory,
    announced: Object.entries(activeTags).map(([key, target]) => [key, path.resolve(directory, target)]),
    dependencies: namesIn('dependencies', 'optionalDependencies', 'peerDependencies'),
    devDependencies: namesIn('devDependencies'),
  };
}

/** The packages with modules: `root`, its dependencies, and those of each one found. Of namesakes the nearest counts. */
export function findModulePackages(root: Package, warn: (warning: ActiveTagsError) => void): Package[] {
  const found = [root];
  const seen = new Set([root.name]);
  for (const { directory, dependencies, devDependencies } of found) {
    for (const name of directory === root.directory ? [...dependencies, ...devDependencies] : dependencies) {
      const installed = seen.has(name) ? undefined : findPackage(name, directory);
      if (!installed) continue;
      seen.add(name);
      const dependency = tryPackage(installed, warn);
      if (dependency?.announced.length) found.push(dependency);
    }
  }
  return found;
}

/** A faulty manifest is only a warning, since the sheet may need nothing from it. */
export function tryPackage(directory: string, warn: (warning: ActiveTagsError) => void): Package | undefined {
  try {
    return readPackage(directory);
  } catch (error) {
    warn(error as ActiveTagsError);
    return undefined;
  }
}
