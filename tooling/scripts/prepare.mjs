// For `npm install git+…`. npm knows no pnpm workspace, so this puts the command line in dist/ with all that it needs.
import { cpSync, existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { publishedPackages, root, run } from './workspace.mjs';

function assemble() {
  const dist = join(root, 'dist');
  const packages = publishedPackages();
  rmSync(dist, { recursive: true, force: true });
  const copy = (path) =>
    existsSync(join(root, path)) && cpSync(join(root, path), join(dist, path), { recursive: true });
  for (const file of ['package.json', 'pnpm-workspace.yaml', 'pnpm-lock.yaml']) copy(file);
  for (const { folder, manifest } of packages) {
    for (const file of ['package.json', ...manifest.files]) copy(join(folder, file));
  }

  // npm packs neither symbolic nor hard links, so the dependencies are hoisted copies, and the packages move among them.
  const withoutLinks = ['--config.nodeLinker=hoisted', '--config.packageImportMethod=copy'];
  run('pnpm', ['install', '--prod', '--frozen-lockfile', '--ignore-scripts', ...withoutLinks], dist);
  const scope = 'node_modules/@active-tags';
  for (const folder of ['.', ...packages.map(({ folder }) => folder)]) {
    rmSync(join(dist, folder, scope), { recursive: true, force: true });
  }
  mkdirSync(join(dist, scope));
  for (const { folder, manifest } of packages)
    renameSync(join(dist, folder), join(dist, 'node_modules', manifest.name));
  for (const name of readdirSync(dist)) if (name !== 'node_modules') rmSync(join(dist, name), { recursive: true });
}

// An install within the checkout runs this script too, and needs none of it.
const isWithin = join(realpathSync(process.env.INIT_CWD ?? root), '/').startsWith(join(realpathSync(root), '/'));
if (!isWithin || process.env.npm_command === 'pack') {
  await import('./build.mjs');
  assemble();
}
