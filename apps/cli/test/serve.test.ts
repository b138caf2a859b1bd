import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { element, reflex, repositoryRoot, sheet, stylesheet } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { startFollowing, startServer, until } from './servers.ts';

const OUT = '{ $web:response/@web:output }';
const SHEET = 'w/WEB-INF/active-sheet.web';
const service = (body: string) => element('web:service', body, 'xmlns:t="urn:test"');
const say = (text: string) => `<xcl:echo value="${text}" output="${OUT}"/>`;
const answer = (path: string, tags: string) => `<web:mapping match="${path}">${tags}</web:mapping>`;

/** `t:pid()` tells the process, and `t:wait` waits until a file named `go` appears. */
const MODULE = `
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
const wait = async () => { console.log('waiting'); while (!existsSync('go')) await setTimeout(10); };
export default {
  namespace: 'urn:test', prefix: 't',
  functions: { pid: { summary: '', run: () => process.pid } },
  tags: { wait: { summary: '', run: wait }, drop: { summary: '', run() { Promise.reject(new Error('dropped')); } } },
};`;
const files = {
  'test.mjs': MODULE,
  [SHEET]: service(`${answer('/', say('{ t:pid() }'))}${answer('/slow', `<t:wait/>${say('done')}`)}
    ${answer('/env', say('{ $sys:env/who }'))}${answer('/bad', '<xcl:raise message="why"/>')}${answer('/drop', '<t:drop/>')}
    ${answer('/add', `<xcl:append referent="{ $web:session }"><n/></xcl:append>${say('{ count($web:session/n) }')}`)}
    <web:finalize><xcl:echo value="finalized"/></web:finalize>`),
};
const start = (...args: string[]) => startServer(['w', '--module', './test.mjs', ...args], { files });

test('it takes its options, logs requests and errors, and outlives a dropped promise and its log', async () => {
  const { url, get, textAt, printed, child } = await start('-Dwho=me', '--body-limit', '1kB');
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await textAt('env')).toBe('me');
  expect((await fetch(url, { method: 'POST', body: 'x'.repeat(1025) })).status).toBe(413);
  expect([(await get('bad')).status, (await get('drop')).status]).toEqual([500, 200]);
  await until(() => printed.out.includes('/drop') && printed.err.includes('dropped'));
  expect(printed.out).toMatch(/GET \/env 200 .*\n.* POST \/ 413 /);
  expect(printed.err).toMatch(/^GET "\/bad" failed:\nw\/WEB-INF\/active-sheet\.web:3:\d+: error \S+: why\n/);
  child.stdout.destroy();
  for (let count = 0; count < 30; count++) expect(await textAt('env')).toBe('me');
});

test.each([1, 2])('SIGTERM finishes the requests in flight, then finalizes in each of %i processes', async (count) => {
  const { url, textAt, printed, child, cwd, closed } = await start('--workers', String(count), '--no-access-log');
  const slow = textAt('slow', { connection: 'keep-alive' });
  await until(() => printed.out.includes('waiting'));
  child.kill('SIGTERM');
  // node:cluster leaves a connection that it accepted just as the last worker closed unanswered until it exits.
  await until(() =>
    fetch(url, { headers: { connection: 'close' }, signal: AbortSignal.timeout(2000) }).then(
      () => false,
      () => true,
    ),
  );
  writeFileSync(join(cwd, 'go'), '');
  expect(await slow).toBe('done');
  expect(await closed).toEqual([0, null]);
  expect(printed.out.split('\n').slice(1).sort().join(' ').trim()).toBe(`${'finalized '.repeat(count)}waiting`);
  expect(printed.err).toBe('');
});

test('workers share the requests and the sessions, and one that dies is replaced', async () => {
  const { get, textAt, printed } = await start('--workers', '2');
  const pids = async () => new Set(await Promise.all(Array.from({ length: 8 }, () => textAt(''))));
  const first = await until(async () => pids().then((found) => found.size === 2 && found));
  const cookie = (await get('add')).headers.get('set-cookie')?.split(';')[0];
  await Promise.all(Array.from({ length: 20 }, () => textAt('add', { cookie })));
  process.kill(Number([...first][0]), 'SIGKILL');
  await until(() => printed.err.includes('A worker stopped with SIGKILL'));
  await until(async () => [...(await pids())].some((pid) => !first.has(pid)));
  expect(await textAt('add', { cookie })).toBe('22');
});

