import { type Awaitable, after, guard, toError } from '@active-tags/core';
import type { Connection } from './connection.ts';
import type { Deployment } from './deployment.ts';
import { HttpExchange } from './http-exchange.ts';
import { judge } from './response/failure.ts';
import { sendStatus } from './response/status-page.ts';
import type { Settings } from './settings.ts';
import { isHidden, parseTarget } from './site/paths.ts';
import { findRoutes } from './site/routes.ts';
import { serveStatic } from './site/static-files.ts';
import type { WebRoot } from './site/web-root.ts';
import { Unwanted } from './supervisor.ts';

/** Answers a request with a mapping, a static file or the status of its failure. It waits only if the mapping does. */
export function dispatch(connection: Connection, deployment: Deployment, root: WebRoot, settings: Settings): void {
  const { request, response } = connection;
  let exchange: HttpExchange | undefined;

  const answer = (): Awaitable<void> => {
    const target = parseTarget(connection.target);
    if (isHidden(target.path)) return connection.pass();
    const routes = findRoutes(deployment.service.mappings, request.method ?? 'GET', target.path);
    if (routes.length > 0) exchange = new HttpExchange(connection, target.query, routes, settings);
    return after(exchange?.answer(deployment.sheet), (isAnswered) =>
      isAnswered ? undefined : serveStatic(root, target, connection),
    );
  };

  const fail = (thrown: unknown): void => {
    if (thrown instanceof Unwanted) return;
    const error = toError(thrown);
    const { status, detail } = judge(error);
    const hasBegun = exchange?.hasBegun || response.headersSent;
    if (!hasBegun && !response.destroyed) sendStatus(connection, status, {}, detail);
    if (status >= 500 || hasBegun) settings.onError(error, request);
  };

  // If even the report of a failure fails, only this connection suffers.
  guard(
    () => guard(() => deployment.during(answer), fail),
    () => response.destroy(),
  );
}
