import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorOf } from '@active-tags/testing';
import web from '@active-tags/web';
import { loadApplication, serve } from '@active-tags/web/server';
import { describe, expect, test, vi } from 'vitest';
import { mapping, OUT, prepare, SHEET, say, service, site } from './site.ts';

describe('mappings', () => {
  test('the first whose method and whole path fit runs', async () => {
    const { ask, textAt } = await site(
      mapping('/a|/b', say('first'), 'method="post, PROPFIND"') +
        mapping('/a', say('second')) +
        mapping('/a', say('third')),
    );
    expect(await textAt('/a')).toBe('second');
    expect(await textAt('/a', { method: 'POST' })).toBe('first');
    expect(await textAt('/b', { method: 'PROPFIND' })).toBe('first');
    for (const path of ['/b', '/ab', '/x/a'])
      expect((await ask(path, { method: path === '/b' ? 'GET' : 'POST' })).status).toBe(404);
  });

  test('the path is decoded, and its groups are the children of @web:match', async () => {
    const match = '$web:request/@web:match';
    const { textAt } = await site(
      mapping(
        '/(\\p{L}+) (x)?/(?&lt;id>\\d{2})',
        say(`{ string(${match}) } { count(${match}/*) } { ${match}/id } { ${match}/*[3] }`),
      ),
    );
    expect(await textAt('/%C3%A9t%C3%A9%20/42?a=b')).toBe('été 3 42 42');
    expect(await textAt('http://127.0.0.1/a%20/42')).toBe('a 3 42 42');
  });

  test('a path that ends in a slash is tried again with index.html', async () => {
    const path = say('{ string($web:request/@web:path) }');
    const { textAt } = await site(mapping('.*/index\\.html', path) + mapping('/own/', path));
    expect(await textAt('/docs/')).toBe('/docs/index.html');
    expect(await textAt('/own/')).toBe('/own/');
  });

  test('a guard passes the request on, to the next mapping or the static file', async () => {
    const guarded = (field: string) => mapping('/a.txt', say(field), `xcl:if="{ $web:request/${field} }"`);
    const { textAt } = await site(guarded('x') + guarded('y'), { files: { 'w/a.txt': 'static' } });
    expect([await textAt('/a.txt?x'), await textAt('/a.txt?y'), await textAt('/a.txt')]).toEqual(['x', 'y', 'static']);
  });

  test('they call the logics of the service, and exit ends only the request', async () => {
    const { textAt } = await site(
      `<xcl:logic name="greet">${say('hello')}<xcl:exit/></xcl:logic>${mapping('/', `<xcl:call name="greet"/>${say('no')}`)}`,
    );
    expect([await textAt('/'), await textAt('/')]).toEqual(['hello', 'hello']);
  });

  test('concurrent requests share only the shared scope', async () => {
    const { textAt, waiting } = await site(`<web:init><xcl:set name="n" scope="shared" value="{ 0 }"/></web:init>
      ${mapping(
        '/',
        `<xcl:set name="n" scope="shared" value="{ $n + 1 }"/><xcl:set name="me" scope="global" value="{ string($web:request/me) }"/>
        <t:gate/>${say('{ $me } { $web:request/me } { $n }')}`,
      )}`);
    const answers = ['a', 'b', 'c'].map((me) => textAt(`/?me=${me}`));
    await vi.waitUntil(() => waiting.length === 3);
    for (const open of waiting.reverse()) open();
    expect(await Promise.all(answers)).toEqual(['a a 3', 'b b 3', 'c c 3']);
  });
});

describe('errors', () => {
  test('an uncaught one gives 500, is logged, and shows nothing', async () => {
    const { ask, errors } = await site(
      mapping('/', `<web:cookie name="a" value="b"/>${say('half')}<xcl:raise id="oops" message="inner detail"/>`),
    );
    expect(await ask('/')).toMatchObject({ status: 500, text: '500 Internal Server Error', cookie: undefined });
    expect(errors).toEqual(['oops: inner detail']);
  });

  test('only a missing web: file gives 404', async () => {
    const { ask, errors } = await site(
      mapping('/web', '<xcl:parse source="web:///none.xml"/>') +
        mapping('/folder', '<xcl:parse source="web:///WEB-INF"/>') +
        mapping('/text', say("{ io:text('web:///none.txt') }")) +
        mapping('/file', '<xcl:parse source="none.xml"/>'),
    );
    for (const path of ['/web', '/folder', '/text']) expect((await ask(path)).status).toBe(404);
    expect(errors).toEqual([]);
    expect((await ask('/file')).status).toBe(500);
  });

  test('a fallback of the service recovers any mapping, without what the failed tag wrote', async () => {
    const failing = `<xcl:document name="d" style="stream"><a>half<xcl:raise message="why"/></a></xcl:document>
      <xcl:transform source="{ $d }" output="${OUT}"/>`;
    const { ask } = await site(`${mapping('/', failing)}<xcl:fallback>
      <xcl:update referent="{ $web:response/@web:status }" operand="418"/>${say('sorry: { $xcl:error }')}</xcl:fallback>`);
    expect(await ask('/')).toMatchObject({ status: 418, text: 'sorry: why' });
  });

  test.each([
    ['<web:mapping match="("/>', /Invalid regular expression/],
    ['<web:mapping method="GET/POST"/>', /no list of HTTP methods/],
    ['<web:mapping mime-type="html"/>', /no media type/],
    ['<web:init><web:mapping/></web:init>', /must stand directly in web:service/],
    ['<web:init><xcl:echo value="{ $web:request/a }"/></web:init>', /There is no request here/],
    ['<web:init><xcl:exit status="3"/></web:init>', /exited with status 3/],
    ['<web:mapping>', /web:mapping/],
  ])('%s does not start', async (body, message) => {
    await expect(loadApplication(prepare(body).options)).rejects.toThrow(message);
  });

  test('a request or a web root is needed, and the message says so', async () => {
    const options = { modules: [web] };
    expect((await errorOf('<xcl:parse source="web:///a.xml"/>', options)).message).toMatch(
      /only a sheet that is served/,
    );
    const { engine } = prepare('').options;
    await expect((await engine.compile({ text: service('') })).run()).rejects.toThrow(/reflex serve/);
  });
});

