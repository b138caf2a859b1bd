import { existsSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { ActiveTagsError, type Scheme } from '@active-tags/xml';
import type { WebRoot } from './web-root.ts';

/** A `web:` file that is not there. Unlike any other missing file, it is the client's fault: 404. */
export class MissingWebFile extends ActiveTagsError {
  constructor(uri: string) {
    super('io:not-found', `There is no file ${uri} in the web root.`);
  }
}

/** It checks the path, and leaves the work to the `file:` scheme. */
export function createWebScheme(root: WebRoot): Scheme {
  const find = (uri: string): string | undefined => root.findOwn(uri.replace(/^web:(\/\/)?\/?/i, '/'));
  const readable = (uri: string): string => {
    const file = find(uri);
    if (!file || !statSync(file, { throwIfNoEntry: false })?.isFile()) throw new MissingWebFile(uri);
    return pathToFileURL(file).href;
  };
  return {
    summary: 'A file in the web root.',
    isLocal: true,
    hasPlainPaths: true,
    // The input keeps its web: URI, so that what it refers to stays in the root too.
    open: async (uri, options, access) => ({ ...(await access.open(readable(uri), options)), uri }),
    read: (uri, access) => access.read(readable(uri)),
    exists: (uri) => existsSync(find(uri) ?? ''),
    node(uri, access) {
      const file = find(uri);
      if (!file) throw new MissingWebFile(uri);
      return access.node(pathToFileURL(file).href);
    },
    write(uri, options, access) {
      const file = find(uri);
      if (file) return access.write(pathToFileURL(file).href, options);
      throw new ActiveTagsError('web:forbidden', `${uri} cannot be written: it is hidden, or outside the web root.`);
    },
  };
}
