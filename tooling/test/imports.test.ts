// Imports point one way; docs/architecture.md has the picture. Cycles within a package are the linter's.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { packageFolders } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const PORTABLE = { xml: [], xpath: ['xml'], xslt: ['xml', 'xpath'], core: ['xml', 'xpath'] };
const FOR_MODULES = ['xml', 'xpath', 'core'];
const IMPORT = /^(?:import|export) (type )?(?:[^;'"]*? from )?'([^']+)'|\b(import|getBuiltinModule)\('([^']+)'\)/gm;

function faultOf(own, manifest, root, file, { specifier, isLazy }) {
  if (specifier.startsWith('.')) {
    return relative(root, resolve(dirname(file), specifier)).startsWith('..') && 'reaches outside its package';
  }
  if (specifier.startsWith('node:')) return own in PORTABLE && 'would not run in a browser';
  const [name, other] = /^(?:@active-tags\/([^/]+)|@[^/]+\/[^/]+|[^/]+)/.exec(specifier);
  const { dependencies, peerDependencies, optionalDependencies, devDependencies } = manifest;
  if (!{ ...dependencies, ...peerDependencies, ...optionalDependencies, ...devDependencies }[name])
    return 'is not a dependency';
  if (other === 'xslt' && (own === 'xcl' || own === 'cli')) return !isLazy && 'must be loaded lazily';
  // A command or an entry is itself loaded lazily.
  if (other && own === 'cli' && /^src.(commands|entries)\W/.test(relative(root, file))) return false;
  if (other && own === 'cli') return ![...FOR_MODULES, 'io'].includes(other) && !isLazy && 'must be loaded lazily';
  return other && !(PORTABLE[own] ?? FOR_MODULES).includes(other) && 'points the wrong way';
}

describe.each(packageFolders())('$name', ({ name, path, manifest }) => {
  const own = name.replace('@active-tags/', '');
  const sources = readdirSync(join(path, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => [join(path, 'src', file), readFileSync(join(path, 'src', file), 'utf8')]);

  test('imports only what it may', () => {
    const imports = sources.flatMap(([file, source]) =>
      [...source.matchAll(IMPORT)].map(([, typeOnly, eager, call, lazy]) => [
        file,
        { specifier: eager ?? lazy, isLazy: Boolean(typeOnly ?? call) },
      ]),
    );
    const faults = imports.flatMap(([file, found]) => {
      const fault = faultOf(own, manifest, path, file, found);
      return fault ? [`${relative(path, file)}: ${found.specifier} ${fault}`] : [];
    });
    expect(imports.length).toBeGreaterThan(0);
    expect(faults).toEqual([]);
  });

  if (!(own in PORTABLE)) return;

  test('uses neither eval nor the globals of Node', () => {
    const banned = /(?<![\w.'`-])(eval\(|new Function\(|Buffer\.[a-z]|process\.[a-z])/;
    expect(sources.filter(([, source]) => banned.test(source)).map(([file]) => relative(path, file))).toEqual([]);
  });
});
