// Compiling our own source would take most of a short run, so the build saves V8's bytecode beside each file of the
// bundle. Node 20 has no such cache of its own. Only the Node that made the bytecode uses it.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

// Importing node:module would start the loader of ES modules.
const Module = module.constructor as typeof import('node:module');

/** V8 checks only its version, and two builds of one version may lay out their heaps differently. */
const NODE_BUILD = `${process.version}-${process.arch}-${statSync(process.execPath, { throwIfNoEntry: false })?.size}`;

const cacheOf = (file: string): string => `${file}.${NODE_BUILD}.cache`;

function compile(filename: string, cachedData?: Buffer): Script {
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  return new Script(source, { filename, cachedData });
}

function readCache(file: string): Buffer | undefined {
  try {
    return readFileSync(cacheOf(file));
  } catch {
    return undefined;
  }
}

/** As `require` in a file of the bundle. */
export function load(specifier: string): unknown {
  if (!specifier.startsWith('./')) return require(specifier);
  const file = join(__dirname, specifier);
  const known = require.cache[file];
  if (known) return known.exports;
  const cachedData = readCache(file);
  if (!cachedData) {
    // From Node 22.8.
    (process.getBuiltinModule('node:module') as { enableCompileCache?(): void }).enableCompileCache?.();
    return require(file);
  }
  const loading = Object.assign(new Module(file), { filename: file });
  require.cache[file] = loading;
  compile(file, cachedData).runInThisContext()(loading.exports, load, loading, file, __dirname);
  loading.loaded = true;
  return loading.exports;
}

/** The last step of the build. */
export function saveCaches(): void {
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  for (const name of readdirSync(__dirname)) {
    const file = join(__dirname, name);
    // Only a file that Node itself has loaded can import an ES module.
    if (!name.endsWith('.cjs') || file === __filename || /\bimport\(/.test(readFileSync(file, 'utf8'))) continue;
    setFlagsFromString('--no-lazy');
    const script = compile(file);
    // The cache records the flags, and fits only a process with the same.
    setFlagsFromString('--lazy');
    writeFileSync(cacheOf(file), script.createCachedData());
  }
}
