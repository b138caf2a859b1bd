// The files that are made from the built packages, and committed so that a change to them shows in review.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { publishedPackages, root, run } from '../scripts/workspace.mjs';

export const GENERATED_FOLDERS = ['docs/reference', 'docs/schemas', 'tooling/api'];

/** A file of types and the chunks that it imports, without comments: their wording is no promise. */
function declarationsOf(entry) {
  const files = new Set([entry]);
  const texts = [];
  for (const file of files) {
    const text = readFileSync(file, 'utf8');
    for (const [, chunk] of text.matchAll(/^(?:import|export) .*"(\.\/[^"]+)\.js";$/gm)) {
      files.add(join(dirname(file), `${chunk}.d.ts`));
    }
    texts.push(text);
  }
  const oneToALine = (_, start, names) => `${start}\n  ${names.split(', ').join(',\n  ')},\n}`;
  return texts
    .join('\n')
    .replace(/"(?:[^"\\\n]|\\.)*"|\/\*[\s\S]*?\*\/|\/\/.*/g, (token) => (token.startsWith('"') ? token : ''))
    .replace(/^import .*/gm, '')
    .replace(/(?<=\w)\$\d+\b/g, '')
    .replace(/^(export \{) (.*?) \}/gm, oneToALine)
    .replace(/("\.\/[^"]+)-[\w-]{8}\.js"/g, '$1.js"')
    .replace(/\s*\n(?=[ \t]*\S)/g, '\n')
    .trim();
}

function apiReport({ folder, manifest: { name, exports } }) {
  const sections = Object.entries(exports).map(
    ([path, { types }]) =>
      `## ${name}${path.slice(1)}\n\n\`\`\`ts\n${declarationsOf(join(root, folder, types))}\n\`\`\`\n`,
  );
  return ['<!-- Made by `npm run generate`. A change here is a change to the public API. -->\n', ...sections].join(
    '\n',
  );
}

/** Writes them all below `target`. */
export function generate(target) {
  const [reference, schemas, api] = GENERATED_FOLDERS.map((folder) => join(target, folder));
  const packages = publishedPackages();
  const modules = packages.flatMap(({ folder, manifest }) => (manifest.activeTags ? ['--module', `./${folder}`] : []));
  run('node', ['apps/cli/bin/reflex.js', 'doc', '--markdown', '-o', reference, ...modules]);
  run('node', ['apps/cli/bin/reflex.js', 'doc', '--xsd', '-o', schemas, ...modules]);
  mkdirSync(api, { recursive: true });
  for (const found of packages.filter(({ manifest }) => manifest.exports)) {
    writeFileSync(join(api, `${basename(found.folder)}.md`), apiReport(found));
  }
}
