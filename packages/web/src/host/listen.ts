import { METHODS } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { ActiveTagsError } from '@active-tags/xml';
import type { FastifyInstance } from 'fastify';
import { startApplication } from '../application.ts';
import { sendStatus } from '../response/status-page.ts';
import { type ApplicationOptions, timeoutOf } from '../settings.ts';
import { badPath } from '../site/paths.ts';
import { AccessLog, type LogStream } from './access-log.ts';
import { inBatches } from './batching.ts';
import { createPlugin, sendWith } from './fastify-plugin.ts';
import { runningServer, type Server } from './running-server.ts';

/** An application, and where to listen. */
export interface ServeOptions extends ApplicationOptions {
  /** By default 127.0.0.1. */
  readonly host?: string | undefined;
  /** By default 8080; 0 takes any free port. */
  readonly port?: number | undefined;
  /** With more than one, the running program is started again that many times, as by `node:cluster`. */
  readonly workers?: number | undefined;
  /** Where to write a line for each request. */
  readonly accessLog?: LogStream | undefined;
  /** Log the client's address as the proxy in front gives it in `X-Forwarded-For`. */
  readonly trustProxy?: boolean | undefined;
}

const DEFAULT_PORT = 8080;
/** A large upload on a slow line takes longer than a mapping may. */
const TIMEOUTS_PER_UPLOAD = 5;
const LATENESS_INTERVAL = 1000;
const SWEEP_INTERVAL = 50;

/** Serves an application from this process. */
export async function listen(options: ServeOptions): Promise<Server> {
  const { host = '127.0.0.1', port = DEFAULT_PORT, accessLog, trustProxy = false } = options;
  const timeout = Math.ceil(timeoutOf(options) * 1000);
  const { handle, reload, close } = await startApplication(options);
  const fastify = await createFastify(timeout);
  const log = accessLog && new AccessLog(accessLog, trustProxy);
  if (log) fastify.server.prependListener('request', (request, response) => log.follow(request, response));
  const drain = drainer(fastify, timeout);
  try {
    await fastify.register(createPlugin(inBatches(handle), close)).listen({ host, port });
  } catch (cause) {
    await fastify.close();
    throw new ActiveTagsError('web:cannot-start', `Cannot listen on ${host}, port ${port}: ${reasonOf(cause)}`, {
      cause,
    });
  }
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${(fastify.server.address() as AddressInfo).port}/`;
  return runningServer(url, reload, () => drain().finally(() => log?.flush()));
}

async function createFastify(timeout: number): Promise<FastifyInstance> {
  const { fastify: create } = await import('fastify');
  const fastify = create({
    // Later than the mapping's time-out, which can still answer 503.
    connectionTimeout: timeout + 1000,
    requestTimeout: Math.min(timeout * TIMEOUTS_PER_UPLOAD, 2 ** 31 - 1),
    // Node looks for late requests only every 30 seconds.
    http: { connectionsCheckingInterval: Math.min(timeout, LATENESS_INTERVAL) },
    forceCloseConnections: false,
    // The application reads the query itself, and only if it needs it.
    routerOptions: { querystringParser: () => ({}) },
    frameworkErrors: (_error, _request, reply) => sendStatus({ send: sendWith(reply) }, 400, {}, badPath().message),
  });
  // Node swaps this with the request's time-out when it is the longer one.
  fastify.server.headersTimeout = timeout;
  for (const method of METHODS) {
    if (method !== 'CONNECT' && !fastify.supportedMethods.includes(method))
      fastify.addHttpMethod(method, { hasBody: true });
  }
  fastify.setNotFoundHandler((_request, reply) => sendStatus({ send: sendWith(reply) }, 404));
  fastify.setErrorHandler(({ statusCode = 500 }: { statusCode?: number }, _request, reply) =>
    sendStatus({ send: sendWith(reply) }, statusCode),
  );
  return fastify;
}

/** Gives the function that closes the server. Node would wait for each connection that a client keeps open. */
function drainer(fastify: FastifyInstance, patience: number): () => Promise<void> {
  const { server } = fastify;
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  const sweep = (): void => {
    server.closeIdleConnections();
    // Browsers open connections ahead of need, and Node does not count those as idle.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  };
  return async () => {
    const sweeper = setInterval(sweep, SWEEP_INTERVAL);
    const deadline = setTimeout(() => server.closeAllConnections(), patience);
    try {
      await fastify.close();
    } finally {
      clearInterval(sweeper);
      clearTimeout(deadline);
    }
  };
}

function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'EADDRINUSE') return 'another program is using it. Choose another port.';
  if (code === 'EACCES') return 'this user may not. Choose a port above 1023.';
  return code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND' ? 'this machine has no such address.' : `${message}.`;
}
