import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createEngine } from '@active-tags/core';
import { createZipModule } from '@active-tags/formats/zip';
import io from '@active-tags/io';
import { folderWith, reflex, zipOf } from '@active-tags/testing';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { echo, failure, output } from './support.ts';

/** Changes the first header of the central directory. */
function patched(archive: Buffer, change: (header: Buffer) => unknown): Buffer {
  change(archive.subarray(archive.indexOf('PK\x01\x02')));
  return archive;
}

const book = zipOf({
  'text/é #1%20.xml': '<!DOCTYPE p [<!ENTITY e SYSTEM "../shared%20parts/e.txt">]><p>&e;</p>',
  'shared parts/e.txt': 'entity',
  'style/main.xsl': `<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform" version="1.0"><import href="lib.xsl"/></stylesheet>`,
  'style/lib.xsl': `<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform" version="1.0"><output method="text"/>
    <template match="/"><value-of select="document('../../../n.xml')"/></template></stylesheet>`,
  'n.xml': '<n>7</n>',
  'empty/': '',
  'inner.zip': zipOf({ 'a.xml': '<a>nested</a>' }),
});
const files = { 'wow!/my book.epub': book };
const at = 'zip:wow!/my book.epub!';
const parsed = (source: string) => `<xcl:parse source="${source}"/>${echo('string(.)')}`;
const text = echo("io:text('zip:a.zip!/a')");

describe('reading', () => {
  test.each([
    [parsed(`${at}/text/é #1%20.xml`), 'entity'],
    [parsed(`{ io:file('${at}/text')/* }`), 'entity'],
    [parsed(`{ io:file('../n.xml', '${at}/text') }`), '7'],
    [parsed(`zip:${at}/inner.zip!/a.xml`), 'nested'],
    [echo(`string(document('${at}/n.xml'))`), '7'],
    [`<xcl:transform source="${at}/n.xml" stylesheet="${at}/style/main.xsl" output="{ $sys:out }"/>`, '7'],
    [echo(`xcl:join(io:file('${at}/')/*/@io:name, ',')`), 'empty,inner.zip,n.xml,shared parts,style,text'],
    [echo(`xcl:join(io:file('${at}')//*[@io:extension = 'xsl']/@io:path, ',')`), '/style/lib.xsl,/style/main.xsl'],
    [echo(`count(io:file('${at}/')//*[@io:is-directory])`), '4'],
    [echo(`name(io:file('${at}/style/lib.xsl')/../..)`), 'my book.epub'],
    [
      echo(`xcl:join(io:file('${at}/')/*[4 > position()]/@io:mime-type, ' ')`),
      'inode/directory application/zip application/xml',
    ],
    [echo(`io:file('${at}/n.xml')/@io:length + 0`), '8'],
    [echo(`io:file('${at}/n.xml')/@io:last-modified + 0`), String(+new Date(2024, 0, 31, 12, 30))],
    [echo(`io:relativize-uri('${at}/', io:file('${at}/text')/*)`), 'text/é #1%20.xml'],
    [echo(`concat(io:exists('${at}/style'), io:exists('${at}/x'), io:exists('zip:none.zip!/x'))`), 'truefalsefalse'],
  ])('%s', async (body, expected) => expect(await output(body, { files })).toBe(expected));

  test.each([
    ['stored entries', zipOf({ a: 'text' }, { level: 0 })],
    ['a program in front', Buffer.concat([Buffer.from('#!/bin/sh\n'), zipOf({ a: 'text' })])],
    ['bytes at the end', Buffer.concat([zipOf({ a: 'text' }), Buffer.alloc(100)])],
    ['a name that leads outside', zipOf({ '..\\..\\a': 'text' })],
    [
      'Zip64, as Python writes it',
      Buffer.from(
        'UEsDBC0AAAAIAE9klV3Hp4s7//////////8BABQAYQEAEAAEAAAAAAAAAAYAAAAAAAAAK0mtKAEAUEsBAi0DLQAAAAgAT2SV' +
          'Xcenizv//////////wEAFAAAAAAAAAAAAIABAAAAAGEBABAABAAAAAAAAAAGAAAAAAAAAFBLBgYsAAAAAAAAAC0ALQAAAAAA' +
          'AAAAAAEAAAAAAAAAAQAAAAAAAABDAAAAAAAAADkAAAAAAAAAUEsGBwAAAAB8AAAAAAAAAAEAAABQSwUGAAAAAAEAAQBDAAAA' +
          'OQAAAAAA',
        'base64',
      ),
    ],
  ])('an archive with %s', async (_, archive) =>
    expect(await output(text, { files: { 'a.zip': archive } })).toBe('text'),
  );

  test('finds names in the code page of DOS, and with the accents of macOS', async () => {
    const dos = patched(zipOf({ x: 'dos' }), (header) => header.writeUInt8(0x82, 46));
    const body = echo("concat(io:text('zip:d.zip!/é'), io:text('zip:m.zip!/é'))");
    expect(await output(body, { files: { 'd.zip': dos, 'm.zip': zipOf({ 'e\u0301': 'mac' }) } })).toBe('dosmac');
  });

  test.each([0, 6] as const)('streams a large entry at level %i, and checks it', async (level) => {
    const archive = zipOf({ a: Buffer.alloc(3_000_000, 'abc') }, { level });
    const { resolver } = createEngine({ modules: [io, createZipModule()] });
    const folder = folderWith({ 'a.zip': archive });
    const sizes = async () => {
      const found: number[] = [];
      for await (const { length } of (await resolver.open(`zip:${folder}/a.zip!/a`)).chunks) found.push(length);
      return found;
    };
    expect((await sizes()).reduce((sum, size) => sum + size)).toBe(3_000_000);
    expect(Math.max(...(await sizes()))).toBeLessThanOrEqual(1_000_000);
    writeFileSync(
      join(folder, 'a.zip'),
      Buffer.concat([patched(archive, (header) => header.writeUInt32LE(1, 16)), Buffer.of(0)]),
    );
    await expect(sizes()).rejects.toThrow(/checksum/);
  });

  test('reads an archive from a server, and lets it name no file', async () => {
    const server = createServer((_, response) => response.end(book));
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    onTestFinished(() => void server.close());
    const remote = `zip:http://127.0.0.1:${server.address().port}/b.epub!`;
    expect(await output(parsed(`${remote}/n.xml`))).toBe('7');
    expect((await failure(parsed(`${remote}/text/é #1%20.xml`))).message).toMatch(/not loaded/);
    expect(await failure(echo(`io:text('${remote}/n.xml')`))).toMatchObject({ code: 'io:would-wait' });
  });
});

