import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { folderWith, repositoryRoot } from './files.ts';

/** The built command line: run `npm run build` first. */
export const reflexPath = join(repositoryRoot, 'apps/cli/bin/reflex.js');

export interface CommandOptions {
  readonly files?: Record<string, string | Uint8Array>;
  /** A folder to run in, instead of a new one. */
  readonly cwd?: string;
  readonly stdin?: string | Uint8Array;
  readonly env?: SpawnOptions['env'];
}

/** Starts `reflex`, and kills it when the test ends. */
export function startReflex(args: string[], { files, cwd = folderWith(files), env }: CommandOptions = {}) {
  const child = spawn(process.execPath, [reflexPath, ...args], {
    cwd,
    env: { ...process.env, XML_CATALOG_FILES: '', ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, cwd };
}

/** Runs `reflex` to its end. */
export async function reflex(args: string[], options: CommandOptions = {}) {
  const { child, cwd } = startReflex(args, options);
  child.stdin.on('error', () => {}).end(options.stdin ?? '');
  const [out, err, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { out, err, status, cwd };
}
