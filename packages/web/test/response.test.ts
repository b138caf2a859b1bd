import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { stylesheet } from '@active-tags/testing';
import { describe, expect, test, vi } from 'vitest';
import { mapping, OUT, reply, say, setHeader, site } from './site.ts';

describe('the content type', () => {
  const transform = (output: string) => ({
    tags: `<xcl:transform source="web:///a.xml" stylesheet="s.xsl" output="${OUT}"/>`,
    files: {
      'w/a.xml': '<a/>',
      'w/WEB-INF/s.xsl': stylesheet(`<xsl:output ${output}/><xsl:template match="/"><p>é</p></xsl:template>`),
    },
  });

  test.each([
    [
      'text/a; charset=utf-8',
      setHeader('web:mime-type', 'text/a'),
      'mime-type="text/b"',
      'media-type="text/c"',
      '/x.svg',
    ],
    ['text/a;charset=x', setHeader('Content-Type', 'text/a;charset=x'), '', '', '/x'],
    ['text/b; charset=utf-8', '', 'mime-type="text/b"', 'media-type="text/c"', '/x.svg'],
    ['text/c; charset=utf-8', '', '', 'media-type="text/c" method="html"', '/x.svg'],
    ['text/html; charset=iso-8859-1', '', '', 'method="html" encoding="ISO-8859-1"', '/x.svg'],
    ['text/plain; charset=utf-8', '', '', 'method="text"', '/x.svg'],
    ['image/svg+xml; charset=utf-8', '', '', '', '/x.svg'],
    ['application/xml; charset=utf-8', '', '', '', '/html'],
  ])('is %s', async (type, before, attributes, output, path) => {
    const { tags, files } = transform(output);
    const { ask } = await site(mapping('.*', before + tags, attributes), { files });
    const answer = await ask(path);
    expect(answer.type).toBe(type);
    expect(answer.bytes.toString(type.includes('8859') ? 'latin1' : 'utf8')).toMatch(/é|&eacute;/);
  });

  test('has no charset for bytes', async () => {
    const { ask } = await site(mapping('/b.png', `<io:copy source="web:///a.png" target="${OUT}"/>`), {
      files: { 'w/a.png': 'x' },
    });
    expect((await ask('/b.png')).type).toBe('image/png');
  });
});

