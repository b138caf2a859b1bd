import cluster, { type Worker } from 'node:cluster';
import { ActiveTagsError } from '@active-tags/xml';
import { compileSheet } from '../deployment.ts';
import { MemoryStore } from '../session/memory-store.ts';
import { primaryStore, shareStore } from '../session/primary-store.ts';
import { printError } from '../settings.ts';
import { WebRoot } from '../site/web-root.ts';
import { listen, type ServeOptions } from './listen.ts';
import { runningServer, type Server } from './running-server.ts';

const CLOSE = 'active-tags:close';
const READY = 'active-tags:ready ';
const RESTART_DELAY = 1000;

/** In the primary: starts the workers, and replaces any that stops. */
export async function superviseWorkers(count: number, options: ServeOptions): Promise<Server> {
  // So that a faulty sheet is reported once.
  await (await compileSheet(new WebRoot(options.root, options.sheet), options, options.onRead)).close();
  const { onError = printError } = options;
  const store = new MemoryStore();
  const workers = new Map<Worker, { isReady: boolean; readonly exited: Promise<unknown> }>();
  let isClosing = false;
  let hasFailed = false;

  const start = (): Promise<string> =>
    new Promise((resolve, reject) => {
      const worker = cluster.fork();
      const state = { isReady: false, exited: new Promise((exited) => worker.once('exit', exited)) };
      workers.set(worker, state);
      shareStore(store, worker);
      worker.on('error', reject).on('message', (message) => {
        if (typeof message !== 'string' || !message.startsWith(READY)) return;
        state.isReady = true;
        if (isClosing) worker.send(CLOSE, () => {});
        resolve(message.slice(READY.length));
      });
      worker.once('exit', (status, signal) => {
        workers.delete(worker);
        const how = `A worker stopped with ${signal ?? `status ${status}`}`;
        if (!state.isReady) reject(new ActiveTagsError('web:cannot-start', `${how} before it was ready.`));
        else if (isClosing) hasFailed ||= status !== 0;
        else {
          onError(new ActiveTagsError('core:failed', `${how}. Another takes its place.`));
          restart();
        }
      });
    });

  function restart(): void {
    if (!isClosing) start().catch(() => setTimeout(restart, RESTART_DELAY));
  }

  async function stopAll(): Promise<void> {
    isClosing = true;
    for (const [worker, { isReady }] of workers) if (isReady) worker.send(CLOSE, () => {});
    await Promise.all([...workers.values()].map(({ exited }) => exited));
    if (hasFailed) throw new ActiveTagsError('core:failed', 'A worker failed while it was stopping.');
  }

  try {
    // The first goes alone, so that a failing web:init or a busy port is reported once too.
    const url = await start();
    await Promise.all(Array.from({ length: count - 1 }, start));
    return runningServer(url, async () => {}, stopAll);
  } catch (error) {
    await stopAll().catch(() => {});
    throw error;
  }
}

/** In a worker: serves until the primary says to stop. */
export async function work(self: Worker, options: ServeOptions): Promise<Server> {
  // The channel to the primary would keep the process alive.
  const leave = (): void => void (self.isConnected() && self.disconnect());
  try {
    const sessionStore = options.sessionStore ?? primaryStore(self);
    const server = await listen({ ...options, sessionStore });
    server.closed.then(leave, leave);
    self.on('message', (message) => message === CLOSE && server.close());
    self.send(READY + server.url);
    return server;
  } catch (error) {
    leave();
    throw error;
  }
}
