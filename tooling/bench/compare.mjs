// Times the command line beside other tools on the same work, as whole processes. Needs a POSIX shell and GNU time.
// Usage: npm run bench -- [JOB...] [--runs 5] [--scale 1] [--peers FOLDER]
// FOLDER is a project in which `npm install xslt3 xslt-processor` was run. Tools that are absent are left out.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { JOBS } from './jobs.mjs';
import { inRepository, inScratchFolder, REFLEX } from './measure.mjs';

const SECONDS_AT_MOST = 120;

const { values, positionals } = parseArgs({
  options: {
    runs: { type: 'string', default: '5' },
    scale: { type: 'string', default: '1' },
    peers: { type: 'string', default: '.' },
  },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(JOBS, name));
if (unknown) throw new Error(`There is no job "${unknown}". There are ${Object.keys(JOBS).join(', ')}.`);

const peerModules = resolve(process.env.INIT_CWD ?? '.', values.peers, 'node_modules');
// A bare environment, since NODE_ variables change how long Node takes to start.
const env = {
  PATH: join(peerModules, '.bin') + delimiter + process.env.PATH,
  NODE_PATH: peerModules,
  BENCH: inRepository('tooling/bench'),
  REFLEX,
};

function isInstalled(tool) {
  if (tool === 'xslt-processor') return existsSync(join(peerModules, tool));
  return spawnSync('sh', ['-c', `command -v ${tool === 'SaxonJS' ? 'xslt3' : tool}`], { env }).status === 0;
}

/** One run, with its output in the file `name`; `undefined` if it fails or takes too long. */
function time(command, name) {
  const limit = ['timeout', String(SECONDS_AT_MOST * Math.max(1, values.scale))];
  const start = performance.now();
  const { status, error } = spawnSync(
    'time',
    ['-f', '%M', '-o', 'peak', ...limit, 'sh', '-c', `{ ${command}; } >${name}`],
    { env, stdio: 'ignore' },
  );
  if (error) throw new Error(`GNU time is needed: ${error.message}`);
  return status === 0
    ? { seconds: (performance.now() - start) / 1000, mebibytes: Number(readFileSync('peak', 'utf8')) / 1024 }
    : undefined;
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

function describe(runs) {
  if (runs.includes(undefined)) return 'failed, or took too long';
  return `${median(runs.map((run) => run.seconds)).toFixed(2)} s, ${Math.max(...runs.map((run) => run.mebibytes)).toFixed(0)} MiB`;
}

function measure(name, { prepare, reflex, peers, same }) {
  prepare(Number(values.scale));
  const [reference] = Object.keys(peers);
  const others = Object.keys(peers).slice(1).filter(isInstalled);
  const hasReference = isInstalled(reference);
  const pairs = Array.from({ length: Number(values.runs) }, () => [
    time(`node "$REFLEX" ${reflex}`, 'ours.out'),
    hasReference ? time(peers[reference], 'theirs.out') : undefined,
  ]);
  const [ours, theirs] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const isPaired = !pairs.flat().includes(undefined);
  const differs =
    isPaired && same && same(readFileSync('ours.out', 'utf8')) !== same(readFileSync('theirs.out', 'utf8'));
  if (differs || ours.includes(undefined)) process.exitCode = 1;

  const ratio = isPaired ? `, ${median(pairs.map(([a, b]) => a.seconds / b.seconds)).toFixed(2)}x ${reference}` : '';
  console.log(`${name}\n  ${'reflex'.padEnd(16)}${describe(ours)}${ratio}${differs ? ', BUT THE OUTPUT DIFFERS' : ''}`);
  console.log(`  ${reference.padEnd(16)}${hasReference ? describe(theirs) : 'not installed'}`);
  // These are slow, so each runs once.
  for (const tool of others) console.log(`  ${tool.padEnd(16)}${describe([time(peers[tool], 'other.out')])}`);
}

for (const name of positionals.length > 0 ? positionals : Object.keys(JOBS)) {
  const job = JOBS[name];
  if (job.needs && !existsSync(job.needs)) console.log(`${name}\n  needs ${job.needs}`);
  else {
    await inScratchFolder((folder) => {
      process.chdir(folder);
      measure(name, job);
    });
  }
}
