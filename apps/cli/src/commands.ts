import type { Command } from './command.ts';
import run from './commands/run.ts';

interface Listed {
  readonly summary: string;
  load(): Promise<{ default: Command }>;
}

/** All but the most common are loaded only when they are run. */
export const COMMANDS: Readonly<Record<string, Listed>> = {
  run: { summary: 'Run a sheet.', load: async () => ({ default: run }) },
  serve: { summary: 'Serve a web application.', load: () => import('./commands/serve.ts') },
  transform: { summary: 'Apply an XSLT 1.0 stylesheet.', load: () => import('./commands/transform.ts') },
  validate: {
    summary: 'Check documents against their DTDs, or a schema.',
    load: () => import('./commands/validate.ts'),
  },
  query: { summary: 'Print what an XPath expression finds.', load: () => import('./commands/query.ts') },
  check: { summary: 'Compile sheets, and report every error and warning.', load: () => import('./commands/check.ts') },
  test: { summary: 'Run the *.test.xcl files.', load: () => import('./commands/test.ts') },
  doc: { summary: 'Show the modules, or the reference of a name.', load: () => import('./commands/doc.ts') },
};
