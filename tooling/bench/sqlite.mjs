// Loads a 500 MB XML file into SQLite with examples/sql/import.xcl, and fails above 150 MiB of memory.
// Usage, after a build: node tooling/bench/sqlite.mjs [--scale 0.1]
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { writeOrders } from './inputs.mjs';
import { benchmark, inRepository, reflex, report } from './measure.mjs';

const BYTES = 500e6;
const CAP_MIB = 150;

await benchmark((folder, scale) => {
  const input = join(folder, 'orders.xml');
  const count = writeOrders(input, BYTES * scale);
  const run = reflex(['run', inRepository('examples/sql/import.xcl'), `-Dinput=${input}`], folder);
  if (!run.out.includes(`holds ${count} orders`)) throw new Error(`Expected ${count} orders, but: ${run.out}`);
  report(`${(statSync(input).size / 1e6).toFixed(0)} MB, ${count} orders`, run, CAP_MIB);
});
