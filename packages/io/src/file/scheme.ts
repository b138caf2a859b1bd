import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { objectNode } from '@active-tags/core';
import type { Scheme } from '@active-tags/xml';
import { compressing, expand, expandAtOnce, isGzip } from '../gzip.ts';
import { attempt, toPath } from './errors.ts';
import { FileShape, statOf } from './file-shape.ts';
import { FileSink } from './file-sink.ts';
import { readChunks } from './read.ts';
import { fs } from './system.ts';

export const fileScheme: Scheme = {
  summary: 'Local files. A name that ends in `.gz` is expanded when read and compressed when written.',
  isLocal: true,
  open(uri) {
    const path = toPath(uri);
    const chunks = readChunks(path);
    return { uri, isLocal: true, chunks: isGzip(path) ? expand(chunks, uri) : chunks };
  },
  read(uri) {
    const path = toPath(uri);
    const bytes = attempt('read', path, () => fs.readFileSync(path));
    return isGzip(path) ? expandAtOnce(bytes, uri) : bytes;
  },
  exists: (uri) => statOf(toPath(uri)) !== undefined,
  node: (uri, access) => objectNode(new FileShape(toPath(uri), access)),
  write(uri, { append = false }) {
    const path = toPath(uri);
    const sink = new FileSink(path, { append });
    return isGzip(path) ? compressing(sink) : sink;
  },
  workingDirectory: () => pathToFileURL(join(process.cwd(), sep)).href,
};
