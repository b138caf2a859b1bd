// Runs the examples of the manual. A block marked `file=NAME` is saved in the page's folder, and each `$` line of
// a `console` block must print what follows it: standard output, then standard error.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { folderWith, packageFolders, reflexPath, repositoryRoot } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const list = (folder) => readdirSync(join(repositoryRoot, folder)).map((name) => `${folder}/${name}`);
const pages = [
  'README.md',
  ...readdirSync(join(repositoryRoot, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
  'examples/README.md',
  ...['packages', 'apps', 'examples'].flatMap(list).map((folder) => `${folder}/README.md`),
].filter((page) => page.endsWith('.md') && existsSync(join(repositoryRoot, page)));

const FENCE = /^(`{3,})(.*)\n([\s\S]*?)^\1$/gm;

function projectFolder() {
  const folder = folderWith();
  mkdirSync(join(folder, 'node_modules/@active-tags'), { recursive: true });
  mkdirSync(join(folder, 'node_modules/.bin'));
  for (const { name, path } of packageFolders()) symlinkSync(path, join(folder, 'node_modules', name));
  symlinkSync(reflexPath, join(folder, 'node_modules/.bin/reflex'));
  return folder;
}

async function printedBy(command, cwd) {
  const PATH = join(cwd, 'node_modules/.bin') + delimiter + process.env.PATH;
  const env = { ...process.env, PATH, XML_CATALOG_FILES: '', TZ: 'UTC' };
  const child = spawn('sh', ['-c', command], { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const [out, err] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return out + err;
}

describe.each(pages)('%s', (page) => {
  const markdown = readFileSync(join(repositoryRoot, page), 'utf8');
  const blocks = [...markdown.matchAll(FENCE)].map(([, , info, body]) => ({ info, body }));

  if (blocks.some(({ info }) => info === 'console')) {
    test('prints what it shows', async () => {
      const folder = projectFolder();
      for (const { info, body } of blocks) {
        const file = /\bfile=(\S+)/.exec(info)?.[1];
        if (file) {
          mkdirSync(dirname(join(folder, file)), { recursive: true });
          writeFileSync(join(folder, file), body);
        }
        for (const step of info === 'console' ? body.split(/^\$ /m).slice(1) : []) {
          const [, command, shown] = /^((?:.*\\\n)*.*)\n([\s\S]*)$/.exec(step);
          expect.soft((await printedBy(command, folder)).trimEnd(), command).toBe(shown.trimEnd());
        }
      }
    });
  }

  test('links only to files that exist', () => {
    const targets = [
      ...markdown
        .replace(FENCE, '')
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g),
    ];
    const broken = targets
      .map((match) => match[1])
      .filter((target) => !existsSync(join(repositoryRoot, dirname(page), target)));
    expect(broken).toEqual([]);
  });
});
