import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderWith, lacks, lacksProgram } from '@active-tags/testing';
import { parse, serialize } from '@active-tags/xml';
import { describe, expect, test } from 'vitest';
import { transformFile } from './support.ts';

const DOCBOOK = process.env.DOCBOOK_XSL ?? '/usr/share/xml/docbook/stylesheet/docbook-xsl';
const BOOK = fileURLToPath(new URL('fixtures/book.xml', import.meta.url));

/** Generated IDs are each processor's own, so they are numbered by their first appearance. */
function withoutVendorIds(text) {
  const ids = new Map();
  return text.replace(/\bid[mp]?\d+/g, (id) => ids.get(id) ?? ids.set(id, `id${ids.size}`).get(id));
}

/** libxslt orders the attributes of sets otherwise, drops some unused namespaces, and rounds numbers to 15 digits. */
function asComparableXml(bytes) {
  return serialize(parse(bytes), { method: 'canonical' })
    .replace(/ xmlns:\w+="[^"]*"/g, '')
    .replace(/\d+\.\d{10,}/g, (number) => String(Number(Number(number).toPrecision(12))));
}

function contentsOf(folder, read) {
  const files = readdirSync(folder, { recursive: true }).filter(
    (name) => statSync(join(folder, name)).size > 0 && statSync(join(folder, name)).isFile(),
  );
  return Object.fromEntries(
    files.map((name) => [name, withoutVendorIds(read(readFileSync(join(folder, name)))).split('><')]),
  );
}

const asBytes = (bytes) => bytes.toString('latin1').replace(/(<!DOCTYPE[^>]*>)\n/, '$1');

describe.skipIf(lacksProgram('xsltproc') || lacks('DocBook XSL', existsSync(DOCBOOK)))(
  'DocBook gives what xsltproc gives',
  () => {
    test.each([
      ['html/docbook.xsl', {}, asBytes, 1],
      ['html/chunk.xsl', { 'base.dir': 'site/', 'section.autolabel': '1' }, asBytes, 13],
      ['xhtml/docbook.xsl', {}, asBytes, 1],
      ['fo/docbook.xsl', {}, asComparableXml, 1],
      ['manpages/docbook.xsl', {}, asBytes, 3],
    ])('%s', (name, params, read, fileCount) => {
      const [ours, theirs] = [folderWith(), folderWith()];
      transformFile(join(DOCBOOK, name), BOOK, join(ours, 'out'), {
        params,
        onMessage() {},
        onWarning: (warning) => expect.fail(warning.message),
      });
      const options = Object.entries(params).flatMap((param) => ['--stringparam', ...param]);
      execFileSync('xsltproc', ['--nonet', ...options, '-o', 'out', join(DOCBOOK, name), BOOK], {
        cwd: theirs,
        stdio: 'ignore',
      });
      const expected = contentsOf(theirs, read);
      expect(Object.keys(expected)).toHaveLength(fileCount);
      expect(contentsOf(ours, read)).toEqual(expected);
    });
  },
);
