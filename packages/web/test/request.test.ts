import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FORM, mapping, multipart, OUT, reply, say, site } from './site.ts';

const listFields = mapping(
  '/',
  `<xcl:for-each select="{ $web:request/* }">${say('{ name() }=[{ . }]')}</xcl:for-each>`,
);
const sum = (source: string) => `<xcl:parse name="b" source="{ ${source} }"/>${say('{ sum($b//n) }{ string($b//t) }')}`;

describe('fields', () => {
  test('those of the query come first, then those of the form', async () => {
    const { post } = await site(listFields);
    const { text } = await post('/?a=1&a=x+y&&flag', FORM, 'b=%C3%A9%3D=&c=100%&__proto__=p&d=é');
    expect(text.split('\n')).toEqual(['a=[1]', 'a=[x y]', 'flag=[]', 'b=[é==]', 'c=[100%]', '__proto__=[p]', 'd=[é]']);
  });

  test('any text arrives as it was sent, in a query, a form or a multipart form', async () => {
    const { post, ask } = await site(mapping('/', say('[{ $web:request/f }]')));
    const text = fc.oneof(fc.string({ unit: 'grapheme' }), fc.string(), fc.constantFrom('\uFEFFa', '{ $a }', '--x'));
    const arrives = fc.asyncProperty(text, async (f) => {
      const encoded = String(new URLSearchParams({ f }));
      const answers = [ask(`/?${encoded}`), post('/', FORM, encoded), post('/', ...(await multipart([['f', f]])))];
      for (const answer of await Promise.all(answers)) expect(answer.text).toBe(`[${f}]`);
    });
    await fc.assert(arrives, { numRuns: 60 });
  });

  test('they stay text in a page, and work as strings, numbers and tests', async () => {
    const { textAt } = await site(
      mapping('/', reply('<r a="{ $web:request/f }">{ $web:request/f }</r>')) +
        mapping(
          '/n',
          say('{ value($web:request/f) + 1 } { value($web:request/f) = 2 } { boolean(value($web:request/e)) }'),
        ),
    );
    expect(await textAt('/?f=%3Cb%3E%22%7B1%7D')).toMatch(/<r a="&lt;b(>|&gt;)&quot;\{1}">/);
    expect(await textAt('/?f=%3Cb%3E%7B1%7D')).toContain('>&lt;b&gt;{1}</r>');
    expect(await textAt('/n?f=2.0&e=')).toBe('3 true false');
  });

  test('one that is not text gives 400 and says why, but only if it is read', async () => {
    const { ask, post } = await site(mapping('/', say('{ $web:request/f }')));
    expect(await ask('/?f=caf%E9')).toMatchObject({ status: 400, text: expect.stringMatching(/"f" is not UTF-8/) });
    expect(await ask('/?f=%00')).toMatchObject({ status: 400, text: expect.stringMatching(/control character/) });
    expect((await ask('/?f=ok&g=%E9&h=%01')).text).toBe('ok');
    expect((await post('/', `${FORM}; charset=ISO-8859-1`, 'f=caf%E9')).text).toBe('café');
  });

  test('too many give 413', async () => {
    const { post } = await site(mapping('/', say('{ count($web:request/*) }')));
    expect((await post('/', FORM, 'a&'.repeat(10_000))).text).toBe('10000');
    expect((await post('/', FORM, 'a&'.repeat(10_001))).status).toBe(413);
    expect((await post('/', ...(await multipart(Array(10_001).fill(['a', 'b']))))).status).toBe(413);
  });
});

test('the method, the headers and the cookies are there', async () => {
  const { textAt } = await site(
    mapping(
      '/',
      say('{ string($web:request/@web:method) } { string($web:request/@x-who) } { $web:cookies/b } { $web:cookies/c }'),
    ),
  );
  expect(await textAt('/', { method: 'PUT', headers: { 'X-Who': 'me', cookie: 'a=1; b=%C3%A9; c=%zz' } })).toBe(
    'PUT me é %zz',
  );
});

describe('bodies', () => {
  const input = mapping('/', sum('$web:request/@web:input'));

  test('one is a source, in the charset that it names, whatever its type', async () => {
    const { post } = await site(input);
    expect((await post('/', FORM, '<r><n>1</n><n>2</n></r>')).text).toBe('3');
    expect((await post('/', 'text/xml; charset="iso-8859-1"', Buffer.from('<t>é</t>', 'latin1'))).text).toBe('0é');
    expect((await post('/', 'application/json', Buffer.from('\uFEFF<t>é</t>', 'utf16le'))).text).toBe('0é');
  });

  test('a fault in reading it gives 400 with its place, and a fault of the sheet does not', async () => {
    const failing = mapping('/raise', `${sum('$web:request/@web:input')}<xcl:raise message="mine"/>`);
    const { post, errors } = await site(input + failing, { files: { 'w/a.txt': 'hush' } });
    const send = (body: string | Buffer) => post('/', 'application/xml', body);
    expect(await send('<r>\n<n></r>')).toMatchObject({
      status: 400,
      text: expect.stringMatching(/Line 2, column \d+: /),
    });
    const entity = (uri: string) => `<!DOCTYPE t [<!ENTITY e SYSTEM "${uri}">]><t>&e;</t>`;
    for (const body of [
      '',
      Buffer.from('<t>é</t>', 'latin1'),
      '<a>'.repeat(10_001),
      entity('web:///a.txt'),
      entity('a.txt'),
    ]) {
      expect(await send(body)).toMatchObject({ status: 400, text: expect.not.stringMatching(/hush/) });
    }
    expect(errors).toEqual([]);
    expect((await post('/raise', 'application/xml', '<r/>')).status).toBe(500);
    expect((await post('/', 'application/xml', '<r/>', { 'content-encoding': 'gzip' })).status).toBe(415);
  });

  test('one past the limit gives 413 before anything runs, announced or not', async () => {
    const { post, notes } = await site(mapping('/', '<t:note text="ran"/>'), { bodyLimit: 1000 });
    for (const headers of [{}, { 'transfer-encoding': 'chunked' }]) {
      for (const size of [1001, 3_000_000])
        expect((await post('/', 'text/plain', 'x'.repeat(size), headers)).status).toBe(413);
    }
    expect(notes).toEqual([]);
    expect((await post('/', 'text/plain', 'x'.repeat(1000))).status).toBe(200);
  });

  test('one that never ends runs nothing', async () => {
    const { socket, server, notes, errors } = await site(mapping('/', '<t:note text="ran"/>'));
    const half = socket().end('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 10\r\n\r\nhalf');
    await once(half.resume(), 'close');
    await server.close();
    expect([notes, errors]).toEqual([[], []]);
  });
});

