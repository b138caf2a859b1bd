// Loads a 500 MB XML file into SQLite with examples/sql/import.xcl, and fails above 150 MiB of memory.
// Usage, after a build: node tooling/bench/sqlite.mjs [--scale 0.1]
import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const BYTES = 500e6;
const CAP_MIB = 150;
const COUNTRIES = ['France', 'Ireland', 'España', 'Österreich', '日本'];
const REPORT_USAGE = `import { writeSync } from 'node:fs';
process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

function order(id) {
  const items = Array.from(
    { length: 1 + (id % 4) },
    (_, n) => `    <item sku="0${(id * 7 + n) % 9973}" quantity="${1 + n}" price="${(id % 9000) / 100}"/>\n`,
  );
  const customer = `    <customer country="${COUNTRIES[id % 5]}">Customer ${id % 5003} &amp; Sons</customer>\n`;
  const note = id % 3 ? '' : `    <note>Call before delivery, and leave parcel ${id} at the back door.</note>\n`;
  return `  <order id="${id}" date="2026-0${1 + (id % 9)}-1${id % 10}">\n${customer}${items.join('')}${note}  </order>\n`;
}

/** Gives the number of orders. */
function writeOrders(path, bytes) {
  const file = openSync(path, 'w');
  let count = 0;
  for (let size = writeSync(file, '<orders>\n'); size < bytes; ) {
    size += writeSync(file, Array.from({ length: 1000 }, () => order(++count)).join(''));
  }
  writeSync(file, '</orders>\n');
  closeSync(file);
  return count;
}

function reflex(args, cwd) {
  const probe = `--import=data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`;
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, [probe, inRepository('apps/cli/bin/reflex.js'), ...args], {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  if (status !== 0) throw new Error(`reflex failed:\n${output[2]}`);
  return { out: output[1], seconds: (performance.now() - start) / 1000, ...JSON.parse(output[3]) };
}

const scale = Number(parseArgs({ options: { scale: { type: 'string', default: '1' } } }).values.scale);
if (!(scale > 0)) throw new Error('The scale is a number above 0.');
const folder = mkdtempSync(join(tmpdir(), 'active-tags-bench-'));
try {
  const input = join(folder, 'orders.xml');
  const count = writeOrders(input, BYTES * scale);
  const run = reflex(['run', inRepository('examples/sql/import.xcl'), `-Dinput=${input}`], folder);
  if (!run.out.includes(`holds ${count} orders`)) throw new Error(`Expected ${count} orders, but: ${run.out}`);
  const peak = run.maxRSS / 1024;
  console.log(
    `${(statSync(input).size / 1e6).toFixed(0)} MB, ${count} orders: ${run.seconds.toFixed(1)} s ` +
      `(${(run.userCPUTime / 1e6).toFixed(1)} s of user CPU), peak ${peak.toFixed(0)} MiB of at most ${CAP_MIB}`,
  );
  if (peak > CAP_MIB) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
