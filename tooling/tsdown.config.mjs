import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const cwd = process.cwd();
const manifest = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));

/** Each export `./dist/NAME.js` is built from `src/NAME.ts`. */
const entry = Object.values(manifest.exports ?? { '.': { default: './dist/index.js' } }).map((target) =>
  target.default.replace(/^\.\/dist\/(.*)\.js$/, 'src/$1.ts'),
);

/** One character beyond ASCII makes V8 decode, hold and scan the whole file at two bytes a character. */
const asciiOnly = {
  name: 'ascii-only',
  generateBundle(_, bundle) {
    const toEscape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const chunk of Object.values(bundle)) {
      if (/\.c?js$/.test(chunk.fileName)) chunk.code = chunk.code.replace(/[\x80-\uffff]/g, toEscape);
    }
  },
};

export default {
  cwd,
  entry,
  format: 'esm',
  platform: 'neutral',
  target: 'es2023',
  dts: manifest.exports ? { oxc: { stripInternal: true } } : false,
  logLevel: 'warn',
  // Node reads and scans all of this at each start. Functions keep their names, for stacks and profiles.
  minify: { compress: true, mangle: { toplevel: false }, codegen: { removeWhitespace: true } },
  plugins: [asciiOnly],
  // Each further file costs Node a few milliseconds, so what an entry shares with lazy chunks stays in the entry.
  inputOptions: {
    preserveEntrySignatures: manifest.exports ? 'exports-only' : 'allow-extension',
    resolve: { mainFields: ['module', 'main'] },
  },
  deps: {
    neverBundle: [/^node:/, /^@active-tags\//],
    // These are CommonJS: inlined, they spare each start Node's export scan, and browsers load them as they are.
    onlyBundle: manifest.name === '@active-tags/xml' || manifest.name === '@active-tags/xpath' ? false : [],
  },
};
