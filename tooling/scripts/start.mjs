// `npm start` publishes the example site; `npm start -- ARGS` runs the command line.
import './build.mjs';
import { fileURLToPath } from 'node:url';

if (process.argv.length > 2) process.chdir(process.env.INIT_CWD ?? '.');
else process.argv.push('run', fileURLToPath(new URL('../../examples/site/publish.xcl', import.meta.url)));

await import('../../apps/cli/bin/reflex.js');
