// Releases a copy of the repository into tarballs, and uses them as a stranger would, in empty folders outside it.
// It needs git, and the registry for third-party packages. Name checks to run only those.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { publishedPackages, readJson, root, run } from '../scripts/workspace.mjs';

const work = mkdtempSync(join(tmpdir(), 'active-tags-packed-'));
const copy = join(work, 'repository');
const TAGS = 'http://ns.inria.org/active-tags';

/** Our scope has no registry, so our packages can come only from tarballs. npm asks it anyway, and must soon give up. */
const NPMRC = '@active-tags:registry=file:///none/\nfetch-retry-mintimeout=50\nfetch-retry-maxtimeout=200\n';

function copySources(from, to) {
  const isMade = (path) => ['.git', '.turbo', 'node_modules', 'dist'].includes(basename(path));
  cpSync(from, to, { recursive: true, filter: (path) => !isMade(path) });
}

function commitCopy() {
  copySources(root, copy);
  run('git', ['init', '-q', '-b', 'main'], copy);
  run('git', ['add', '-A'], copy);
  run('git', ['-c', 'user.name=ci', '-c', 'user.email=ci@example.org', 'commit', '-qm', 'The working tree'], copy);
}

let released;

/** By name, the manifest and tarball of each package, after `changeset version`. */
function release() {
  if (released) return released;
  run('pnpm', ['install', '--frozen-lockfile'], copy);
  run('changeset', ['version'], copy);
  run('pnpm', ['install', '--no-frozen-lockfile'], copy);
  run('npm', ['run', 'build'], copy);
  const packed = publishedPackages(copy).map(({ folder, manifest }) => {
    const tarball = join(work, `${basename(folder)}.tgz`);
    run('pnpm', ['pack', '--out', tarball], join(copy, folder));
    return [manifest.name, { manifest, tarball }];
  });
  released = new Map(packed);
  return released;
}

/** The tarballs of these packages of ours, and of those of ours that they need. */
function tarballsFor(...names) {
  const needed = new Set(names.map((name) => `@active-tags/${name}`));
  for (const name of needed) {
    const { dependencies, peerDependencies, peerDependenciesMeta } = release().get(name).manifest;
    for (const other of Object.keys({ ...dependencies, ...peerDependencies })) {
      if (release().has(other) && !peerDependenciesMeta?.[other]?.optional) needed.add(other);
    }
  }
  return [...needed].map((name) => release().get(name).tarball);
}

/** Installs into a project, which is made if it is not there. */
function project(name, specs, files = {}) {
  const folder = join(work, name);
  mkdirSync(folder, { recursive: true });
  const all = { '.npmrc': NPMRC, ...files };
  if (!existsSync(join(folder, 'package.json'))) all['package.json'] = '{ "private": true, "type": "module" }';
  for (const [file, text] of Object.entries(all)) writeFileSync(join(folder, file), text);
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...specs], folder);
  const installed = Object.entries(readJson(join(folder, 'package-lock.json')).packages).filter(([path]) => path);
  for (const [path, { resolved }] of installed) {
    if (/@active-tags\/[^/]+$/.test(path)) assert.match(resolved, /^file:/, `${path} is not from a tarball`);
  }
  const reflex = (...args) => run(join(folder, 'node_modules/.bin/reflex'), args, folder);
  return { folder, reflex, names: installed.map(([path]) => path.replace(/.*node_modules\//, '')) };
}

const filesIn = (folder) => readdirSync(folder, { recursive: true });

function publishesSite({ folder, reflex }) {
  const site = join(folder, 'site');
  cpSync(join(copy, 'examples/site'), site, { recursive: true, filter: (path) => basename(path) !== 'build' });
  reflex('run', 'site/publish.xcl');
  assert.ok(filesIn(join(site, 'build')).includes('index.html'));
}

function documentsModules({ reflex }, packages) {
  const listing = reflex('doc');
  for (const { manifest } of packages)
    if (manifest.activeTags) assert.ok(listing.includes(manifest.name), manifest.name);
}

const PROGRAM = `
import { createEngine, type RunResult } from '@active-tags/core';
import sys from '@active-tags/sys';
import xcl from '@active-tags/xcl';

const text = \`<xcl:echo xmlns:xcl="${TAGS}/xcl" xmlns:sys="${TAGS}/sys" value="{ $n * 2 } { $sys:encoding }"/>\`;
const sheet = await createEngine({ modules: [xcl, sys] }).compile({ text }, { properties: ['n'] });
const result: RunResult = await sheet.run({ properties: { n: 21 } });
// @ts-expect-error The types are real: a status is no string.
const status: string = result.status;
`;

const checks = {
  /** Each package gets a version, and its tarball passes publint. */
  publint() {
    for (const { manifest, tarball } of release().values()) {
      assert.notEqual(manifest.version, '0.0.0', manifest.name);
      run('publint', ['run', tarball, '--strict']);
    }
  },

  /** The command line publishes the example site, and gains the optional modules once they are installed. */
  cli() {
    publishesSite(project('cli', tarballsFor('cli')));
    documentsModules(
      project(
        'cli',
        [...release().values()].map(({ tarball }) => tarball),
      ),
      release().values(),
    );
  },

  /** Three packages run a sheet from TypeScript, and bring nothing heavy. */
  library() {
    const { folder, names } = project('library', tarballsFor('core', 'xcl', 'sys'), { 'main.ts': PROGRAM });
    run('tsc', ['--strict', '--module', 'nodenext', '--target', 'es2023', 'main.ts'], folder);
    assert.equal(run('node', ['main.js'], folder), '42 UTF-8\n');
    assert.deepEqual(
      names.filter((name) => /fastify|sql|^pg|wasm/.test(name)),
      [],
    );
    assert.deepEqual(
      filesIn(folder).filter((file) => /\.(wasm|node)$/.test(file)),
      [],
    );
  },

  /** A copy of the starter passes its tests, and once packed and installed it is found with no flag. */
  starter() {
    const tarballs = tarballsFor('cli');
    copySources(join(copy, 'examples/starter-module'), join(work, 'starter'));
    const manifest = readJson(join(work, 'starter/package.json'));
    const { folder } = project('starter', ['--save-dev', ...tarballs]);
    assert.match(run('npm', ['test'], folder), /\d+ passed, 0 failed/);
    run('npm', ['run', 'doc'], folder);
    assert.ok(existsSync(join(folder, 'docs/words.md')));
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
    const packed = join(folder, run('npm', ['pack', '--silent'], folder).trim());

    const sheet = `<id xmlns:words="urn:example:words">{ words:slug('Hello, World') }</id>`;
    const user = project('starter-user', [...tarballs, packed], { 'a.xcl': sheet });
    assert.match(user.reflex('run', 'a.xcl'), /<id>hello-world<\/id>/);
    // A reflex from elsewhere, as a global one is, has another copy of core.
    assert.match(run(join(folder, 'node_modules/.bin/reflex'), ['run', 'a.xcl'], user.folder), /<id>hello-world<\/id>/);
  },

  /** The repository itself installs as a working command line, with every module. */
  git() {
    const installed = project('git', [`git+${pathToFileURL(copy)}`]);
    publishesSite(installed);
    documentsModules(installed, publishedPackages());
  },
};

// "npm run --silent" would also silence the errors of each npm started here.
delete process.env.npm_config_loglevel;
try {
  commitCopy();
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks)) {
    assert.ok(Object.hasOwn(checks, name), `The checks are ${Object.keys(checks).join(', ')}.`);
    checks[name]();
    console.log(`ok ${name}`);
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