describe('a location that arrives at run time resolves against the sheet', () => {
  test('in an engine that finds its modules', async () => {
    const findModules = (key: string) => (key === 'zip:' ? [{ id: 'zip', load: async () => createZipModule() }] : []);
    const options = { files, modules: [], findModules, properties: { where: `${at}/n.xml` } };
    expect(await output(parsed('{ $where }'), options)).toBe('7');
  });

  test('on the command line, even in a function', async () => {
    const sheet = '<r xmlns:sys="http://ns.inria.org/active-tags/sys">{ string(document($sys:env/where)) }</r>';
    const { out } = await reflex(['run', 'd/s.xml', '-Dwhere=zip:b.zip!/n.xml'], {
      files: { 'd/s.xml': sheet, 'd/b.zip': book },
    });
    expect(out).toContain('<r>7</r>');
  });
});

describe('bad input', () => {
  const sample = () => zipOf({ a: 'text'.repeat(100) });

  test.each([
    ['no archive', Buffer.from('text'), 'zip:damaged', /not a zip/],
    ['an empty file', Buffer.alloc(0), 'zip:damaged', /not a zip/],
    ['one cut short', sample().subarray(0, 50), 'zip:damaged', /cut short/],
    ['a wrong checksum', patched(sample(), (header) => header.writeUInt32LE(1, 16)), 'zip:damaged', /checksum/],
    ['an understated size', patched(sample(), (header) => header.writeUInt32LE(9, 24)), 'zip:damaged', /the 9 bytes/],
    ['a huge size', patched(sample(), (header) => header.writeUInt32LE(4e9, 24)), 'zip:limit', /maxExpansion/],
    ['a password', patched(sample(), (header) => header.writeUInt16LE(1, 8)), 'zip:unsupported', /encrypted/],
    ['another method', patched(sample(), (header) => header.writeUInt16LE(14, 10)), 'zip:unsupported', /LZMA/],
    ['a missing entry', zipOf({ A: '' }), 'io:not-found', /has no "a".*"A"/],
    ['a directory', zipOf({ 'a/b': '' }), 'io:is-directory', /directory/],
  ])('%s', async (_, archive, code, message) => {
    const error = await failure(text, { files: { 'a.zip': archive } });
    expect(error).toMatchObject({ code, input: { uri: expect.stringMatching(/a\.zip$/) } });
    expect(error.message).toMatch(message);
  });

  test('a missing archive, and writing', async () => {
    expect(await failure(parsed('zip:none.zip!/a'))).toMatchObject({ code: 'io:not-found' });
    expect(await failure(`<io:save content="x" uri="${at}/x"/>`, { files })).toMatchObject({ code: 'io:unsupported' });
  });

  test('the limit needs both a size and a ratio', async () => {
    const within = (limits) => ({ files: { 'a.zip': sample() }, modules: [createZipModule(limits)] });
    expect(await output(text, within({ maxExpansion: 10 }))).toHaveLength(400);
    expect(await output(text, within({ maxRatio: 1 }))).toHaveLength(400);
    expect(await failure(text, within({ maxExpansion: 10, maxRatio: 1 }))).toMatchObject({ code: 'zip:limit' });
  });

  test('any changed byte gives the right content, or one of our errors', () => {
    const archive = zipOf({ a: 'text'.repeat(100) }, { extra: { 28789: Buffer.from('\x01abcda') } });
    const property = fc.property(fc.nat(archive.length - 1), fc.nat(255), (position, byte) => {
      const mock = {
        summary: '',
        isLocal: false,
        open: () => ({ chunks: [] }),
        read: () => archive.with(position, byte),
      };
      const { resolver } = createEngine({ modules: [createZipModule()] });
      resolver.register('mock', mock);
      let outcome: string;
      try {
        outcome = Buffer.from(resolver.read('zip:mock:a!/a')).toString();
      } catch (error) {
        outcome = error.code;
      }
      expect(outcome).toMatch(/^((text){100}|zip:\w+|io:not-found|io:is-directory)$/);
    });
    fc.assert(property, { numRuns: 2000 });
  });
});
