import type { TLSSocket } from 'node:tls';
import {
  ActiveTagsError,
  type Awaitable,
  after,
  bracket,
  type Context,
  guard,
  type OutputFormat,
  repeat,
  type Sheet,
} from '@active-tags/core';
import type { Node } from '@active-tags/xml';
import type { Connection, Headers } from './connection.ts';
import { type Cookie, type Exchange, exchangeSlot } from './language/exchange.ts';
import { partSlot } from './language/service.ts';
import { Body, hasBody } from './request/body.ts';
import { blameMissingField } from './request/missing-field.ts';
import { cookiesNode, requestNode } from './request/request-node.ts';
import { percentEncode } from './response/head.ts';
import { Response } from './response/response.ts';
import { responseNode } from './response/response-node.ts';
import { Session } from './session/session.ts';
import type { Settings } from './settings.ts';
import type { Route } from './site/routes.ts';
import { Supervisor } from './supervisor.ts';

/** One request that a mapping answers, from its body to the end of its response. */
export class HttpExchange implements Exchange {
  readonly #connection: Connection;
  readonly #settings: Settings;
  readonly #query: string;
  readonly #routes: readonly Route[];
  readonly #supervisor: Supervisor;
  readonly #body: Body;
  readonly #response: Response;
  readonly #session: Session;
  #route: Route;
  #isRunning = true;
  #isDeclined = false;
  #requestNode: Node | undefined;
  #responseNode: Node | undefined;
  #cookiesNode: Node | undefined;

  constructor(connection: Connection, query: string, routes: readonly Route[], settings: Settings) {
    this.#connection = connection;
    this.#settings = settings;
    this.#query = query;
    this.#routes = routes;
    this.#route = routes[0] as Route;
    this.#supervisor = new Supervisor(connection.response, settings.timeout, settings.spareControllers);
    this.#body = new Body(connection.request.headers);
    this.#response = new Response(connection, this.#supervisor, (content) => this.#seal(content));
    this.#session = new Session(settings.session, {
      signal: this.#supervisor.signal,
      setCookie: (cookie) => this.setCookie(cookie),
      report: (error) => settings.onError(error, connection.request),
    });
  }

  get requestNode(): Node {
    this.#requestNode ??= requestNode(this.#connection, this.#query, this.#route.match, this.#body);
    return this.#requestNode;
  }

  get responseNode(): Node {
    this.#responseNode ??= responseNode(this.#response);
    return this.#responseNode;
  }

  get cookiesNode(): Node {
    this.#cookiesNode ??= cookiesNode(this.#connection.request.headers.cookie);
    return this.#cookiesNode;
  }

  get sessionNode(): Node {
    return this.#session.node;
  }

  get hasBegun(): boolean {
    return this.#response.head.isSealed;
  }

  setCookie(cookie: Cookie): void {
    const { request, base } = this.#connection;
    // A client that lies about this harms only itself, so the header needs no trusted proxy.
    const isForwardedHttps = /^\s*https\b/i.test(String(request.headers['x-forwarded-proto']));
    const secure = isForwardedHttps || (request.socket as TLSSocket).encrypted === true || cookie.sameSite === 'none';
    this.#response.head.addCookie({ ...cookie, path: cookie.path ?? (base || '/'), secure });
  }

  redirect(location: string, status: number | undefined): void {
    const { request, base } = this.#connection;
    const { head } = this.#response;
    head.checkOpen('redirect');
    // To a browser, two slashes or a slash and a backslash would start the name of another host.
    const escaped = location.trim().replace(/[^!-~]+|["<>\\]|%(?![0-9a-f]{2})/gi, percentEncode);
    if (escaped === '') throw new ActiveTagsError('web:bad-header', 'The location to redirect to is empty.');
    head.set(
      'location',
      escaped.replace(/^\/+/, () => `${base}/`),
    );
    head.setStatus(String(status ?? (request.method === 'GET' || request.method === 'HEAD' ? 302 : 303)));
    this.#response.takeBack();
  }

  renewSession(): void {
    this.#session.renew();
  }

  /** Gives `false` when the guard of each mapping turned the request down. */
  answer(sheet: Sheet): Awaitable<boolean> {
    const run = (): Awaitable<boolean> =>
      guard(
        () => after(this.#supervisor.watch(this.#run(sheet)), () => this.#finish()),
        (thrown) => {
          throw blameMissingField(thrown, sheet.root, this.requestNode);
        },
      );
    return bracket(
      () => after(this.#receive(), run),
      (failure) => {
        if (failure) this.#response.break();
        this.#session.release();
        this.#body.discard();
      },
    );
  }

  #receive(): Awaitable<void> {
    const connection = this.#connection;
    if (hasBody(connection.request)) return this.#body.receive(connection.body, this.#settings.bodyLimit);
  }

  #run(sheet: Sheet): Awaitable<unknown> {
    const { signal } = this.#supervisor;
    const takesTurn = this.#routes.some(({ mapping }) => mapping.changesSession);
    const body = (context: Context): Awaitable<unknown> => {
      context.scope('global').keep(exchangeSlot, () => this);
      return sheet.root.step(context.provide(partSlot, (inner) => this.#runRoutes(inner)));
    };
    return after(this.#session.open(this.#connection.request.headers.cookie, takesTurn), () => {
      signal.throwIfAborted();
      return sheet.start(body, { signal, keepLastGood: this.#settings.keepLastGood });
    });
  }

  #runRoutes(context: Context): Awaitable<unknown> {
    let index = 0;
    return repeat(() => {
      const route = this.#routes[index++];
      this.#isDeclined = !route;
      if (!route) return false;
      this.#route = route;
      this.#requestNode = undefined;
      return after(route.mapping.tag.step(context), (ran) => ran === false);
    });
  }

  #finish(): Awaitable<boolean> {
    this.#isRunning = false;
    if (this.#isDeclined) return false;
    this.#response.checkWhole();
    // Saved first, so that the client's next request finds it.
    return after(this.#session.save(), () => {
      this.#response.end();
      return true;
    });
  }

  #seal(content: Partial<OutputFormat> | undefined): Headers {
    if (this.#isRunning) this.#session.prepareForStream(this.#route.mapping.changesSession);
    const headers = this.#response.head.seal(this.#route, content);
    if (this.#session.isUsed) headers['cache-control'] ??= 'private, no-cache';
    return headers;
  }
}
