import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, packageFolders, reflex, repositoryRoot } from '@active-tags/testing';
import { publint } from 'publint';
import { describe, expect, test } from 'vitest';
import { GENERATED_FOLDERS, generate } from '../packaging/generated.mjs';

test('the generated files are fresh; if not, run "npm run generate"', () => {
  const filesBelow = (root) =>
    Object.fromEntries(
      GENERATED_FOLDERS.flatMap((folder) =>
        readdirSync(join(root, folder)).map((name) => [
          `${folder}/${name}`,
          readFileSync(join(root, folder, name), 'utf8'),
        ]),
      ),
    );
  const fresh = folderWith();
  generate(fresh);
  expect(filesBelow(repositoryRoot)).toEqual(filesBelow(fresh));
});

test('the command line knows every module package', async () => {
  const { out } = await reflex(['doc']);
  const modules = packageFolders().filter(({ manifest }) => manifest.activeTags);
  expect(modules.map(({ name }) => name).filter((name) => !out.includes(`${name} `))).toEqual([]);
});

describe.each(packageFolders())('$name', ({ name, path, manifest }) => {
  test('has the common manifest and a README', () => {
    expect(manifest).toMatchObject({
      description: expect.stringMatching(/\.$/),
      license: 'MIT',
      type: 'module',
      engines: { node: '>=20.19' },
      files: expect.arrayContaining(['dist']),
    });
    expect(existsSync(join(path, 'README.md'))).toBe(true);
  });

  test('passes publint', async () => {
    // Without packing, publint would also read what is installed below the package.
    const published = folderWith();
    for (const name of ['package.json', ...manifest.files]) {
      cpSync(join(path, name), join(published, name), { recursive: true });
    }
    expect((await publint({ pkgDir: published, pack: false, strict: true, level: 'warning' })).messages).toEqual([]);
  });

  if (!manifest.activeTags) return;

  test('takes core as a peer, and announces what its modules define', async () => {
    expect(manifest.peerDependencies).toHaveProperty(['@active-tags/core']);
    expect(manifest.dependencies ?? {}).not.toHaveProperty(['@active-tags/core']);
    for (const [key, file] of Object.entries(manifest.activeTags)) {
      const { default: exported } = await import(join(path, file.replace(/dist\/(.*)\.js$/, 'src/$1.ts')));
      const keys = [exported]
        .flat()
        .flatMap(({ namespace, schemes = {}, schemaLanguages = {} }) => [
          namespace,
          ...Object.keys(schemes).map((scheme) => `${scheme}:`),
          ...Object.keys(schemaLanguages),
        ]);
      expect(keys, name).toContain(key);
    }
  });
});