describe('uploads', () => {
  test('one is a source, with a name that has no folder', async () => {
    const about = ['file-name', 'mime-type', 'length']
      .map((name) => `{ string($web:request/f/@web:${name}) }`)
      .join(' ');
    const { post } = await site(mapping('/', sum('$web:request/f') + say(`${about} { count($web:request/*) }`)));
    const file = new File(['<n>7</n>'], '../é.xml', { type: 'text/xml' });
    const emptyInput = '--b\r\nContent-Disposition: form-data; name="g"; filename=""\r\n\r\n\r\n';
    const field = '--b\r\nContent-Disposition: form-data; name="f"\r\n\r\n<n>1</n>\r\n--b--\r\n';
    expect((await post('/', ...(await multipart([['f', file]])))).text).toBe('7\né.xml text/xml 8 1');
    expect((await post('/', 'multipart/form-data; boundary=b', emptyInput + field)).text).toBe('1\n   1');
    expect((await post('/', ...(await multipart([['f', new File(['<n>'], 'a.xml')]])))).status).toBe(400);
  });

  test('large ones arrive whole, beside a large field, and can be read twice', async () => {
    const copy = (name: string) => `<io:copy source="{ $web:request/${name} }" target="${OUT}"/>`;
    const { post } = await site(mapping('/', copy('b') + copy('a') + copy('b') + copy('c')));
    const [a, b, c] = [randomBytes(1_500_000), randomBytes(700_000), 'x'.repeat(1_200_000)] as const;
    const { bytes } = await post(
      '/',
      ...(await multipart([
        ['a', new File([a], 'a')],
        ['c', c],
        ['b', new File([b], 'b')],
      ])),
    );
    expect(bytes.equals(Buffer.concat([b, a, b, Buffer.from(c)]))).toBe(true);
  });

  test('text sent in place of one is never taken for a location', async () => {
    const { post, folder } = await site(
      mapping('/', sum('$web:request/f')) + mapping('/v', sum('value($web:request/f)')),
      {
        files: { 'secret.xml': '<t>hush</t>' },
      },
    );
    for (const path of ['/', '/v'])
      expect((await post(path, FORM, `f=${join(folder, 'secret.xml')}`)).status).toBe(400);
  });

  test('a multipart body that is cut anywhere, or damaged, gives 400 or is read, and never hangs', async () => {
    const { post, errors } = await site(listFields);
    const [type, body] = await multipart([
      ['a', 'text'],
      ['f', new File(['bytes'], 'f.bin')],
    ]);
    for (let length = 1; length < body.length - 4; length += 3) {
      expect((await post('/', type, body.subarray(0, length))).status, `${length} bytes`).toBe(400);
    }
    expect((await post('/', 'multipart/form-data', body)).status).toBe(400);
    const survives = fc.asyncProperty(
      fc.nat(body.length),
      fc.nat(30),
      fc.constantFrom('', '\r\n', '"', '--', '\0'),
      async (at, cut, added) => {
        const damaged = Buffer.concat([body.subarray(0, at), Buffer.from(added), body.subarray(at + cut)]);
        expect([200, 400]).toContain((await post('/', type, damaged)).status);
      },
    );
    await fc.assert(survives, { numRuns: 200 });
    expect(errors).toEqual([]);
  });
});

test('a source that the request lacks gives 400 with its name, and any other empty source 500', async () => {
  const { ask, post, errors } = await site(
    mapping('/', sum('$web:request/invoice')) +
      mapping('/value', sum('value( $web:request/invoice )')) +
      mapping('/unset', sum('$web:request/invoice/nothing')),
  );
  const leftEmpty = await multipart([['invoice', new File([], '')]]);
  for (const answer of [ask('/'), ask('/value'), ask('/?invoice='), post('/', ...leftEmpty)]) {
    expect(await answer).toMatchObject({ status: 400, text: expect.stringContaining('an upload named "invoice"') });
  }
  expect(errors).toEqual([]);
  expect((await ask('/unset?invoice=1')).status).toBe(500);
});

test.each([
  ['headers', 'GET / HTTP/1.1\r\nHost: a\r\nX-Slow: '],
  ['body', 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 1000000\r\n\r\n'],
])('a request whose %s never ends gives 408, and runs no mapping', async (_, start) => {
  const { socket, notes, errors } = await site(mapping('/', '<t:note text="ran"/>'), { timeout: 0.1 });
  const client = socket().on('error', () => {});
  client.write(start);
  const trickle = setInterval(() => client.write('x'), 20);
  const [answer] = await once(client, 'data').finally(() => clearInterval(trickle));
  expect(String(answer)).toMatch(/^HTTP\/1\.1 408 /);
  expect([notes, errors]).toEqual([[], []]);
});
