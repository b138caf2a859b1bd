import { toError } from '@active-tags/core';
import type { FastifyPluginCallback } from 'fastify';
import type { Handle } from './connection.ts';
import { Deployment } from './deployment.ts';
import { dispatch } from './dispatch.ts';
import { createPlugin } from './host/fastify-plugin.ts';
import { createHandler, type RequestHandler } from './host/node-handler.ts';
import { sendStatus } from './response/status-page.ts';
import { type ApplicationOptions, openSettings } from './settings.ts';
import { WebRoot } from './site/web-root.ts';

/** A web root and its sheet, ready to be put in a server. */
export interface Application {
  /** For `http.createServer`, or as middleware in Express and Connect. */
  readonly handler: RequestHandler;
  /** For `fastify.register`. Closing Fastify closes the application. */
  readonly plugin: FastifyPluginCallback;
  /** Compiles and initialises the sheet anew. If that fails, the last good version goes on serving. */
  reload(): Promise<void>;
  /** Waits for the requests in flight, and runs `web:finalize`. */
  close(): Promise<void>;
}

/** An application before it is fitted to a host. */
export type Unhosted = Pick<Application, 'reload' | 'close'> & { readonly handle: Handle };

/** Compiles the sheet and runs its `web:init`. */
export async function loadApplication(options: ApplicationOptions): Promise<Application> {
  const { handle, reload, close } = await startApplication(options);
  return { handler: createHandler(handle), plugin: createPlugin(handle, close), reload, close };
}

export async function startApplication(options: ApplicationOptions): Promise<Unhosted> {
  const root = new WebRoot(options.root, options.sheet);
  const settings = await openSettings(options);
  // A store that the caller made is the caller's to close.
  const closeStore = () => typeof options.sessionStore === 'string' && settings.session.store.close?.();
  let deployment = await Deployment.start(root, options).catch(async (error) => {
    await closeStore();
    throw error;
  });
  let reloads: Promise<unknown> = Promise.resolve();
  let retirements: Promise<unknown> = Promise.resolve();
  let closing: Promise<void> | undefined;

  async function replace(): Promise<void> {
    if (closing) return;
    const next = await Deployment.start(root, options);
    const stopped = deployment.stop().catch((error) => settings.onError(toError(error)));
    retirements = Promise.all([retirements, stopped]);
    deployment = next;
  }

  function reload(): Promise<void> {
    const reloaded = reloads.then(replace);
    reloads = reloaded.catch(() => {});
    return reloaded;
  }

  function close(): Promise<void> {
    closing ??= reloads
      .then(() => retirements)
      .then(() => deployment.stop())
      .finally(closeStore);
    return closing;
  }

  const handle: Handle = (connection) =>
    closing ? sendStatus(connection, 503) : dispatch(connection, deployment, root, settings);
  return { handle, reload, close };
}
