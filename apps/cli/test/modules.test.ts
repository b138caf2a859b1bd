import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { element, folderWith, reflex, repositoryRoot, sheet } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const json = JSON.stringify;
const macros = (prefix, value, more = '') =>
  element(
    'exp:module',
    `<exp:function name="f"><exp:return value="${value}"/></exp:function>`,
    `target="${prefix}" xmlns:${prefix}="urn:${prefix}" ${more}`,
  );
const SCRIPT = `import { ActiveTagsError, defineFunction, defineModule, defineTag, objectNode } from '@active-tags/core';
export default defineModule({ namespace: 'urn:a', prefix: 'a',
  tags: { fail: defineTag({ summary: '', run() { throw new ActiveTagsError('a:failed', 'It failed.'); } }) },
  functions: { f: defineFunction({ summary: '', run: () => objectNode({ value: 'script' }) }) } });`;
const USE = sheet('<xcl:echo value="{ a:f() }"/>', 'xmlns:a="urn:a"');
const installed = (name, activeTags, files, more = {}) => ({
  [`node_modules/${name}/package.json`]: json({ name, activeTags, exports: {}, type: 'module', ...more }),
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`node_modules/${name}/${file}`, text])),
});
const project = (...names) => ({
  'package.json': json({ dependencies: Object.fromEntries(names.map((name) => [name, '1'])) }),
});
const run = (files, ...args) => reflex(['run', 's.xcl', ...args], { files: { 's.xcl': USE, ...files } });

describe('--module', () => {
  const files = {
    ...installed('@acme/a', { 'urn:a': './a.exp' }, { 'a.exp': macros('a', 'package') }),
    'a.mjs': SCRIPT,
  };

  test.each([
    ['a.mjs', 'script'],
    ['@acme/a', 'package'],
    ['./node_modules/@acme/a', 'package'],
  ])('loads %s', async (name, out) => {
    expect(await run(files, '--module', name)).toMatchObject({ status: 0, out: `${out}\n` });
  });

  test('takes modules that use each other in any order', async () => {
    const both = { 'a.exp': macros('a', '{ b:f() }', 'xmlns:b="urn:b"'), 'b.exp': macros('b', 'base') };
    expect((await run(both, '--module', 'a.exp', '--module', 'b.exp')).out).toBe('base\n');
    expect((await run(both, '--module', 'b.exp', '--module', 'a.exp')).out).toBe('base\n');
  });

  test('loads a file once, however it is reached', async () => {
    const s = sheet('<exp:import source="a.exp"/><xcl:echo value="{ a:f() }"/>', 'xmlns:a="urn:a"');
    const all = {
      's.xcl': s,
      'a.exp': macros('a', 'once'),
      'package.json': json({ activeTags: { 'urn:a': 'a.exp' } }),
    };
    expect(await run(all, '--module', './a.exp')).toMatchObject({ out: 'once\n', err: '' });
    expect((await reflex(['check', '.'], { files: all })).err).toBe('0 errors and 0 warnings in 2 files.\n');
  });

  test.each([
    ['./no.js', {}, /\.\/no\.js is no file\./],
    ['acme', {}, /acme is no file, and no installed package/],
    ['lib', { 'lib/a': '' }, /lib is a folder without a package\.json/],
    ['a', installed('a', undefined, {}), /announces no module/],
    [
      'a.mjs',
      { 'a.mjs': 'throw new Error("No key is set.")' },
      /The module a\.mjs could not be loaded: No key is set\./,
    ],
    ['a.mjs', { 'a.mjs': 'import "absent"' }, /a\.mjs could not be loaded: Cannot find package 'absent'/],
    ['a.mjs', { 'a.mjs': 'export const a = 1' }, /a\.mjs could not be loaded: it has no default export/],
    ['a.mjs', { 'a.mjs': 'export default {}' }, /a\.mjs could not be loaded: A module is an object with/],
    ['a.exp', { 'a.exp': '<a>' }, /a\.exp:1:\d+: error xml:fatal-error/],
    ['a.exp', { 'a.exp': macros('a', '{ 1 + }') }, /a\.exp:2:\d+: error xpath:syntax/],
  ])('says why %s does not load', async (name, more, message) => {
    expect(await run(more, '--module', name)).toMatchObject({ status: 2, err: expect.stringMatching(message) });
  });
});

