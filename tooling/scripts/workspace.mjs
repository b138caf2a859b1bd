// What the scripts share. It needs only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** The packages that are published, each with its folder from `from` and its manifest. */
export function publishedPackages(from = root) {
  return ['packages', 'apps']
    .flatMap((group) => readdirSync(join(from, group)).map((name) => `${group}/${name}`))
    .filter((folder) => existsSync(join(from, folder, 'package.json')))
    .map((folder) => ({ folder, manifest: readJson(join(from, folder, 'package.json')) }))
    .filter(({ manifest }) => !manifest.private);
}

/** Runs a program, or a tool of this repository, and gives its standard output. Throws all it printed if it fails. */
export function run(command, args, cwd = root) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    shell: process.platform === 'win32',
    maxBuffer: 2 ** 28,
    env: {
      ...process.env,
      PATH: join(root, 'node_modules/.bin') + delimiter + process.env.PATH,
      TURBO_TELEMETRY_DISABLED: '1',
    },
  });
  if (status === 0) return stdout;
  throw new Error(`${[command, ...args].join(' ')} failed:\n${error ? error.message : stdout + stderr}`);
}
