// Installs and builds with only Node and npm present. Prints nothing on standard output.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './workspace.mjs';

const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : undefined);

try {
  // pnpm keeps a copy of the lockfile that it last installed.
  if (read('pnpm-lock.yaml') !== read('node_modules/.pnpm/lock.yaml')) {
    process.stderr.write('Installing dependencies…\n');
    const { packageManager } = JSON.parse(read('package.json'));
    const options = ['--frozen-lockfile', '--ignore-scripts', '--config.confirmModulesPurge=false'];
    run('npx', ['--yes', packageManager, 'install', ...options]);
  }
  run('turbo', ['run', 'build', '--output-logs=errors-only', '--cache-dir=.turbo/cache', '--concurrency=100%']);
} catch (error) {
  process.stderr.write(`${error.message}\n`);
  process.exit(1);
}
