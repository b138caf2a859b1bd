import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { element, folderWith, reflex, reflexPath } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

/** Prints, for each script compiled with bytecode, whether V8 took it. */
const SPY = `const vm = require('node:vm');
vm.Script = class extends vm.Script {
  constructor(...args) {
    super(...args);
    console.error(this.cachedDataRejected ? 'rejected' : 'accepted');
  }
};`;

/** Runs a sheet on a copy of the command line whose files of bytecode have each been through `change`. */
function runCopy(change) {
  const cwd = folderWith({ 's.xcl': element('a', '{ 6 * 7 }'), 'spy.cjs': SPY });
  for (const name of ['bin', 'dist'])
    cpSync(join(dirname(reflexPath), '..', name), join(cwd, name), { recursive: true });
  for (const name of readdirSync(join(cwd, 'dist'))) if (name.endsWith('.cache')) change(join(cwd, 'dist', name));
  const args = ['--require', './spy.cjs', 'bin/reflex.js', 'run', 's.xcl'];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(stdout).toContain('<a>\n42\n</a>');
  return [...new Set(stderr.split('\n').filter(Boolean))];
}

describe('saved bytecode', () => {
  test('is used', () => expect(runCopy(() => {})).toEqual(['accepted']));
  test('may be absent', () => expect(runCopy(rmSync)).toEqual([]));
  test('may be cut short', () => expect(runCopy((file) => truncateSync(file, 100))).toEqual(['rejected']));
});

test.each(['core', 'xml', 'xpath'])('a module can import every name of %s', async (name) => {
  const files = {
    'names.mjs': `import * as all from '@active-tags/${name}';
      console.log(Object.keys(all).filter((key) => all[key] !== undefined).join(' '));
      export default [];`,
    's.xcl': element('a', ''),
  };
  const { out } = await reflex(['run', 's.xcl', '--module', './names.mjs'], { files });
  const names = Object.keys(await import(`../../../packages/${name}/src/index.ts`));
  expect(out.split('\n')[0].split(' ')).toEqual(expect.arrayContaining(names));
});
