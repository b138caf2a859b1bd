// Shows that a filter's memory does not grow with its input: each job runs on 100 MB and on 1 GB.
// Usage, after a build: node tooling/bench/filter-memory.mjs [--scale 0.5]
// Below about 50 MB the heap of a run has not reached its working size, so a lower scale shows growth that is none.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { sheet, stylesheet, writeOrders } from './inputs.mjs';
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

const STYLESHEET = stylesheet(
  '<xsl:template match="/order"><order total="{sum(item/@price)}"><xsl:value-of select="customer"/></order></xsl:template>',
);

const filtering = (rules) =>
  sheet(`<xcl:filter name="kept" source="in.xml">${rules}</xcl:filter>
  <xcl:transform source="{ $kept }" output="{ $sys:out }"/>`);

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
  writeFileSync(join(cwd, 'sheet.xcl'), filtering(rules));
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
    const expected = Math.ceil((2 * writeOrders(join(folder, 'in.xml'), megabytes * 1e6)) / 3);
    for (const [name, job] of Object.entries(JOBS)) {
      const usage = await measure(job, folder, expected);
      smallPeaks[name] ??= usage.maxRSS / 1024;
      report(`${name}, ${megabytes} MB`, usage, Math.min(CAP_MIB, Math.ceil(smallPeaks[name] * MOST_GROWTH)));
    }
  }
});