test('--watch reloads the sheet and the stylesheets, and keeps the last good ones', async () => {
  const page = (text: string) =>
    stylesheet(`<xsl:output method="text"/><xsl:template match="/">${text}</xsl:template>`);
  const transform = (by: string) => `<xcl:transform source="web:///a.xml" stylesheet="${by}" output="${OUT}"/>`;
  const version = (text: string) =>
    service(`<web:init><xcl:parse-stylesheet name="s" scope="shared" source="web:///WEB-INF/shared.xsl"/></web:init>
      ${answer('/sheet', say(text))}${answer('/shared', transform('{ $s }'))}${answer('/named', transform('named.xsl'))}`);
  const { cwd, textAt, printed } = await startServer(['w', '--watch'], {
    files: {
      [SHEET]: version('1'),
      'w/a.xml': '<a/>',
      'w/WEB-INF/shared.xsl': page('1'),
      'w/WEB-INF/named.xsl': page('1'),
    },
  });
  for (const [path, file, make] of [
    ['sheet', SHEET, version],
    ['shared', 'w/WEB-INF/shared.xsl', page],
    ['named', 'w/WEB-INF/named.xsl', page],
  ] as const) {
    expect(await textAt(path)).toBe('1');
    writeFileSync(join(cwd, file), make('2').slice(0, -5));
    await until(async () => {
      expect(await textAt(path)).toBe('1');
      return printed.err.includes(`${basename(file)}:`);
    });
    writeFileSync(join(cwd, file), make('3'));
    await until(async () => (await textAt(path)) === '3');
  }
});

test.each(['1', '2'])('--watch waits for a sheet that is broken at the start, with %s workers', async (workers) => {
  const args = ['serve', 'w', '--watch', '--port', '0', '--workers', workers];
  const { cwd, printed } = startFollowing(args, { files: { [SHEET]: '<web:service' } });
  await until(() => printed.err.includes('Waiting for changes'));
  writeFileSync(join(cwd, SHEET), service('<web:maping/>'));
  await until(() => printed.err.includes('Did you mean "web:mapping"?'));
  writeFileSync(join(cwd, SHEET), service(answer('/', say('mended'))));
  const url = await until(() => / at (http:\S+)\n/.exec(printed.out)?.[1]);
  expect(await (await fetch(url)).text()).toBe('mended\n');
  const busy = await reflex(['serve', 'w', '--watch', '--port', new URL(url).port], { cwd });
  expect(busy).toMatchObject({ status: 1, err: expect.stringContaining('another program is using it') });
});

describe('it does not start', () => {
  test.each([
    [['--port', 'eighty'], service(''), 2, /--port needs a whole number from 0 to 65535, not "eighty"/],
    [['--body-limit', '1x'], service(''), 2, /--body-limit needs a size/],
    [[], '<web:service', 2, /active-sheet\.web:1:\d+: error xml:fatal-error/],
    [[], sheet(''), 1, /must be web:service, not xcl:active-sheet/],
    [['--workers', '2'], service('<web:maping/>'), 2, /^[^\n]*Did you mean "web:mapping"\?\n[^\n]*\n[^\n]*\n$/],
    [
      ['--workers', '2'],
      service('<web:init><xcl:raise message="why"/></web:init>'),
      1,
      /: why\n[\s\S]*before it was ready/,
    ],
  ])('case %#', async (args, text, status, message) => {
    const result = await reflex(['serve', 'w', '--port', '0', ...args], { files: { [SHEET]: text } });
    expect(result).toMatchObject({ status, out: '', err: expect.stringMatching(message) });
  });
});

test('compiling a service loads no server', async () => {
  const spy = `import { createRequire } from 'node:module';
    process.on('exit', () => console.log(Object.keys(createRequire(import.meta.url).cache).filter((file) => /fastify|redis/.test(file)).length));`;
  const loadedBy = async (...args: string[]) =>
    (await reflex(args, { files: { 'spy.mjs': spy }, env: { NODE_OPTIONS: '--import ./spy.mjs' } })).out
      .trim()
      .split('\n')
      .at(-1);
  expect(await loadedBy('check', join(repositoryRoot, 'examples/shop/WEB-INF/active-sheet.web'))).toBe('0');
  expect(Number(await loadedBy('serve', 'nowhere'))).toBeGreaterThan(0);
});
