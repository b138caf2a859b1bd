// Requests per second of a hello service under `reflex serve`, beside a bare Fastify route that sends the same bytes.
// Usage: node tooling/bench/web.mjs [REQUESTS]   (after a build; all traffic stays on 127.0.0.1)
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inRepository, inScratchFolder, REFLEX } from './measure.mjs';

const REQUESTS = Number(process.argv[2] ?? 200_000);
const CONNECTIONS = 100;
/** The servers take turns, so that other load on the machine falls on both alike. */
const ROUNDS = 10;
const WARM_UP = 20_000;
const ROUND_TIMEOUT = 120_000;
const LEAST_RATIO = 0.6;
const MOST_HEAP_GROWTH = 4 * 2 ** 20;
const PATH = '/index.xml?who=John+Doe';

const SHEET = `<web:service xmlns:web="http://ns.inria.org/active-tags/web" xmlns:xcl="http://ns.inria.org/active-tags/xcl">
  <web:mapping match="^/index\\.xml$">
    <xcl:set name="who" value="{ string($web:request/who) }"/>
    <xcl:set xcl:if="{ not($who) }" name="who" value="world"/>
    <xcl:document name="page">
      <example>
        <title>Hello { $who } !</title>
        <para>This document is built anew for each request that arrives.</para>
        <a href="https://example.org/active-tags">Made with Active Tags.</a>
      </example>
    </xcl:document>
    <xcl:transform source="{ $page }" output="{ value($web:response/@web:output) }"/>
  </web:mapping>
</web:service>`;

const bareServer = (headers, body) => `
  const app = require('fastify')();
  const [headers, body] = ${JSON.stringify([headers, body])};
  app.get('/index.xml', (request, reply) => void reply.headers(headers).send(body));
  app.listen({ host: '127.0.0.1', port: 0 }).then((url) => console.log(url + '/'));`;

/** Loaded into both servers, to tell their processor time and, after a collection, their memory. */
const PROBE = `process.on('message', (collects) => {
  if (collects) gc();
  const { user, system } = process.cpuUsage();
  process.send({ cpu: user + system, ...process.memoryUsage() });
});`;

const children = [];

async function start(name, args, folder) {
  const probe = pathToFileURL(join(folder, 'probe.mjs')).href;
  const child = spawn(process.execPath, ['--expose-gc', '--import', probe, ...args], {
    cwd: inRepository('packages/web'),
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  children.push(child);
  const [line] = await once(child.stdout, 'data', { signal: AbortSignal.timeout(ROUND_TIMEOUT) });
  // The access log stays on, as it is by default.
  child.stdout.resume();
  const measure = async (collects = false) => child.send(collects) && (await once(child, 'message'))[0];
  return { name, port: Number(/:(\d+)\//.exec(line)[1]), measure, seconds: 0, cpu: 0, errors: 0, memory: [] };
}

/** Raw sockets with one request in flight on each: an HTTP client would cost more than the servers do. */
async function load(port, count, body) {
  const request = Buffer.from(`GET ${PATH} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`);
  const sockets = Array.from({ length: CONNECTIONS }, () => connect(port, '127.0.0.1').setEncoding('latin1'));
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));
  let [unsent, correct] = [count, 0];
  const drive = (socket) => {
    let received = '';
    const next = () => (unsent-- > 0 ? socket.write(request) : socket.destroy());
    socket.on('data', (chunk) => {
      received += chunk;
      const start = received.indexOf('\r\n\r\n') + 4;
      if (start < 4 || received.length - start < Number(/content-length: (\d+)/i.exec(received)?.[1])) return;
      if (received.startsWith('HTTP/1.1 200') && received.slice(start) === body) correct++;
      received = '';
      next();
    });
    next();
    return once(socket, 'close', { signal: AbortSignal.timeout(ROUND_TIMEOUT) });
  };
  const begin = performance.now();
  await Promise.all(sockets.map(drive));
  return { seconds: (performance.now() - begin) / 1000, errors: count - correct };
}

async function compare(folder) {
  mkdirSync(join(folder, 'WEB-INF'));
  writeFileSync(join(folder, 'WEB-INF/hello.web'), SHEET);
  writeFileSync(join(folder, 'probe.mjs'), PROBE);
  const reflex = await start('reflex serve', [REFLEX, 'serve', folder, '--port', '0'], folder);
  const sample = await fetch(`http://127.0.0.1:${reflex.port}${PATH}`);
  const body = await sample.text();
  if (!body.includes('Hello John Doe')) throw new Error(`The service answered: ${body}`);
  const headers = Object.fromEntries([...sample.headers].filter(([name]) => /content-type/.test(name)));
  const bare = await start('bare Fastify', ['-e', bareServer(headers, body)], folder);

  const servers = [bare, reflex];
  for (const server of servers) await load(server.port, WARM_UP, body);
  for (let round = 0; round < ROUNDS; round++) {
    for (const server of round % 2 ? servers.toReversed() : servers) {
      const before = await server.measure();
      const { seconds, errors } = await load(server.port, Math.ceil(REQUESTS / ROUNDS), body);
      server.cpu += (await server.measure()).cpu - before.cpu;
      server.seconds += seconds;
      server.errors += errors;
      if (round === 0 || round === ROUNDS - 1) server.memory.push(await server.measure(true));
    }
  }
  return servers;
}

function report([bare, reflex]) {
  const span = ({ memory }, key) => memory.map((each) => (each[key] / 2 ** 20).toFixed(1)).join(' → ');
  const row = (server) => ({
    'requests/s': Math.round(REQUESTS / server.seconds),
    'CPU µs/request': Math.round(server.cpu / REQUESTS),
    errors: server.errors,
    'live heap, MiB': span(server, 'heapUsed'),
    'resident, MiB': span(server, 'rss'),
  });
  console.log(`${REQUESTS} requests to each server on ${CONNECTIONS} connections`);
  console.table({ [bare.name]: row(bare), [reflex.name]: row(reflex) });
  const ratio = bare.seconds / reflex.seconds;
  const isLevel = reflex.memory[1].heapUsed - reflex.memory[0].heapUsed < MOST_HEAP_GROWTH;
  const passes = ratio >= LEAST_RATIO && isLevel && reflex.errors + bare.errors === 0;
  console.log(
    `${ratio.toFixed(2)}x of bare Fastify (bar: ${LEAST_RATIO}x), memory ${isLevel ? 'level' : 'growing'}: ${passes ? 'pass' : 'FAIL'}`,
  );
  return passes;
}

await inScratchFolder(async (folder) => {
  try {
    process.exitCode = report(await compare(folder)) ? 0 : 1;
  } finally {
    for (const child of children) child.kill('SIGKILL');
  }
});
