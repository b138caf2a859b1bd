import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import send from '@fastify/send';
import type { Connection, Headers } from '../connection.ts';
import { sendStatus } from '../response/status-page.ts';
import { encodePath, type Target } from './paths.ts';
import type { WebRoot } from './web-root.ts';

export const INDEX_FILE = 'index.html';

/** Answers with the file at a path, with validators and ranges, or passes the request on. */
export async function serveStatic(root: WebRoot, { path, query }: Target, connection: Connection): Promise<void> {
  const { request, base } = connection;
  const wanted = path.endsWith('/') ? path + INDEX_FILE : path;
  const file = root.findPublic(wanted);
  const found = file === undefined ? undefined : await stat(file).catch(() => undefined);
  const isReading = request.method === 'GET' || request.method === 'HEAD';
  if (found?.isDirectory() && wanted === path && isReading) {
    return sendStatus(connection, 301, { location: `${base}${encodePath(path)}/${query && `?${query}`}` });
  }
  if (file === undefined || !found?.isFile()) return connection.pass();
  if (!isReading) return sendStatus(connection, 405, { allow: 'GET, HEAD' });

  // `send` decodes the path that it is given.
  const name = encodeURIComponent(basename(file));
  const result = await send(request, name, { root: dirname(file), contentType: false, index: false });
  const { statusCode, stream } = result;
  const headers: Headers = { 'x-content-type-options': 'nosniff' };
  for (const [header, value] of Object.entries(result.headers)) headers[header.toLowerCase()] = String(value);
  if (result.type === 'file' && statusCode !== 304) {
    const type = send.mime.getType(wanted) ?? 'application/octet-stream';
    headers['content-type'] = send.isUtf8MimeType(type) ? `${type}; charset=utf-8` : type;
  }
  if (request.method === 'HEAD' || statusCode === 304) return connection.send(statusCode, headers);
  // A file that cannot be opened must fail before the status is sent.
  if (result.type === 'file')
    await new Promise((resolve, reject) => stream.once('open', resolve).once('error', reject));
  connection.send(statusCode, headers, stream);
}
