import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { stylesheet, zipOf } from '@active-tags/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mapping, OUT, SHEET, say, service, site } from './site.ts';

const copy = (source: string) => `<io:copy source="${source}" target="${OUT}"/>`;
const MATCH = '{ string($web:request/@web:match) }';

async function guardedSite() {
  const secrets = ['w/WEB-INF/s.txt', 'w/.s.txt', 'w/.git/s.txt', 'w/d/WEB-INF/s.txt', 's.txt', 'w-not/s.txt'];
  const files = { ...Object.fromEntries(secrets.map((name) => [name, 'secret'])), 'w/d/open.txt': 'open' };
  const started = await site(
    mapping('/m/(.*)', copy(`web:///${MATCH}`)) +
      mapping('/d-(.*)', copy(`web:///d/${MATCH}`)) +
      mapping('/p-(.*)', copy(`web:///${MATCH}`)) +
      mapping('/own', copy('web:///WEB-INF/s.txt')) +
      mapping('/field', copy('web:///d/{ string($web:request/f) }')) +
      mapping('/top', copy('web:///{ $web:request/f }')) +
      mapping('/concat', say("{ io:text(concat('web:///', $web:request/f)) }")) +
      mapping('/save', '<io:save content="new" uri="web:///d/{ string($web:request/f) }"/>'),
    { files },
  );
  const links = { in: 'WEB-INF', 'in.txt': 'WEB-INF/s.txt', up: '..', 'out.txt': '../s.txt', near: '../w-not' };
  const more = {
    'dot.txt': '.s.txt',
    loop: 'loop',
    'fine.txt': 'd/open.txt',
    'd/dangling': '../../made',
    'd/up': '../..',
  };
  for (const [name, target] of Object.entries({ ...links, ...more }))
    symlinkSync(target, join(started.folder, 'w', name));
  return started;
}

