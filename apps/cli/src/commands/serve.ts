import cluster from 'node:cluster';
import { toError } from '@active-tags/core';
import type { Server } from '@active-tags/web/server';
import type { Command } from '../command.ts';
import { FileWatcher } from '../file-watcher.ts';
import { importUnbundled } from '../packages.ts';
import { path } from '../system.ts';
import type { Terminal } from '../terminal.ts';
import { readServeOptions, SERVE_OPTIONS } from './serve-options.ts';

const serve: Command = {
  usage: 'WEBROOT [--sheet FILE] [--port N] [--host H] [--workers N] [--watch]',
  operands: [1, 1],
  options: SERVE_OPTIONS,
  async run(invocation, { engine, modules, terminal }) {
    const options = readServeOptions(invocation);
    modules.searchFrom(options.sheet ? path.dirname(options.sheet) : path.join(options.root, 'WEB-INF'));
    const watcher = invocation.has('watch') ? new FileWatcher() : undefined;
    const web = await importUnbundled<typeof import('@active-tags/web/server')>('@active-tags/web/server');
    terminal.progress?.end();
    // A log whose reader has gone is no reason to stop serving.
    process.stdout.on('error', () => {});
    const start = (): Promise<Server> =>
      web.serve({
        ...options,
        engine,
        accessLog: invocation.has('no-access-log') ? undefined : process.stdout,
        onRead: (uri) => watcher?.add(uri),
        onWarning: (warning) => terminal.report(warning, true),
        onError(error, request) {
          if (request) terminal.printError(`${request.method} ${JSON.stringify(request.url)} failed:`);
          terminal.report(error);
        },
      });
    const server = await (watcher && cluster.isPrimary ? startOnceMended(start, watcher, terminal) : start());
    // Nor is a promise that some module has dropped.
    process.on('unhandledRejection', (thrown) => terminal.report(toError(thrown)));
    closeOnSignals(server);
    if (cluster.isPrimary || (options.workers ?? 1) === 1) terminal.print(`Serving ${options.root} at ${server.url}`);
    const stopped = new AbortController();
    // Each worker reloads for itself.
    if (watcher && (cluster.isWorker || (options.workers ?? 1) === 1))
      void reloadOnChange(server, watcher, stopped.signal, terminal);
    await server.closed.finally(() => stopped.abort());
    return 0;
  },
};

/** Waits for an edit while the sheet is at fault. No edit would mend a busy port, or a web root that is not there. */
async function startOnceMended(
  start: () => Promise<Server>,
  watcher: FileWatcher,
  terminal: Terminal,
): Promise<Server> {
  for (;;) {
    try {
      return await start();
    } catch (thrown) {
      const error = toError(thrown);
      if (!(error.place ?? error.input ?? error.errors[0])) throw thrown;
      terminal.report(error);
      terminal.printError('Not serving yet. Waiting for changes; Ctrl-C stops.');
      await watcher.nextChange(terminal.signal);
    }
  }
}

/** The first signal lets the requests in flight finish. Nothing handles a second one, so that ends the process. */
function closeOnSignals(server: Server): void {
  const close = (): void => {
    process.off('SIGINT', close).off('SIGTERM', close);
    void server.close();
  };
  process.on('SIGINT', close).on('SIGTERM', close);
}

async function reloadOnChange(server: Server, watcher: FileWatcher, signal: AbortSignal, terminal: Terminal) {
  while (await watcher.nextChange(signal).catch(() => false)) {
    try {
      await server.reload();
      terminal.printError('Reloaded.');
    } catch (thrown) {
      terminal.report(toError(thrown));
      terminal.printError('Still serving the last good version.');
    }
  }
}

export default serve;
