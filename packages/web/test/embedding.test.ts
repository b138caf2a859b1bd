import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { loadApplication } from '@active-tags/web/server';
import express from 'express';
import Fastify from 'fastify';
import { describe, expect, onTestFinished, test } from 'vitest';
import { client, FORM, mapping, OUT, prepare, reply, say, site } from './site.ts';

const SERVICE = [
  mapping('/hello', say('{ string($web:request/@web:base) }:{ string($web:request/@web:path) } { $web:request/who }')),
  mapping('/echo', `<io:copy source="{ $web:request/@web:input }" target="${OUT}"/>`),
  mapping('/go', '<web:cookie name="a" value="1"/><web:redirect location="/hello"/>'),
  mapping('/large', reply(`<r>${'x'.repeat(200_000)}</r>`)),
  mapping('/cut', `${reply(`<r>${'x'.repeat(200_000)}</r>`)}<xcl:raise message="late"/>`),
  '<web:finalize><t:note text="finalize"/></web:finalize>',
].join('');

async function load() {
  const { options, ...prepared } = prepare(SERVICE, { files: { 'w/a.txt': 'static', 'w/d/index.html': '' } });
  const application = await loadApplication(options);
  onTestFinished(() => application.close());
  return { application, ...prepared };
}

async function listen(handler: RequestListener) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return client(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
}

async function inFastify(prepareHost = (_: ReturnType<typeof Fastify>) => {}) {
  const { application, ...prepared } = await load();
  const fastify = Fastify();
  onTestFinished(() => fastify.close());
  prepareHost(fastify);
  fastify.register(application.plugin, { prefix: '/app' });
  return { fastify, ...prepared, ...client(await fastify.listen({ host: '127.0.0.1', port: 0 })) };
}

const HOSTS = {
  Node: async () => ({ base: '', ...(await listen((await load()).application.handler)) }),
  Express: async () => ({ base: '/app', ...(await listen(express().use('/app', (await load()).application.handler))) }),
  'Express, after its body parsers': async () => {
    const parsing = express().use(express.urlencoded(), express.json());
    return { base: '/app', ...(await listen(parsing.use('/app', (await load()).application.handler))) };
  },
  Fastify: async () => ({ base: '/app', ...(await inFastify()) }),
};

describe.each(Object.entries(HOSTS))('in %s', (_, start) => {
  test('mappings, bodies, redirects, streams and static files work below the mount path', async () => {
    const { base, ask, post, textAt } = await start();
    expect(await textAt(`${base}/hello?who=a`)).toBe(`${base}:/hello a`);
    expect((await post(`${base}/hello`, FORM, 'who=%C3%A9')).text).toBe(`${base}:/hello é`);
    expect((await post(`${base}/echo`, 'application/json', '{"a":1}')).text).toBe('{"a":1}');
    expect((await ask(`${base}/go`)).headers).toMatchObject({
      location: `${base}/hello`,
      'set-cookie': [expect.stringContaining(`Path=${base || '/'};`)],
    });
    expect((await ask(`${base}/large`)).bytes.length).toBeGreaterThan(200_000);
    await expect(ask(`${base}/cut`)).rejects.toThrow(/aborted/);
    expect(await textAt(`${base}/a.txt`)).toBe('static');
    expect((await ask(`${base}/d`)).headers.location).toBe(`${base}/d/`);
    for (const path of ['/none', '/WEB-INF/active-sheet.web']) expect((await ask(base + path)).status).toBe(404);
  });
});

test('in Express, what the application lacks goes to the next handler', async () => {
  const host = express().use((await load()).application.handler);
  const { textAt } = await listen(host.get('/own', (_request, response) => void response.send('own')));
  expect(await textAt('/own')).toBe('own');
});

test("in Fastify, the host's routes, parsers and hooks still work, and closing finalizes", async () => {
  const { fastify, ask, post, notes } = await inFastify((host) => {
    host.addHook('onSend', async (_request, reply) => void reply.header('x-host', 'yes'));
    host.post('/app/own', async ({ body }) => body.a);
  });
  expect((await post('/app/own', 'application/json', '{"a":"parsed"}')).text).toBe('parsed');
  expect((await ask('/app/hello')).headers['x-host']).toBe('yes');
  expect((await ask('/app?a')).headers.location).toBe('/app/?a');
  expect((await fastify.inject({ method: 'POST', url: '/app/echo', payload: 'injected' })).body).toBe('injected');
  await fastify.close();
  expect(notes).toEqual(['finalize']);
});

test('two applications of one engine keep their own web roots', async () => {
  const show = mapping('/', say("{ io:text('web:///a.txt') }"));
  const one = await site(show, { files: { 'w/a.txt': 'one' } });
  const two = await site(show, { files: { 'w/a.txt': 'two' }, engine: one.options.engine });
  expect([await one.textAt('/'), await two.textAt('/')]).toEqual(['one', 'two']);
});
