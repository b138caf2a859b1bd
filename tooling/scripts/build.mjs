// Installs and builds with only Node and npm present. Prints nothing on standard output.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : undefined);

function run(command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd: root,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    shell: process.platform === 'win32',
    env: {
      ...process.env,
      PATH: join(root, 'node_modules/.bin') + delimiter + process.env.PATH,
      TURBO_TELEMETRY_DISABLED: '1',
    },
  });
  if (status === 0) return;
  process.stderr.write(error ? `${command}: ${error.message}\n` : stdout + stderr);
  process.exit(status ?? 1);
}

// pnpm keeps a copy of the lockfile that it last installed.
if (read('pnpm-lock.yaml') !== read('node_modules/.pnpm/lock.yaml')) {
  process.stderr.write('Installing dependencies…\n');
  const { packageManager } = JSON.parse(read('package.json'));
  run('npx', '--yes', packageManager, 'install', '--frozen-lockfile', '--config.confirmModulesPurge=false');
}
run('turbo', 'run', 'build', '--output-logs=errors-only', '--cache-dir=.turbo/cache', '--concurrency=100%');
