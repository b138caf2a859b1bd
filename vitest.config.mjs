import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@active-tags\/testing$/, replacement: here('tooling/testing/index.ts') },
      { find: /^@active-tags\/([\w-]+)$/, replacement: here('packages/$1/src/index.ts') },
      { find: /^@active-tags\/([\w-]+)\/([\w-]+)$/, replacement: here('packages/$1/src/$2.ts') },
    ],
  },
  test: {
    include: ['{packages,apps,examples}/*/test/**/*.test.ts', 'tooling/test/**/*.test.ts'],
    setupFiles: ['tooling/testing/seed.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
