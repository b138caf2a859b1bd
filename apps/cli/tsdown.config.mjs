// The command line is bundled with the packages that it always has, as CommonJS, so that it can start from bytecode.
import xpath from '../../packages/xpath/tsdown.config.mjs';
import shared from '../../tooling/tsdown.config.mjs';

const common = { ...shared, format: 'cjs', platform: 'node', dts: false };

/** Each further file costs a fraction of a millisecond, so all that every run needs is in one. */
const NEEDED_AT_START = /packages.(xml|xpath|core|io|sys).src|node_modules|xpath-grammar|cli.src.(system|command)\.ts/;

/** A package's chunk would be called "src", which says nothing in a stack. */
const chunkFileNames = ({ name, facadeModuleId, moduleIds }) =>
  `${name === 'src' ? (facadeModuleId ?? moduleIds[0]).match(/packages.([\w-]+)/)[1] : name}-[hash].cjs`;

export default [
  { ...common, entry: ['src/code-cache.ts'] },
  { ...common, entry: ['src/resolve-hook.ts'], format: 'esm', inputOptions: {} },
  {
    ...common,
    entry: ['src/index.ts', 'src/entries/*.ts'],
    plugins: xpath.plugins,
    copy: ['xml', 'xpath'].map((name) => ({
      from: `../../packages/${name}/THIRD-PARTY-NOTICES.md`,
      to: `dist/notices/${name}`,
    })),
    deps: { neverBundle: ['parse5'], alwaysBundle: [/^@active-tags\//], onlyBundle: false },
    inputOptions: { ...shared.inputOptions, preserveEntrySignatures: 'allow-extension' },
    outputOptions: { chunkFileNames, codeSplitting: { groups: [{ name: 'start', test: NEEDED_AT_START }] } },
  },
];
