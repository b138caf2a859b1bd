import cluster from 'node:cluster';
import { listen, type ServeOptions } from './listen.ts';
import type { Server } from './running-server.ts';
import { superviseWorkers, work } from './workers.ts';

/** Loads an application and serves it, with Fastify. */
export async function serve(options: ServeOptions): Promise<Server> {
  const { workers = 1 } = options;
  if (workers <= 1) return listen(options);
  return cluster.worker ? work(cluster.worker, options) : superviseWorkers(workers, options);
}
