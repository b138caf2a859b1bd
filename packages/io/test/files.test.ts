import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { errorOf, folderWith, outputOf, runTags } from '@active-tags/testing';
import { describe, expect, onTestFinished, test } from 'vitest';

const tree = { 'd/b.tar.txt': 'abc', 'd/.hidden': '', 'd/a/é 100% #1?.xml': '<a/>', 'd/c': 'c' };
const evaluated = (expression, options = { files: tree }) => outputOf(`<xcl:echo value="{ ${expression} }"/>`, options);
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

describe('file objects', () => {
  test.each([
    ["xcl:join(io:file('d')//*/@io:name, ',')", '.hidden,a,é 100% #1?.xml,b.tar.txt,c'],
    [
      "xcl:join(io:file('d/b.tar.txt')/@*[contains('short-name extension length mime-type', local-name())], ' ')",
      'b.tar.txt b.tar txt 3 text/plain',
    ],
    ["xcl:join(io:file('d')/*[@io:is-hidden or @io:is-directory]/@io:name, ',')", '.hidden,a'],
    ["name(io:file('d/b.tar.txt')/following-sibling::*)", 'c'],
    ["name(io:file('d/c')/preceding::*[1])", 'b.tar.txt'],
    ["count(io:file('d/none')/@*[starts-with(local-name(), 'is') or local-name() = 'exists'])", '0'],
    ["name(io:file('d/none/deeper')/../..)", 'd'],
    ["substring-after(io:file('d/a')/*, '/d/')", 'a/%C3%A9%20100%25%20%231%3F.xml'],
    ["io:file('c', io:file('d'))/@io:length + io:file('c', 'd/b.tar.txt')/@io:length", '2'],
    ["io:relativize-uri('d/c/..', io:file('d/a')/*)", 'a/é 100% #1?.xml'],
    ["io:relativize-uri('d/a', 'd/c')", '../c'],
    ["io:relativize-uri('d', 'd/x:y')", './x:y'],
    ["substring-after(io:resolve-uri('d', io:file('d/a')/*, 'out'), '/out/')", 'a/%C3%A9%20100%25%20%231%3F.xml'],
    ["concat(io:exists('d/a/é 100% #1?.xml'), io:exists('d/c/x'))", 'truefalse'],
  ])('%s', async (expression, expected) => expect(await evaluated(expression)).toBe(expected));

  test('descent follows links, but not in a loop', async () => {
    const folder = folderWith({ 'd/a/f': '', 'other/g': '' });
    for (const [target, link] of [
      ['..', 'd/a/up'],
      ['../other', 'd/b'],
      ['../d', 'other/back'],
      ['self', 'd/self'],
      ['gone', 'd/broken'],
    ]) {
      symlinkSync(target, join(folder, link));
    }
    expect(await evaluated("xcl:join(io:file('d')//*/@io:name, ' ')", { folder })).toBe('a f up b back g broken self');
  });

  test('a loop through links is cut even below a directory that is no link', async () => {
    const folder = folderWith({ 'top/d/f': '', 'elsewhere/x': '' });
    symlinkSync('../../elsewhere', join(folder, 'top/d/out'));
    symlinkSync('../top', join(folder, 'elsewhere/in'));
    expect(await evaluated("count(io:file('top/d')//f)", { folder })).toBe('1');
  });

  test.each([
    [Buffer.from('\uFEFFé', 'utf16le'), ''],
    [Buffer.from('\uFEFFé'), ''],
    [Buffer.from('é', 'latin1'), ", 'ISO-8859-1'"],
  ])('io:text decodes %j', async (bytes, encoding) =>
    expect(await evaluated(`io:text('t'${encoding})`, { files: { t: bytes } })).toBe('é'),
  );

  test.each([
    ["io:text('d/b.tar.text')", 'io:not-found', 'Did you mean "b.tar.txt"?'],
    ["io:text('d')", 'io:is-directory', 'it is a directory'],
    ["io:text('http://127.0.0.1/a')", 'io:would-wait', 'io:request'],
  ])('%s fails', async (expression, code, message) => {
    expect(await errorOf(`<xcl:echo value="{ ${expression} }"/>`, { files: tree })).toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });
});

