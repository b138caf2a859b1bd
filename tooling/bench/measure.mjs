// What the benchmarks share.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const REPORT_USAGE = `import { writeSync } from 'node:fs';
process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const REFLEX = inRepository('apps/cli/bin/reflex.js');

/** The arguments with which Node runs the command line, and writes what it used to descriptor 3. */
export const measuredReflex = (args) => [
  `--import=data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`,
  REFLEX,
  ...args,
];

/** Runs the command line, and gives what it printed with what it used. */
export function reflex(args, cwd) {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, measuredReflex(args), {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  if (status !== 0) throw new Error(`reflex failed:\n${output[2]}`);
  return { out: output[1], seconds: (performance.now() - start) / 1000, ...JSON.parse(output[3]) };
}

/** Runs `job` in a scratch folder, with the value of `--scale`. */
export async function benchmark(job) {
  const scale = Number(parseArgs({ options: { scale: { type: 'string', default: '1' } } }).values.scale);
  if (!(scale > 0)) throw new Error('The scale is a number above 0.');
  await inScratchFolder((folder) => job(folder, scale));
}

export async function inScratchFolder(job) {
  const folder = mkdtempSync(join(tmpdir(), 'active-tags-bench-'));
  try {
    await job(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Prints the figures of a run, and fails above the cap. */
export function report(label, { seconds, userCPUTime, maxRSS }, capMiB) {
  const peak = maxRSS / 1024;
  console.log(
    `${label}: ${seconds.toFixed(1)} s (${(userCPUTime / 1e6).toFixed(1)} s of user CPU), ` +
      `peak ${peak.toFixed(0)} MiB of at most ${capMiB}`,
  );
  if (peak > capMiB) process.exitCode = 1;
}
