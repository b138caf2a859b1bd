// Shows that a filter's memory does not grow with its input: each job runs on 100 MB and on 1 GB.
// Usage, after a build: node tooling/bench/filter-memory.mjs [--scale 0.5]
// Below about 50 MB the heap of a run has not reached its working size, so a lower scale shows growth that is none.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { benchmark, measuredReflex, report } from './measure.mjs';

const CAP_MIB = 130;
const MOST_GROWTH = 1.2;
/** Far below what the filter can write. */
const SLOW_BYTES_PER_SECOND = 8e6;

const BY_ATTRIBUTE = `<xcl:rule pattern="order[@status = 'void']"/>
  <xcl:rule pattern="customer"><xcl:forward><client of="{ ../@id }"><xcl:apply-rules/></client></xcl:forward></xcl:rule>`;
/** Each keeps the same two orders in three. */
const JOBS = {
  attributes: { rules: BY_ATTRIBUTE },
  inside: { rules: `<xcl:rule pattern="order[note = 'cancelled']"/>` },
  'slow-reader': { rules: BY_ATTRIBUTE, isSlow: true },
  xslt: {
    rules: `<xcl:rule pattern="order[@status = 'void']"/><xcl:rule pattern="order">
      <xcl:transform name="result" source="{ . }" stylesheet="order.xsl"/><xcl:forward>{ $result }</xcl:forward></xcl:rule>`,
  },
};

const STYLESHEET = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/order"><order total="{sum(item/@price)}"><xsl:value-of select="customer"/></order></xsl:template>
</xsl:stylesheet>`;

const sheet = (rules) => `<xcl:active-sheet xmlns:xcl="http://ns.inria.org/active-tags/xcl"
    xmlns:sys="http://ns.inria.org/active-tags/sys">
  <xcl:filter name="kept" source="in.xml">${rules}</xcl:filter>
  <xcl:transform source="{ $kept }" output="{ $sys:out }"/>
</xcl:active-sheet>`;

function order(id) {
  const [status, note] = id % 3 ? ['paid', 'Leave it at the back door.'] : ['void', 'cancelled'];
  const item = (_, n) => `  <item sku="S${(id * 7 + n) % 4999}" price="${(id % 9000) / 100}">café oak R&amp;D</item>\n`;
  const items = Array.from({ length: 1 + (id % 7) }, item).join('');
  return `<order id="${id}" status="${status}">\n  <customer>Customer ${id % 997}</customer>\n${items}  <note>${note}</note>\n</order>\n`;
}

/** Gives the number of orders that are not void. */
function writeOrders(path, bytes) {
  const file = openSync(path, 'w');
  let count = 0;
  for (let size = writeSync(file, '<orders>\n'); size < bytes; ) {
    size += writeSync(file, Array.from({ length: 3000 }, () => order(++count)).join(''));
  }
  writeSync(file, '</orders>\n');
  closeSync(file);
  return (count * 2) / 3;
}

async function countOrders(output, isSlow) {
  let [count, rest] = [0, ''];
  for await (const chunk of output) {
    const pieces = (rest + chunk.toString('latin1')).split('</order>');
    count += pieces.length - 1;
    rest = pieces.at(-1).slice(-8);
    if (isSlow) await sleep((1000 * chunk.length) / SLOW_BYTES_PER_SECOND);
  }
  return count;
}

async function measure({ rules, isSlow }, cwd, expected) {
  writeFileSync(join(cwd, 'sheet.xcl'), sheet(rules));
  const start = performance.now();
  const child = spawn(process.execPath, measuredReflex(['run', 'sheet.xcl']), {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
  });
  const [count, usage, [status]] = await Promise.all([
    countOrders(child.stdout, isSlow),
    text(child.stdio[3]),
    once(child, 'close'),
  ]);
  if (status !== 0 || count !== expected) throw new Error(`Status ${status}, and ${count} orders of ${expected}.`);
  return { seconds: (performance.now() - start) / 1000, ...JSON.parse(usage) };
}

await benchmark(async (folder, scale) => {
  const sizes = [100 * scale, 1000 * scale];
  const smallPeaks = {};
  writeFileSync(join(folder, 'order.xsl'), STYLESHEET);
  for (const megabytes of sizes) {
    const expected = writeOrders(join(folder, 'in.xml'), megabytes * 1e6);
    for (const [name, job] of Object.entries(JOBS)) {
      const usage = await measure(job, folder, expected);
      smallPeaks[name] ??= usage.maxRSS / 1024;
      report(`${name}, ${megabytes} MB`, usage, Math.min(CAP_MIB, Math.ceil(smallPeaks[name] * MOST_GROWTH)));
    }
  }
});