describe('the life of an application', () => {
  const lifecycle = (version: string) =>
    `<web:init><t:note text="init ${version}"/></web:init>${mapping('/', say(version))}
    ${mapping('/slow', `<t:gate/><t:note text="answer ${version}"/>${say(version)}`)}
    <web:finalize><t:note text="finalize ${version}"/></web:finalize>`;

  test('the sheet is active-sheet.web, or the only one', async () => {
    const { options, folder } = prepare('', { files: { 'v/WEB-INF/b.web': service(''), 'v/WEB-INF/._b.web': '' } });
    const load = (root: string) => loadApplication({ ...options, root: join(folder, root) });
    await (await load('v')).close();
    writeFileSync(join(folder, 'v/WEB-INF/a.web'), service(''));
    await expect(load('v')).rejects.toThrow(/several sheets .* a\.web, b\.web/);
    await expect(load('.')).rejects.toThrow(/no \.web file/);
    await expect(load('none')).rejects.toThrow(/is not a folder/);
  });

  test('closing finishes the requests in flight, then finalizes, whatever connections are kept open', async () => {
    const { server, textAt, socket, waiting, notes } = await site(lifecycle('1'));
    const unused = socket().on('error', () => {});
    const answer = textAt('/slow', { headers: { connection: 'keep-alive' } });
    await vi.waitUntil(() => waiting.length === 1);
    const closed = server.close();
    await vi.waitUntil(() => unused.closed);
    await expect(textAt('/')).rejects.toThrow(/ECONNREFUSED/);
    waiting[0]?.();
    expect(await answer).toBe('1');
    await closed;
    expect(notes).toEqual(['init 1', 'answer 1', 'finalize 1']);
  });

  test('a reload lets the old version finish, and a broken one changes nothing', async () => {
    const { server, textAt, folder, waiting, notes } = await site(lifecycle('1'));
    const answer = textAt('/slow');
    await vi.waitUntil(() => waiting.length === 1);
    for (const broken of ['<a', service('<web:nope/>'), service('<web:init><xcl:raise message="no"/></web:init>')]) {
      writeFileSync(join(folder, SHEET), broken);
      await expect(server.reload()).rejects.toThrow();
      expect(await textAt('/')).toBe('1');
    }
    writeFileSync(join(folder, SHEET), service(lifecycle('2')));
    await server.reload();
    expect(await textAt('/')).toBe('2');
    waiting[0]?.();
    expect(await answer).toBe('1');
    await server.close();
    expect(notes).toEqual(['init 1', 'init 2', 'answer 1', 'finalize 1', 'finalize 2']);
  });

  test('a busy port is named, and what init opened is finalized', async () => {
    const { server } = await site('');
    const { options, notes } = prepare(lifecycle('1'), { port: Number(new URL(server.url).port) });
    await expect(serve(options)).rejects.toThrow(/another program is using it/);
    expect(notes).toEqual(['init 1', 'finalize 1']);
  });

  test('the access log has a line for each request, with the address that a trusted proxy saw', async () => {
    let log = '';
    const accessLog = { write: (text: string) => (log += text) };
    const { server, ask } = await site(mapping('/', say('a')), { accessLog, trustProxy: true });
    await ask('/?a=%0A', { headers: { 'x-forwarded-for': 'made up, 192.0.2.7' } });
    await ask('/%zz');
    await server.close();
    expect(log).toMatch(/^\S+Z 192\.0\.2\.7 GET \/\?a=%0A 200 [\d.]+ms\n\S+Z 127\.0\.0\.1 GET \/%zz 400 [\d.]+ms\n$/);
  });
});
