import { posix } from 'node:path';
import { arg, defineFunction, type FunctionDefinition } from '@active-tags/core';
import { ActiveTagsError, decodeText } from '@active-tags/xml';

import { IO_NAMESPACE } from './namespace.ts';

const asDirectory = (uri: string): string => (uri.endsWith('/') ? uri : `${uri}/`);

export const file: FunctionDefinition = defineFunction({
  summary:
    'A file object: named by its file name, with its URI as string value, its directory as parent and, for a directory, ' +
    'its entries as children in name order. Attributes: `io:path`, `io:uri`, `io:name`, `io:short-name`, `io:extension`, ' +
    '`io:length`, `io:last-modified`, `io:mime-type` and, only when true, `io:exists`, `io:is-file`, `io:is-directory`, `io:is-hidden`.',
  example: "io:file('articles')//*[@io:extension = 'xml']",
  parameters: {
    location: arg.value('The file or directory, which need not exist.'),
    base: arg.location('The directory to resolve it against; by default that of the sheet.').optional(),
  },
  returns: 'nodes',
  run({ location, base }, context, tag) {
    const { resolver } = context.run;
    const isFile = base !== undefined && resolver.node(base).attribute('is-file', IO_NAMESPACE) !== undefined;
    return resolver.node(context.locate(location, base === undefined ? tag.uri : isFile ? base : asDirectory(base)));
  },
});

export const exists: FunctionDefinition = defineFunction({
  summary: 'Whether a file or directory exists.',
  parameters: { location: arg.location('The file or directory.') },
  returns: 'boolean',
  run: ({ location }, context) => context.run.resolver.exists(location),
});

export const text: FunctionDefinition = defineFunction({
  summary: 'The text of a file, without its byte-order mark.',
  parameters: {
    location: arg.location('The file.'),
    encoding: arg.string('Used when there is no byte-order mark; by default UTF-8.').optional(),
  },
  returns: 'string',
  run: ({ location: uri, encoding }, context) => decodeText(context.run.resolver.read(uri), { uri, encoding }),
});

/** The scheme with its authority, and the path, of a URI. A path that is a URL's is decoded. */
function split(uri: string): [origin: string, path: string] {
  const [, origin = '', path = ''] = /^([^/]*(?:\/\/[^/]*)?)(.*)$/s.exec(uri) ?? [];
  if (!/^(file|https?):/.test(origin)) return [origin, path];
  return [
    origin,
    path.replace(/(%[\da-f]{2})+/gi, (bytes) => Buffer.from(bytes.replaceAll('%', ''), 'hex').toString()),
  ];
}

function pathBetween(base: string, uri: string): string {
  const [[baseOrigin, from], [origin, to]] = [split(base), split(uri)];
  if (origin !== baseOrigin) throw new ActiveTagsError('core:argument', `No path leads from ${base} to ${uri}.`);
  const path = posix.relative(`/${from}`, `/${to}`);
  return path && to.endsWith('/') ? `${path}/` : path;
}

const base = arg.location('A directory.');

export const relativizeUri: FunctionDefinition = defineFunction({
  summary: 'The path from a directory to a file, as a plain path.',
  parameters: { base, file: arg.location('The file.') },
  returns: 'string',
  // A colon in the first name would read as a scheme.
  run: (args) => pathBetween(args.base, args.file).replace(/^(?=[^/]*:)/, './'),
});

export const resolveUri: FunctionDefinition = defineFunction({
  summary: 'The URI that a file would have if the directory `base` were moved to `target`.',
  parameters: { base, file: arg.location('The file.'), target: arg.location('Where the directory would be.') },
  returns: 'string',
  run: (args, context) =>
    context.run.resolver.locate(`./${pathBetween(args.base, args.file)}`, asDirectory(args.target)),
});