describe("a project's modules", () => {
  const a = installed('a', { 'urn:a': './a.exp' }, { 'a.exp': macros('a', 'found') });

  test('are found from the sheet, not from the working directory', async () => {
    const cwd = folderWith({ ...project('a'), ...a, 'deep/s.xcl': USE });
    expect((await reflex(['run', join(cwd, 'deep/s.xcl')])).out).toBe('found\n');
    expect((await reflex(['run', join(folderWith({ 's.xcl': USE }), 's.xcl')], { cwd })).status).toBe(2);
  });

  test('must be dependencies', async () => {
    expect((await run({ ...project(), ...a })).status).toBe(2);
    expect((await run({ 'package.json': `\uFEFF${json({ devDependencies: { a: '1' } })}`, ...a })).out).toBe('found\n');
  });

  test('bring the modules that they depend on', async () => {
    const files = {
      ...installed(
        'a',
        { 'urn:a': './a.exp' },
        { 'a.exp': macros('a', '{ b:f() }', 'xmlns:b="urn:b"') },
        { dependencies: { b: '1' } },
      ),
      ...installed('a/node_modules/b', { 'urn:b': './b.exp' }, { 'b.exp': macros('b', 'nested') }),
    };
    expect((await run({ ...project('a'), ...files })).out).toBe('nested\n');
  });

  test('are loaded only when needed, and named when they fail', async () => {
    const files = { ...project('a', 'b', 'absent'), ...a, ...installed('b', { 'urn:b': './dist/b.js' }, {}) };
    expect(await run(files)).toMatchObject({ out: 'found\n', err: '' });
    const { status, err } = await run({ ...files, 's.xcl': sheet('', 'xmlns:b="urn:b"') });
    expect([status, err]).toEqual([
      2,
      expect.stringMatching(
        /The module b \(node_modules\/b\/dist\/b\.js\) could not be loaded: the file does not exist/,
      ),
    ]);
  });

  test('may bring a scheme, or add to a standard namespace', async () => {
    const scheme = `export default { namespace: 'urn:mem', prefix: 'mem', schemes: { mem: { summary: '', isLocal: false,
      open: (uri) => ({ uri, chunks: [Buffer.from('<a>' + uri + '</a>')] }) } } };`;
    const more = element(
      'exp:module',
      '<exp:property name="p"><exp:return value="added"/></exp:property>',
      'target="sys" xmlns:sys="http://ns.inria.org/active-tags/sys"',
    );
    const activeTags = { 'mem:': './mem.js', 'http://ns.inria.org/active-tags/sys': './sys.exp' };
    const s = sheet('<xcl:parse source="{ $sys:env/in }"/><xcl:echo value="{ . } { $sys:p }"/>');
    const files = { ...project('m'), ...installed('m', activeTags, { 'mem.js': scheme, 'sys.exp': more }), 's.xcl': s };
    expect(await run(files, '-Din=mem:x')).toMatchObject({ out: 'mem:x added\n', err: '' });
  });

  test('cannot define a name twice', async () => {
    const files = { ...project('a', 'b'), ...a, ...installed('b', { 'urn:a': './b.js' }, { 'b.js': SCRIPT }) };
    expect((await run(files)).err).toMatch(/The module [ab] .* The function "f" is defined by two modules/);
  });

  test.each(['{ "name": ', json({ activeTags: ['./a.js'] })])(
    'are passed over with a warning for %s',
    async (manifest) => {
      const result = await run({ 'package.json': manifest, 's.xcl': sheet('<xcl:echo value="ran"/>') });
      expect(result).toMatchObject({
        status: 0,
        out: 'ran\n',
        err: expect.stringMatching(/^package\.json: warning cli:bad-manifest.*\n$/),
      });
    },
  );
});

describe('a project with its own copy of core', () => {
  function projectWithCore(change = (manifest) => manifest) {
    const s = sheet(
      '<xcl:echo value="{ a:f() }"/><a:fail><xcl:fallback id="a:failed"><xcl:echo value="caught"/></xcl:fallback></a:fail>',
      'xmlns:a="urn:a"',
    );
    const cwd = folderWith({
      ...project('a'),
      ...installed('a', { 'urn:a': './a.js' }, { 'a.js': SCRIPT }),
      's.xcl': s,
    });
    for (const name of ['core', 'xml', 'xpath']) {
      const [from, to] = [join(repositoryRoot, 'packages', name), join(cwd, 'node_modules/@active-tags', name)];
      mkdirSync(to, { recursive: true });
      cpSync(join(from, 'dist'), join(to, 'dist'), { recursive: true });
      writeFileSync(
        join(to, 'package.json'),
        json(change(JSON.parse(readFileSync(join(from, 'package.json'), 'utf8')))),
      );
    }
    return cwd;
  }

  test("runs its modules on the command line's", async () => {
    expect(await reflex(['run', 's.xcl'], { cwd: projectWithCore() })).toMatchObject({
      out: 'script\ncaught\n',
      err: '',
    });
  });

  test("runs a CommonJS module on the command line's", async () => {
    const cwd = projectWithCore();
    const script = SCRIPT.replace(/import (.*) from (.*);/, 'const $1 = require($2);');
    writeFileSync(join(cwd, 'node_modules/a/a.js'), script.replace('export default', 'module.exports ='));
    writeFileSync(join(cwd, 'node_modules/a/package.json'), json({ name: 'a', activeTags: { 'urn:a': './a.js' } }));
    expect(await reflex(['run', 's.xcl'], { cwd })).toMatchObject({ out: 'script\ncaught\n', err: '' });
  });

  test('is told to use its own reflex if the versions do not agree', async () => {
    const cwd = projectWithCore((manifest) => ({ ...manifest, version: '99.0.0' }));
    expect((await reflex(['run', 's.xcl'], { cwd })).err).toMatch(
      /it uses @active-tags\/core 99\.0\.0, .*"npx reflex"/,
    );
  });

  test('is refused a module that holds a copy', async () => {
    const cwd = projectWithCore();
    writeFileSync(
      join(cwd, 'node_modules/a/a.js'),
      SCRIPT.replace('@active-tags/core', '../@active-tags/core/dist/index.js'),
    );
    expect((await reflex(['run', 's.xcl'], { cwd })).err).toMatch(
      /The module a .*uses another copy of @active-tags\/core/,
    );
  });
});

test('the starter is found once it is linked into a project', async () => {
  const cwd = folderWith({
    ...project('active-tags-words'),
    's.xcl': `<a xmlns:w="urn:example:words">{ w:slug('A b') }</a>`,
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(join(repositoryRoot, 'examples/starter-module'), join(cwd, 'node_modules/active-tags-words'));
  expect((await reflex(['run', 's.xcl'], { cwd })).out).toContain('<a>a-b</a>');
});
