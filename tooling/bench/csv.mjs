// Turns a 500 MB CSV file into XML with examples/formats/csv-to-xml.xcl, and fails above 150 MiB of memory.
// Usage, after a build: node tooling/bench/csv.mjs [--scale 0.1]
import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeRecords } from './inputs.mjs';
import { benchmark, inRepository, reflex, report } from './measure.mjs';

const BYTES = 500e6;
const CAP_MIB = 150;
const COLUMNS = ['id', 'customer', 'city', 'date', 'amount', 'note'];
const CITIES = ['Paris', 'São Paulo', 'Köln', 'Washington, D.C.', '東京'];

function row(id) {
  const note = id % 7 ? `Leave parcel ${id} at the back door` : 'Say "fragile"\non the box';
  const date = `2026-0${1 + (id % 9)}-1${id % 10}`;
  return [`00${id}`, `Customer ${id % 5003} & Sons`, CITIES[id % 5], date, `${(id % 90_000) / 100}`, note];
}

const field = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const cell = (text, index) => `<${COLUMNS[index]}>${text.replaceAll('&', '&amp;')}</${COLUMNS[index]}>`;

/** Also gives the digest of the XML that the file should become. */
function writeRows(path, bytes) {
  const expected = createHash('sha1').update('<?xml version="1.0" encoding="UTF-8"?>\n<rows>');
  const record = (id) => {
    const values = row(id);
    expected.update(`<row>${values.map(cell).join('')}</row>`);
    return `${values.map(field)}\r\n`;
  };
  const count = writeRecords(path, bytes, { head: `${COLUMNS}\r\n`, record });
  return { count, size: statSync(path).size, digest: expected.update('</rows>\n').digest('hex') };
}

await benchmark(async (folder, scale) => {
  const [input, output] = [join(folder, 'rows.csv'), join(folder, 'rows.xml')];
  const { count, size, digest } = writeRows(input, BYTES * scale);
  const run = reflex(['run', inRepository('examples/formats/csv-to-xml.xcl'), '-o', output, '--', input], folder);
  const written = createHash('sha1');
  for await (const chunk of createReadStream(output)) written.update(chunk);
  if (written.digest('hex') !== digest) throw new Error('The XML is not what the rows should give.');
  report(`${(size / 1e6).toFixed(0)} MB, ${count} rows`, run, CAP_MIB);
});
