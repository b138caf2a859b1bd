import { existsSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { objectNode } from '@active-tags/core';
import { ActiveTagsError, type Scheme } from '@active-tags/xml';
import { hasParentSegment, isPrivate, namesPrivateFolder } from './paths.ts';
import { WebFile } from './web-file.ts';
import type { WebRoot } from './web-root.ts';

/** A `web:` file that is not there. Unlike any other missing file, it is the client's fault: 404. */
export class MissingWebFile extends ActiveTagsError {
  constructor(uri: string) {
    super('io:not-found', `There is no file ${uri} in the web root.${hintFor(pathOf(uri))}`);
  }
}

const pathOf = (uri: string): string => uri.replace(/^web:(\/\/)?\/?/i, '/');

function hintFor(path: string): string {
  if (hasParentSegment(path)) return ' A web: location may not hold "..".';
  if (!isPrivate(path) || namesPrivateFolder(path)) return '';
  return ' To reach WEB-INF, the sheet must itself write web:///WEB-INF/ at the start of the location.';
}

/** It checks the path, and leaves the work to the `file:` scheme. */
export function createWebScheme(root: WebRoot): Scheme {
  const find = (uri: string): string | undefined => root.findOwn(pathOf(uri));
  const readable = (uri: string): string => {
    const file = find(uri);
    if (!file || !statSync(file, { throwIfNoEntry: false })?.isFile()) throw new MissingWebFile(uri);
    return pathToFileURL(file).href;
  };
  // With its links not followed, so that a link keeps its name, and is itself what a tag deletes.
  const toFile = (uri: string): string => {
    if (!find(uri)) throw new MissingWebFile(uri);
    return pathToFileURL(root.join(pathOf(uri))).href;
  };
  return {
    summary: 'A file in the web root.',
    isLocal: true,
    hasPlainPaths: true,
    mustExist: true,
    // The input keeps its web: URI, so that what it refers to stays in the root too.
    open: async (uri, options, access) => ({ ...(await access.open(readable(uri), options)), uri }),
    read: (uri, access) => access.read(readable(uri)),
    exists: (uri) => existsSync(find(uri) ?? ''),
    node: (uri, access) => objectNode(new WebFile(root, pathOf(uri), access.node(toFile(uri)))),
    write(uri, options, access) {
      const file = find(uri);
      if (file) return access.write(pathToFileURL(file).href, options);
      throw new ActiveTagsError('web:forbidden', `${uri} cannot be written: it is hidden, or outside the web root.`);
    },
    toFile,
    // With "./" in front it is no longer named outright, and so counts as missing.
    confine: (uri, written) =>
      namesPrivateFolder(pathOf(uri)) && !namesPrivateFolder(pathOf(written)) ? `web:///.${pathOf(uri)}` : uri,
  };
}