describe('status, headers and cookies', () => {
  test('can be set, read, updated and removed, even after a short output', async () => {
    const { ask } = await site(
      mapping(
        '/',
        `${say('a')}${setHeader('web:status', '201')}${setHeader('X-A', '1')}${setHeader('x-b', '2')}
        <xcl:update referent="{ $web:response/@x-a }" operand="{ $web:response/@web:status + 1 }"/>
        <xcl:remove referent="{ $web:response/@x-b }"/>`,
      ),
    );
    const { status, headers } = await ask('/');
    expect([status, headers['x-a'], headers['x-b'], headers['content-length']]).toEqual([201, '202', undefined, '2']);
  });

  test('HEAD has the headers of GET, and 204 has no body', async () => {
    const { ask } = await site(
      mapping('/', say('é'), 'method="GET"') + mapping('/none', say('a') + setHeader('web:status', '204')),
    );
    expect(await ask('/', { method: 'HEAD' })).toMatchObject({
      status: 200,
      text: '',
      headers: { 'content-length': '3' },
    });
    expect(await ask('/none')).toMatchObject({ status: 204, text: '', type: undefined });
  });

  test('request text stays text in them', async () => {
    const field = '{ string($web:request/f) }';
    const { ask } = await site(
      mapping(
        '/',
        `${setHeader('x-a', field)}<web:cookie name="c" value="${field}"/><web:redirect location="/${field}"/>`,
      ) + mapping('/back', say('{ $web:cookies/c }')),
    );
    const text = 'a\r\nX-Evil: é; Path=/€';
    const { headers, cookie } = await ask(`/?f=${encodeURIComponent(text)}`);
    expect(headers).toMatchObject({
      'x-a': 'a%0D%0AX-Evil: %C3%A9; Path=/%E2%82%AC',
      location: '/a%0D%0AX-Evil:%20%C3%A9;%20Path=/%E2%82%AC',
    });
    expect(headers['x-evil']).toBeUndefined();
    expect((await ask('/back', { headers: { cookie } })).text).toBe(text);
    expect((await ask('/?f=/other.example')).headers.location).toBe('/other.example');
    expect((await ask('/?f=%5Cother.example')).headers.location).toBe('/%5Cother.example');
  });

  test('a cookie is HttpOnly and SameSite, and Secure behind an HTTPS proxy', async () => {
    const { ask } = await site(
      mapping(
        '/',
        '<web:cookie name="a" value="1" max-age="60"/><web:cookie name="b" value="" http-only="no" same-site="strict" path="/b"/>',
      ),
    );
    expect((await ask('/')).headers['set-cookie']).toEqual([
      'a=1; Max-Age=60; Path=/; HttpOnly; SameSite=Lax',
      'b=; Path=/b; SameSite=Strict',
    ]);
    expect((await ask('/', { headers: { 'x-forwarded-proto': 'https' } })).headers['set-cookie']?.[0]).toContain(
      'Secure',
    );
  });

  test('a redirect ends the request, and drops its output', async () => {
    const { ask, notes } = await site(
      mapping('/', `${say('a')}<web:redirect location="b.html?c=%20"/><t:note text="after"/>`) +
        mapping('/old', '<web:redirect location="https://example.org/" status="308"/>'),
    );
    expect(await ask('/')).toMatchObject({ status: 302, text: '', headers: { location: 'b.html?c=%20' } });
    expect((await ask('/', { method: 'POST' })).status).toBe(303);
    expect(await ask('/old')).toMatchObject({ status: 308, headers: { location: 'https://example.org/' } });
    expect(notes).toEqual([]);
  });

  test.each([
    [setHeader('web:status', '99'), /no HTTP status/],
    [setHeader('content-length', '1'), /server's to set/],
    [setHeader('é', '1'), /cannot be the name of a header/],
    [setHeader('web:output', 'a'), /no attribute web:output to set/],
    ['<web:cookie name="a b" value="1"/>', /cannot be the name of a cookie/],
    [`<web:cookie name="a" value="${'x'.repeat(4096)}"/>`, /longer than 4096/],
    ['<xcl:remove referent="{ $web:request }"/>', /does not allow/],
  ])('fault %# is explained', async (tags, message) => {
    const { ask, errors } = await site(mapping('/', tags));
    expect((await ask('/')).status).toBe(500);
    expect(errors).toEqual([expect.stringMatching(message)]);
  });
});

describe('large responses', () => {
  const LINE = 'x'.repeat(1000);
  const lines = (count: number) => `<xcl:for-each select="{ xcl:range(1, ${count}) }"><l>${LINE}</l></xcl:for-each>`;
  const stream = (content: string) => reply(`<r>${content}</r>`, 'style="stream"');
  const endless = mapping(
    '/',
    `<t:note-at-end text="end"/>${stream(`<xcl:loop test="yes"><t:note text="turn"/><l>${LINE.repeat(10)}</l></xcl:loop>`)}`,
  );

  test('begin before the run ends, and arrive whole', async () => {
    const { open, waiting } = await site(mapping('/', stream(`${lines(200)}<t:gate/>${lines(800)}`)));
    const response = await open('/');
    expect(response.headers['transfer-encoding']).toBe('chunked');
    const body = buffer(response);
    await vi.waitUntil(() => waiting.length === 1);
    waiting[0]?.();
    expect(String(await body).split(`<l>${LINE}</l>`)).toHaveLength(1001);
  });

  test('wait for a slow client, and stop when it leaves', async () => {
    const { open, notes, errors } = await site(endless);
    const response = await open('/');
    for (let before = -1; before !== notes.length; await sleep(100)) before = notes.length;
    expect(notes.length).toBeLessThan(5000);
    expect(notes).not.toContain('end');
    response.destroy();
    await vi.waitUntil(() => notes.includes('end'));
    expect(errors).toEqual([]);
  });

  test('leave room for other requests while a fast client reads, and HEAD stops at the headers', async () => {
    const { open, ask, notes, errors } = await site(endless + mapping('/other', say('here')));
    expect((await ask('/', { method: 'HEAD' })).status).toBe(200);
    await vi.waitUntil(() => notes.includes('end'));
    const response = (await open('/')).resume();
    expect((await ask('/other')).text).toBe('here');
    response.destroy();
    expect(errors).toEqual([]);
  });

  test.each([
    ['an error', stream(`${lines(200)}<xcl:raise message="late"/>`), /late/],
    ['an exit in the middle of a document', stream(`${lines(200)}<xcl:exit/>`), /web:cut-response/],
    [
      'an error that a fallback hides',
      `${stream(`${lines(200)}<xcl:raise message="a"/>`)}<xcl:fallback/>`,
      /web:cut-response/,
    ],
    ['a header that comes too late', stream(lines(200)) + setHeader('x-a', '1'), /web:already-sent/],
  ])('%s breaks the connection', async (_, tags, message) => {
    const { ask, errors } = await site(mapping('/', tags));
    await expect(ask('/')).rejects.toThrow(/aborted/);
    expect(errors).toEqual([expect.stringMatching(message)]);
  });

  test('for HTTP/1.0, where closing means the end, it is reset', async () => {
    const { socket, waiting } = await site(mapping('/', stream(`${lines(200)}<t:gate/><xcl:raise message="late"/>`)));
    const client = socket().resume();
    client.write('GET / HTTP/1.0\r\n\r\n');
    await vi.waitUntil(() => waiting.length === 1 && client.bytesRead > 100_000);
    await sleep(50);
    waiting[0]?.();
    await expect(once(client, 'end')).rejects.toThrow(/ECONNRESET/);
  });

  test('a client that never reads is timed out', async () => {
    const { open, notes, errors } = await site(endless, { timeout: 0.2 });
    (await open('/')).on('error', () => {});
    await vi.waitUntil(() => notes.includes('end'), 10_000);
    expect(errors).toEqual([expect.stringMatching(/web:timeout/)]);
  });
});

test('a mapping that waits or loops for too long gives 503', async () => {
  const { ask, errors } = await site(
    mapping('/wait', '<t:gate/>') + mapping('/loop', '<xcl:loop test="yes"><xcl:nop/></xcl:loop>'),
    {
      timeout: 0.1,
    },
  );
  expect([(await ask('/wait')).status, (await ask('/loop')).status]).toEqual([503, 503]);
  expect(errors).toHaveLength(2);
});

test('a client that leaves before the first byte cancels its run', async () => {
  const { begin, notes, errors } = await site(
    mapping('/', '<t:note text="start"/><t:note-at-end text="end"/><xcl:loop test="yes"><t:pause/></xcl:loop>'),
  );
  const request = begin('/')
    .on('error', () => {})
    .end();
  await vi.waitUntil(() => notes.includes('start'));
  request.destroy();
  await vi.waitUntil(() => notes.includes('end'));
  expect(errors).toEqual([]);
});
