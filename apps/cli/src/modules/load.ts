// Turns a file into modules. Loaded only when a third-party module is.
import { type Engine, type Module, STANDARD_NAMESPACES } from '@active-tags/core';
import { parse } from '@active-tags/xml';
import { fs, url } from '../system.ts';
import { importScript } from './one-core.ts';

const isScript = (file: string): boolean => /\.[cm]?[jt]s$/.test(file);

export async function loadFile(file: string, engine: Engine): Promise<readonly Module[]> {
  if (!fs.existsSync(file)) throw new Error('the file does not exist. Does its package need to be built?');
  if (!isScript(file)) {
    await engine.load(STANDARD_NAMESPACES.exp as string);
    return [await (await import('@active-tags/exp')).loadModule(engine, url.pathToFileURL(file).href)];
  }
  const exported = (await importScript<{ default?: Module | Module[] }>(file)).default;
  if (!exported) throw new Error('it has no default export. Write "export default defineModule({ … })".');
  return [exported].flat();
}

/** The namespace of a module written in XML, read without compiling it. Its faults show when it is loaded. */
export function peekTarget(file: string): string | undefined {
  if (isScript(file)) return undefined;
  try {
    const root = parse(fs.readFileSync(file)).documentElement;
    return root?.namespaces.lookup(root.attribute('target')?.trim() ?? '');
  } catch {
    return undefined;
  }
}
