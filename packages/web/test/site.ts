import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { arg, createEngine, defineModule, defineTag } from '@active-tags/core';
import zip from '@active-tags/formats/zip';
import io from '@active-tags/io';
import { element, folderWith } from '@active-tags/testing';
import web from '@active-tags/web';
import { type ServeOptions, serve } from '@active-tags/web/server';
import xcl from '@active-tags/xcl';
import { onTestFinished } from 'vitest';

export const OUT = '{ $web:response/@web:output }';
export const SHEET = 'w/WEB-INF/active-sheet.web';

export const service = (body: string) => element('web:service', body, 'xmlns:t="urn:test"');
export const mapping = (match: string, body: string, attributes = '') =>
  `<web:mapping match="${match}" ${attributes}>${body}</web:mapping>`;
/** Tags that answer with a line of text. */
export const say = (text: string) => `<xcl:echo value="${text}" output="${OUT}"/>`;
/** Tags that answer with a document. */
export const reply = (content: string, attributes = '') =>
  `<xcl:document name="d" ${attributes}>${content}</xcl:document><xcl:transform source="{ $d }" output="${OUT}"/>`;
export const setHeader = (name: string, value: string) =>
  `<xcl:attribute referent="{ $web:response }" name="${name}" value="${value}"/>`;

/** Tags by which a test follows a run: `t:note` records a text, and `t:gate` waits until the test opens it. */
function probe() {
  const notes: string[] = [];
  const waiting: (() => void)[] = [];
  const attributes = { text: arg.string('') };
  const tags = {
    note: defineTag({ summary: '', attributes, run: ({ text }) => void notes.push(text) }),
    'note-at-end': defineTag({
      summary: '',
      attributes,
      run: ({ text }, context) => context.scope('global').onClose(() => notes.push(text)),
    }),
    gate: defineTag({ summary: '', run: () => new Promise<void>((resolve) => waiting.push(resolve)) }),
    pause: defineTag({ summary: '', run: () => new Promise((resolve) => setTimeout(resolve, 2)) }),
  };
  return { notes, waiting, module: defineModule({ namespace: 'urn:test', prefix: 't', tags }) };
}

export interface SiteOptions extends Partial<ServeOptions> {
  /** The web root is `w`. */
  readonly files?: Record<string, string | Uint8Array>;
}

/** The options for an application in a real folder, and what it reports. */
export function prepare(body: string, options: SiteOptions = {}) {
  const folder = folderWith({ [SHEET]: service(body), ...options.files });
  const { module, ...probes } = probe();
  const errors: string[] = [];
  const warnings: string[] = [];
  const onWarning = ({ code }: { code: string }) => void warnings.push(code);
  const all: ServeOptions = {
    engine: createEngine({ modules: [xcl, io, web, zip, module], onWarning }),
    root: join(folder, 'w'),
    port: 0,
    onError: ({ code, message }) => void errors.push(`${code}: ${message}`),
    onWarning,
    ...options,
  };
  return { options: all, folder, errors, warnings, ...probes };
}

/** Serves the children of a `web:service` until the test ends. */
export async function site(body: string, options?: SiteOptions) {
  const prepared = prepare(body, options);
  const server = await serve(prepared.options);
  onTestFinished(() => server.close());
  return { ...prepared, server, ...client(server.url) };
}

export interface Asking extends RequestOptions {
  readonly body?: string | Uint8Array;
}

/** Unlike fetch, it sends a path just as it is spelled. */
export function client(url: string) {
  const port = Number(new URL(url).port);
  const begin = (path: string, options?: RequestOptions) =>
    httpRequest({ host: '127.0.0.1', port, path, agent: false, ...options });
  const open = async (path: string, options: Asking = {}): Promise<IncomingMessage> =>
    (await once(begin(path, options).end(options.body), 'response'))[0];
  async function ask(path: string, options?: Asking) {
    const response = await open(path, options);
    const bytes = await buffer(response);
    const { statusCode: status, headers } = response;
    const cookie = headers['set-cookie']?.map((line) => line.split(';')[0]).join('; ');
    return { status, headers, bytes, cookie, type: headers['content-type'], text: bytes.toString().trimEnd() };
  }
  const post = (path: string, type: string, body: string | Uint8Array, headers = {}) =>
    ask(path, { method: 'POST', headers: { 'content-type': type, ...headers }, body });
  const socket = () => connect(port, '127.0.0.1');
  return {
    begin,
    open,
    ask,
    post,
    socket,
    textAt: async (path: string, options?: Asking) => (await ask(path, options)).text,
  };
}

export const FORM = 'application/x-www-form-urlencoded';

/** A body as a browser would send it. */
export async function multipart(fields: [string, string | File][]): Promise<[type: string, body: Uint8Array]> {
  const form = new FormData();
  for (const [name, value] of fields) form.append(name, value);
  const encoded = new Response(form);
  return [encoded.headers.get('content-type') as string, new Uint8Array(await encoded.arrayBuffer())];
}