describe('hidden files', () => {
  const SPELLINGS = [
    ...[
      'WEB-INF/s.txt',
      'web-inf/s.txt',
      '/WEB-INF/s.txt',
      'WEB-INF./s.txt',
      'WEB-INF%20/s.txt',
      'WEB-INF::$I30/s.txt',
    ],
    ...[
      '%57EB-INF/s.txt',
      '%2557EB-INF/s.txt',
      'WEB-INF%2Fs.txt',
      'WEB-INF%5Cs.txt',
      'WEB-INF\\s.txt',
      'd/WEB-INF/s.txt',
    ],
    ...['d/../WEB-INF/s.txt', './WEB-INF/s.txt', '../s.txt', '..%2Fs.txt', '%2e%2e/s.txt', '%252e%252e/s.txt'],
    ...['%c0%ae%c0%ae/s.txt', '.s.txt', '%2Es.txt', '.git/s.txt', '../.s.txt', 'd/open.txt%00', 'd/open.txt/x'],
    ...[
      'in/s.txt',
      'in.txt',
      'up/s.txt',
      'out.txt',
      'near/s.txt',
      'dot.txt',
      'loop',
      'up/w/WEB-INF/s.txt',
      'x'.repeat(5000),
    ],
  ];

  test('no spelling reaches them, as a static file or through a mapping', async () => {
    const { ask, textAt, errors } = await guardedSite();
    for (const prefix of ['/', '/m/', '/p-']) {
      expect([await textAt(`${prefix}d/open.txt`), await textAt(`${prefix}fine.txt`)]).toEqual(['open', 'open']);
      for (const spelling of SPELLINGS)
        expect([400, 404], prefix + spelling).toContain((await ask(prefix + spelling)).status);
    }
    expect(await textAt('/own')).toBe('secret');
    expect(errors).toEqual([]);
  });

  test('nor does any mix of such pieces, in a path or in a field', async () => {
    const { ask, errors } = await guardedSite();
    const piece = fc.constantFrom(
      '..',
      '.',
      '',
      'WEB-INF',
      'Web-Inf',
      '%57EB-INF',
      '%2e%2e',
      'd',
      'w',
      'up',
      'in',
      '.git',
      'near',
    );
    const step = fc.tuple(piece, fc.constantFrom('/', '/', '/', '%2F', '%5C', '%252F')).map((pair) => pair.join(''));
    const start = fc.constantFrom('/', '/m/', '/p-', '/d-', '/field?f=', '/top?f=', '/concat?f=');
    const reachesNothing = fc.asyncProperty(
      start,
      fc.array(step, { maxLength: 4 }),
      fc.constantFrom('s.txt', '.s.txt'),
      async (prefix, steps, name) => {
        expect([400, 404]).toContain((await ask(prefix + steps.join('') + name)).status);
      },
    );
    await fc.assert(reachesNothing, { numRuns: 400 });
    expect(errors).toEqual([]);
  });

  test.each([
    copy('web:///{ $web:request/a }{ $web:request/b }'),
    copy('web:///{ $web:request/a }-INF/s.txt'),
    copy('web:/{ $web:request/f }'),
    `<xcl:set name="l" value="web:///{ $web:request/f }"/>${copy('{ $l }')}`,
    copy("{ io:file(concat('web:///', $web:request/f)) }"),
    copy('zip:web:///{ $web:request/a }-INF/s.zip!/s.txt'),
    copy('web:///WEB-INF/pages/{ $web:request/up }'),
    copy("{ io:file('web:///WEB-INF/pages/') }{ $web:request/up }"),
  ])('computed text neither names WEB-INF nor climbs: %s', async (tags) => {
    const files = {
      'w/WEB-INF/s.txt': 'secret',
      'w/WEB-INF/s.zip': zipOf({ 's.txt': 'secret' }),
      'w/WEB-INF/pages/a': '',
    };
    const { ask } = await site(mapping('/', tags), { files });
    expect((await ask('/?a=WEB&b=-INF/s.txt&f=WEB-INF/s.txt&up=../s.txt')).status).toBe(404);
  });

  test('a sheet that writes WEB-INF itself may compute the rest', async () => {
    const tags = copy('web:///WEB-INF/{ $web:request/f }.txt') + copy('zip:web:///WEB-INF/{ $web:request/f }.zip!/a');
    const files = { 'w/WEB-INF/s.txt': 'one ', 'w/WEB-INF/s.zip': zipOf({ a: 'two ' }) };
    const text = say("{ io:text(concat('web:///WEB-INF/', $web:request/f, '.txt')) }");
    expect(await (await site(mapping('/', tags + text), { files })).textAt('/?f=s')).toBe('one two one');
  });

  test('writing stays in the root too', async () => {
    const { ask, folder } = await guardedSite();
    expect((await ask('/save?f=new/a.txt')).status).toBe(200);
    expect(readFileSync(join(folder, 'w/d/new/a.txt'), 'utf8')).toBe('new');
    for (const name of ['../../made', 'dangling', 'up/made', '../WEB-INF/made', '.made']) {
      expect((await ask(`/save?f=${name}`)).status, name).toBe(500);
    }
    for (const name of ['made', 'w/WEB-INF/made', 'w/d/.made']) expect(existsSync(join(folder, name))).toBe(false);
  });

  test('a sheet outside WEB-INF is not served', async () => {
    const { folder } = await site('', { files: { 'w/app.web': service(mapping('/', say('app'))) } });
    const { ask, textAt } = await site('', { root: join(folder, 'w'), sheet: join(folder, 'w/app.web') });
    expect(await textAt('/')).toBe('app');
    expect((await ask('/app.web')).status).toBe(404);
    expect((await ask(SHEET.slice(1))).status).toBe(404);
  });
});

