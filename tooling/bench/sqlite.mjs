// Loads a 500 MB XML file into SQLite with examples/sql/import.xcl, and fails above 150 MiB of memory.
// Usage, after a build: node tooling/bench/sqlite.mjs [--scale 0.1]
import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { benchmark, inRepository, reflex, report } from './measure.mjs';

const BYTES = 500e6;
const CAP_MIB = 150;
const COUNTRIES = ['France', 'Ireland', 'España', 'Österreich', '日本'];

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

await benchmark((folder, scale) => {
  const input = join(folder, 'orders.xml');
  const count = writeOrders(input, BYTES * scale);
  const run = reflex(['run', inRepository('examples/sql/import.xcl'), `-Dinput=${input}`], folder);
  if (!run.out.includes(`holds ${count} orders`)) throw new Error(`Expected ${count} orders, but: ${run.out}`);
  report(`${(statSync(input).size / 1e6).toFixed(0)} MB, ${count} orders`, run, CAP_MIB);
});