describe('writing', () => {
  test('text, XML and files are saved, in any encoding, and added to', async () => {
    const { folder } = await runTags(
      `<io:save content="é" uri="new/t" encoding="UTF-16" append="yes"/><io:save content="€" uri="new/t" encoding="UTF-16" append="yes"/>
       <xcl:set name="x"><a>é</a></xcl:set><io:save content="{ $x }" uri="x" encoding="US-ASCII"/><io:save content="{ io:file('d/c') }" uri="d/b.tar.txt" append="yes"/>`,
      { files: tree },
    );
    expect(await evaluated("io:text('new/t')", { folder })).toBe('é€');
    expect(read(folder, 'x')).toMatch(/US-ASCII.*<a>&#(233|xE9);<\/a>/s);
    expect(read(folder, 'd/b.tar.txt')).toBe('abcc');
  });

  test('XML added to a UTF-16 file brings no second byte-order mark', async () => {
    const save = '<io:save content="{ $x }" uri="t" encoding="UTF-16" append="yes"/>';
    const { folder } = await runTags(`<xcl:set name="x"><a/></xcl:set>${save}${save}`);
    expect(await evaluated("io:text('t')", { folder })).toBe('<a/>\n<a/>');
  });

  test('several elements or files are saved one after the other', async () => {
    const { folder } = await runTags(
      `<xcl:set name="x"><a/><b/></xcl:set><io:save content="{ $x/* }" uri="x"/><io:save content="{ io:file('d')/*[@io:is-file] }" uri="t"/>`,
      { files: tree },
    );
    expect([read(folder, 'x'), read(folder, 't')]).toEqual([expect.stringMatching(/\?>\s*<a\/>\s*<b\/>\s*$/), 'abcc']);
  });

  test('a small write removes the draft that a killed process left', async () => {
    const { folder } = await runTags('<io:save content="x" uri="t"/>', {
      files: { '.t.99999999.abc.draft': '', 'my.draft': '' },
    });
    expect(readdirSync(folder)).toEqual(['my.draft', 't']);
  });

  test('replacing a file keeps its mode and follows a link to it', async () => {
    const folder = folderWith({ real: 'old' });
    chmodSync(join(folder, 'real'), 0o751);
    symlinkSync('real', join(folder, 'link'));
    symlinkSync('later', join(folder, 'dangling'));
    await runTags('<io:save content="new" uri="link"/><io:save content="made" uri="dangling"/>', { folder });
    expect([read(folder, 'real'), statSync(join(folder, 'real')).mode & 0o777, read(folder, 'later')]).toEqual([
      'new',
      0o751,
      'made',
    ]);
    expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
  });

  test.each(['', 'append="yes"'])(
    'a large output that fails leaves the old file and nothing else: %s',
    async (append) => {
      const folder = folderWith({ 'in.xml': `<r>${'<i>text</i>'.repeat(100_000)}`, 'out.xml': 'old' });
      await errorOf(
        `<xcl:parse name="s" source="in.xml" style="stream"/><io:save content="{ $s }" uri="out.xml" ${append}/>`,
        { folder },
      );
      expect([readdirSync(folder), read(folder, 'out.xml')]).toEqual([['in.xml', 'out.xml'], 'old']);
    },
  );

  test('a large addition arrives whole', async () => {
    const big = 'é'.repeat(700_000);
    const { folder } = await runTags('<io:save content="{ $big }" uri="t" append="yes"/>', {
      files: { t: 'a' },
      properties: { big },
    });
    expect([readdirSync(folder), read(folder, 't') === `a${big}`]).toEqual([['t'], true]);
  });

  test.runIf(existsSync('/dev/full'))('a full disk is named', async () => {
    expect((await errorOf('<io:save content="x" uri="/dev/full"/>')).code).toBe('io:full');
  });

  test('.gz is compressed and expanded on the way', async () => {
    const text = Array.from({ length: 200_000 }, (_, index) => index).join();
    const { folder } = await runTags(
      '<io:copy source="in.gz" target="plain"/><io:move source="plain" target="out.gz"/><io:save content="" uri="empty.gz"/>',
      { files: { 'in.gz': gzipSync(text) } },
    );
    expect(readdirSync(folder)).toEqual(['empty.gz', 'in.gz', 'out.gz']);
    expect(['out.gz', 'empty.gz'].map((name) => String(gunzipSync(readFileSync(join(folder, name)))))).toEqual([
      text,
      '',
    ]);
  });

  test.each([gzipSync('<a>text</a>').subarray(0, 20), Buffer.from('<a/>')])(
    'damaged gzip is refused',
    async (bytes) => {
      expect((await errorOf('<xcl:parse source="a.gz"/>', { files: { 'a.gz': bytes } })).code).toBe('io:gzip');
    },
  );
});

describe('copy, move and delete', () => {
  const listing = async (tags) =>
    readdirSync((await runTags(tags, { files: tree })).folder, { recursive: true })
      .filter((name) => !name.startsWith('d/'))
      .sort()
      .join();

  test.each([
    ['<io:copy source="d/a" target="x/y"/>', 'd,x,x/y,x/y/é 100% #1?.xml'],
    ['<io:copy source="d/c" target="x/"/><io:copy source="d/.hidden" target="x"/>', 'd,x,x/.hidden,x/c'],
    ['<io:move source="d/a" target="x/y"/><io:delete file="d" recursive="yes"/>', 'x,x/y,x/y/é 100% #1?.xml'],
    [
      `<io:delete file="{ io:file('d')//*[@io:is-file] }"/><io:delete file="d/a"/><io:delete file="d"/><io:delete file="d"/>`,
      '',
    ],
    ['<io:delete file="d/c/none"/>', 'd'],
    ['<io:create-dir file="x/y"/><io:create-dir file="x"/>', 'd,x,x/y'],
  ])('%s', async (tags, expected) => expect(await listing(tags)).toBe(expected));

  test.each([
    ['<io:delete file="d"/>', 'recursive="yes"'],
    ['<io:delete file="{ string(none) }" recursive="yes"/>', 'is empty'],
    ['<io:copy source="d" target="d/a/d"/>', 'into itself'],
    ['<io:move source="none" target="x"/>', 'does not exist'],
    ['<io:move source="d" target="d/a/d"/>', 'into itself'],
    [`<io:move source="{ io:file('d')/* }" target="x/"/>`, 'there are 4'],
    ['<io:copy source="d/a" target="d/c"/>', 'a file is in the way'],
    ['<io:save content="x" uri="d"/>', 'is a directory'],
    ['<io:save content="x" uri="d/c/x"/>', 'is a file'],
  ])('%s is refused', async (tag, message) => expect((await errorOf(tag, { files: tree })).message).toContain(message));

  test('a directory is copied through a link to it, again and again, with its own links and modes', async () => {
    const folder = folderWith(tree);
    symlinkSync('d', join(folder, 'link'));
    symlinkSync('a', join(folder, 'd/inner'));
    chmodSync(join(folder, 'd/c'), 0o600);
    await runTags('<io:copy source="link" target="x/y"/>'.repeat(2), { folder });
    expect([
      read(folder, 'x/y/c'),
      statSync(join(folder, 'x/y/c')).mode & 0o777,
      readlinkSync(join(folder, 'x/y/inner')),
    ]).toEqual(['c', 0o600, 'a']);
    expect((await errorOf('<io:copy source="d" target="link/a/d"/>', { folder })).message).toContain('into itself');
  });

  test.each([
    ['link', 'real'],
    ['real', 'link'],
    ['real', 'link.gz'],
  ])('moving %s to %s, which is the same file, loses nothing', async (from, to) => {
    const folder = folderWith({ real: 'kept' });
    for (const link of ['link', 'link.gz']) symlinkSync('real', join(folder, link));
    expect((await errorOf(`<io:move source="${from}" target="${to}"/>`, { folder })).message).toContain('same file');
    expect(read(folder, 'real')).toBe('kept');
  });

  test('a link to a directory is moved as a link', async () => {
    const folder = folderWith(tree);
    symlinkSync('d', join(folder, 'link'));
    await runTags(`<io:move source="{ io:file('link') }" target="other"/>`, { folder });
    expect([readdirSync(folder), readlinkSync(join(folder, 'other'))]).toEqual([['d', 'other'], 'd']);
  });

  test.runIf(existsSync('/dev/shm'))('a move to another device keeps times, and merges no directories', async () => {
    const [folder, away] = [folderWith(tree), mkdtempSync('/dev/shm/active-tags-')];
    onTestFinished(() => rmSync(away, { recursive: true }));
    utimesSync(join(folder, 'd/c'), 1000, 1000);
    await runTags(`<io:copy source="d" target="e"/><io:move source="d" target="${away}/d"/>`, { folder });
    expect((await errorOf(`<io:move source="e" target="${away}/d"/>`, { folder })).code).toBe('io:exists');
    expect([readdirSync(folder), read(away, 'd/c'), statSync(join(away, 'd/c')).mtimeMs]).toEqual([['e'], 'c', 1e6]);
  });

  test('deleting a link spares what it leads to', async () => {
    const folder = folderWith(tree);
    symlinkSync('d', join(folder, 'link'));
    await runTags(`<io:delete file="{ io:file('link') }" recursive="yes"/>`, { folder });
    expect([readdirSync(folder), read(folder, 'd/c')]).toEqual([['d'], 'c']);
  });
});
