import { Readable } from 'node:stream';
import type { FastifyPluginCallback, FastifyReply } from 'fastify';
import type { Connection, Handle } from '../connection.ts';
import { withoutOrigin } from '../site/paths.ts';

/** It answers through Fastify's reply, so the hooks of other plugins, such as compression and CORS, apply. */
export function createPlugin(handle: Handle, close: () => Promise<void>): FastifyPluginCallback {
  return function activeTags(fastify, _options, done) {
    const depth = fastify.prefix.split('/').filter(Boolean).length;
    // Counted, not compared: the client may have spelled the prefix with escapes.
    const prefix = new RegExp(`^(?:/[^/?]*){${depth}}`);
    // The plugin is encapsulated, so the routes beside it keep their parsers.
    fastify.removeAllContentTypeParsers();
    fastify.addContentTypeParser('*', (_request, stream, parsed) => parsed(null, stream));
    fastify.addHook('onClose', close);
    fastify.all('/*', ({ raw, body }, reply) => {
      const url = withoutOrigin(raw.url ?? '/');
      const base = depth === 0 ? '' : (prefix.exec(url)?.[0] ?? '');
      handle({
        request: raw,
        response: reply.raw,
        target: url.slice(base.length),
        base,
        body: body instanceof Readable ? body : raw,
        send: sendWith(reply),
        pass: () => void reply.callNotFound(),
      });
    });
    if (depth > 0 && !fastify.prefix.endsWith('/')) {
      // Relative links work only from below the prefix.
      fastify.all('', (request, reply) => reply.redirect(withoutOrigin(request.url).replace(prefix, '$&/'), 308));
    }
    done();
  };
}

export function sendWith(reply: FastifyReply): Connection['send'] {
  return (status, headers, body) => void reply.code(status).headers(headers).send(body);
}