describe('file objects', () => {
  const files = { 'w/d/é #%41.txt': 'open', 'w/.s': '', 'w/d/.s': '', 'w/WEB-INF/s.txt': 'own', 's.txt': '' };
  const paths = (nodes: string) => `xcl:join(${nodes}/@io:uri, ' ')`;

  test.each([
    [paths("io:file('web:///')//*"), 'web:///d/ web:///d/é #%41.txt'],
    [paths("io:file('web:///d')/*/ancestor::*"), 'web:/// web:///d/'],
    [paths("io:file('web:///WEB-INF/s.txt')/../../*"), 'web:///d/'],
    [paths("io:file('../../../s.txt', io:file('web:///d'))"), 'web:///s.txt'],
    ["count(io:file('web:///')/.. | io:file('web:///d')/following-sibling::*)", '0'],
    ["io:text(io:file('web:///WEB-INF')/s.txt)", 'own'],
    ["concat(io:text(io:file('web:///d')/*), io:file('web:///d')/*/@io:length + 1)", 'open5'],
  ])('%s', async (expression, expected) => {
    const { textAt, folder } = await site(mapping('/', say(`{ ${expression} }`)), { files });
    symlinkSync('../..', join(folder, 'w/d/up'));
    symlinkSync('../WEB-INF', join(folder, 'w/d/in'));
    expect(await textAt('/')).toBe(expected);
  });

  test('can be copied, moved and deleted, inside the root', async () => {
    const work = `<io:create-dir file="web:///new"/><io:copy source="{ io:file('web:///d') }" target="web:///copy"/>
      <io:move source="{ io:file('web:///copy')/* }" target="web:///new"/><io:delete file="{ io:file('web:///d')/* }"/>`;
    const { ask, folder } = await site(
      mapping('/', work) +
        mapping('/delete', '<io:delete file="web:///{ $web:request/f }"/>') +
        mapping('/copy', '<io:copy source="web:///none" target="web:///other"/>'),
      { files },
    );
    expect((await ask('/')).status).toBe(200);
    expect(['new', 'd'].map((name) => readdirSync(join(folder, 'w', name)))).toEqual([['é #%41.txt'], ['.s']]);
    for (const name of ['../s.txt', 'WEB-INF/s.txt', '.s']) {
      expect((await ask(`/delete?f=${name}`)).status).toBe(404);
      expect(existsSync(join(folder, 'w', name))).toBe(true);
    }
    expect((await ask('/copy')).status).toBe(404);
  });
});

test('document() of a missing web: location gives 404, but a relative reference in XSLT recovers', async () => {
  const page = (reference: string) =>
    stylesheet(
      `<xsl:output method="text"/><xsl:template match="/">n=<xsl:value-of select="count(document('${reference}'))"/></xsl:template>`,
    );
  const transform = `<xcl:transform source="web:///a.xml" stylesheet="web:///WEB-INF/${MATCH}.xsl" output="${OUT}"/>`;
  const { ask, warnings } = await site(
    mapping('/sheet', say("{ document('web:///none.xml') }")) + mapping('/(.+)', transform),
    {
      files: {
        'w/a.xml': '<a/>',
        'w/WEB-INF/named.xsl': page('web:///none.xml'),
        'w/WEB-INF/optional.xsl': page('none.xml'),
      },
    },
  );
  expect([(await ask('/sheet')).status, (await ask('/named')).status]).toEqual([404, 404]);
  expect(await ask('/optional')).toMatchObject({ status: 200, text: 'n=0' });
  expect(warnings).toEqual(['io:not-found']);
});

describe('static files', () => {
  const files = { 'w/a b%41#é.css': '0123456789', 'w/docs/index.html': '<p>', 'w/empty': '' };
  const PATH = '/a%20b%2541%23%C3%A9.css';

  test('have a type, validators and ranges', async () => {
    const { ask } = await site('', { files });
    const { headers, ...whole } = await ask(PATH);
    expect(whole).toMatchObject({ status: 200, type: 'text/css; charset=utf-8', text: '0123456789' });
    const withHeaders = (headers: Record<string, string | undefined>) => ask(PATH, { headers });
    expect(await withHeaders({ 'if-none-match': headers.etag })).toMatchObject({ status: 304, text: '' });
    expect((await withHeaders({ 'if-modified-since': headers['last-modified'] })).status).toBe(304);
    expect(await withHeaders({ range: 'bytes=2-4' })).toMatchObject({
      status: 206,
      text: '234',
      headers: { 'content-range': 'bytes 2-4/10' },
    });
    expect((await withHeaders({ range: 'bytes=2-4', 'if-range': '"old"' })).status).toBe(200);
    expect((await withHeaders({ range: 'bytes=20-' })).status).toBe(416);
    expect(await ask(PATH, { method: 'HEAD' })).toMatchObject({ text: '', headers: { 'content-length': '10' } });
    expect(await ask('/empty')).toMatchObject({ status: 200, text: '', type: 'application/octet-stream' });
  });

  test('a folder gives its index.html, and is never listed', async () => {
    const { ask } = await site('', { files });
    expect(await ask('/docs/')).toMatchObject({ text: '<p>', type: 'text/html; charset=utf-8' });
    expect(await ask('/docs?a=1')).toMatchObject({ status: 301, headers: { location: '/docs/?a=1' } });
    expect((await ask('/')).status).toBe(404);
    expect(await ask('/docs/', { method: 'DELETE' })).toMatchObject({ status: 405, headers: { allow: 'GET, HEAD' } });
  });
});
