import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { errorOf, outputOf } from '@active-tags/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';

const routes = {
  '/latin': (response) =>
    response.setHeader('content-type', 'text/xml; charset="ISO-8859-1"').end(Buffer.from('<a>é</a>', 'latin1')),
  '/moved': (response) => response.writeHead(302, { location: '/latin' }).end(),
  '/loop': (response) => response.writeHead(302, { location: '/loop' }).end(),
  '/a.xml.gz': (response) => response.end(gzipSync('<a>packed</a>')),
  '/entity': (response) => response.end('<!DOCTYPE a [<!ENTITY e SYSTEM "/latin">]><a>&e;</a>'),
  '/large': (response) => response.end(`<r>${`<i>${'x'.repeat(1000)}</i>`.repeat(10_000)}</r>`),
  '/broken': (response) => response.writeHead(500).end('sorry'),
  '/silent': () => {},
  '/stalls': (response) => response.write('<a>'),
  '/cut': (response) => response.write('<a>', () => response.destroy()),
  '/echo': async (response, request) => {
    const { 'content-type': type, 'x-who': who, authorization } = request.headers;
    response
      .setHeader('X-Reply', 'yes')
      .end([request.method, type, who, authorization, await text(request)].filter(Boolean).join('|'));
  },
};
const server = createServer((request, response) =>
  (routes[request.url] ?? (() => response.writeHead(404).end()))(response, request),
);
const properties = {};

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  properties.host = `127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close().closeAllConnections());

const parse = (path) => `<xcl:parse source="http://{ $host }${path}"/><xcl:echo value="{ . }"/>`;
const request = (path, more = '', params = '') =>
  `<io:request name="r" uri="http://{ $host }${path}" ${more}>${params}</io:request>`;
const shown = '<xcl:echo value="{ $r/@io:status } { $r/@x-reply } { $r }"/>';

test.each([
  [parse('/latin'), 'é'],
  [parse('/moved'), 'é'],
  [parse('/a.xml.gz'), 'packed'],
  [request('/broken') + shown, '500  sorry'],
  [
    request('/echo', 'body="é"', '<xcl:param name="X-Who" value="me"/>') + shown,
    '200 yes POST|text/plain;charset=UTF-8|me|é',
  ],
  [
    `<xcl:set name="x"><a/></xcl:set>${request('/echo', 'method="put" body="{ $x/a }"')}${shown}`,
    '200 yes PUT|application/xml|<a/>',
  ],
  [`<io:request name="r" uri="http://me:p%40ss@{ $host }/echo"/>${shown}`, `200 yes GET|Basic ${btoa('me:p@ss')}`],
  [
    `${request('/latin')}<xcl:parse source="{ $r }"/><xcl:parse source="{ $r }"/><xcl:echo value="{ . }{ $r }"/>`,
    'é<a>é</a>',
  ],
  [`${request('/large')}<xcl:parse source="{ $r }"/><xcl:echo value="{ count(r/i) }"/>`, '10000'],
  [`<xcl:set value="kept"/><io:request uri="http://{ $host }/latin"/><xcl:echo value="{ . }"/>`, 'kept'],
  [
    '<io:copy source="http://{ $host }/broken" target="f"><xcl:fallback/></io:copy><xcl:echo value="{ io:exists(\'f\') }"/>',
    'false',
  ],
])('%s', async (tags, expected) => expect(await outputOf(tags, { properties })).toBe(expected));

test.each([
  [parse('/none'), 'io:not-found', '404'],
  [parse('/broken'), 'io:status', '500'],
  [parse('/loop'), 'io:network', 'redirect'],
  [parse('/cut'), 'io:network', 'failed'],
  [parse('/entity'), 'xml:external', 'never fetched'],
  [request('/silent', 'timeout="0.05"'), 'io:timeout', '0.05 s'],
  [request('/stalls', 'timeout="0.2"'), 'io:timeout', '0.2 s'],
  [request('/echo', '', '<xcl:param name="X-Who" value="a&#10;X-Other: b"/>'), 'core:argument', 'line break'],
  ['<io:request uri="a.xml"/>', 'io:unsupported', 'not an http'],
])('%s fails', async (tags, code, message) => {
  expect(await errorOf(tags, { properties })).toMatchObject({ code, message: expect.stringContaining(message) });
});

test('no message shows a password', async () => {
  expect((await errorOf('<xcl:parse source="http://me:secret@{ $host }/none"/>', { properties })).message).toMatch(
    /^http:\/\/127.* 404/,
  );
});
