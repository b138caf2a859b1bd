import { basename, dirname, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { arg, type Context, defineTag, type TagDefinition } from '@active-tags/core';
import { ActiveTagsError } from '@active-tags/xml';
import { pour } from '../content.ts';
import { attempt, toPath } from '../file/errors.ts';
import { statOf } from '../file/file-shape.ts';
import { FileSink } from '../file/file-sink.ts';
import { readChunks } from '../file/read.ts';
import { fs } from '../file/system.ts';
import { isGzip } from '../gzip.ts';

const localPath = (uri: string | undefined): string | undefined => (uri?.startsWith('file:') ? toPath(uri) : undefined);

/** A file goes into a target that is a directory, or that is written with a final slash. */
function placeFile(from: string, to: string): string {
  return to.endsWith(sep) || statOf(to)?.isDirectory() ? join(to, basename(from)) : to;
}

async function copyFile(from: string, to: string, { run: { resolver, signal } }: Context): Promise<void> {
  const isNew = statOf(to) === undefined;
  const keepsBytes = isGzip(from) === isGzip(to);
  const input = keepsBytes ? { chunks: readChunks(from) } : await resolver.open(pathToFileURL(from).href);
  const sink = keepsBytes ? new FileSink(to, false) : resolver.write(pathToFileURL(to).href);
  try {
    await pour(input, sink, signal);
    await sink.close();
  } catch (error) {
    sink.abort();
    throw error;
  }
  if (isNew) attempt('write', to, () => fs.chmodSync(to, fs.statSync(from).mode & 0o777));
}

function copyDirectory(from: string, to: string): void {
  if (relative(from, to).split(sep)[0] !== '..') {
    throw new ActiveTagsError('io:failed', `Cannot copy the directory ${from} into itself.`);
  }
  attempt('copy', from, () => fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true }));
}

async function copyLocal(from: string, to: string, context: Context): Promise<void> {
  // Tells whoever watches what a run reads.
  context.run.resolver.node(pathToFileURL(from).href);
  if (statOf(from)?.isDirectory()) copyDirectory(from, to);
  else await copyFile(from, placeFile(from, to), context);
}

export const copy: TagDefinition = defineTag({
  summary: 'Copies a file, a directory with all that it holds, or a stream.',
  description: 'Several sources are joined. A copy is expanded or compressed when only one of the names ends in `.gz`.',
  attributes: {
    source: arg.source('What to copy.'),
    target: arg.output('The copy, or the directory to copy a file into.'),
  },
  async run({ source, target }, context) {
    const [from, to] = [source.uri, target.uri].map(localPath);
    if (from && to) return copyLocal(from, to, context);
    await target.write(async (sink) => {
      for await (const input of source.inputs()) await pour(input, sink, context.run.signal);
    });
  },
});

export const move: TagDefinition = defineTag({
  summary: 'Moves or renames a file or a directory, and creates the directories that it needs.',
  attributes: {
    source: arg.location('What to move.'),
    target: arg.location('Its new name, or the directory to move a file into.'),
  },
  async run({ source, target }, context) {
    const from = toPath(source);
    const isDirectory = attempt('move', from, () => fs.lstatSync(from)).isDirectory();
    const to = isDirectory ? toPath(target) : placeFile(from, toPath(target));
    attempt('create', dirname(to), () => fs.mkdirSync(dirname(to), { recursive: true }));
    if ((isDirectory || isGzip(from) === isGzip(to)) && attempt('move', from, () => rename(from, to))) return;
    await copyLocal(from, to, context);
    attempt('delete', from, () => fs.rmSync(from, { recursive: true }));
  },
});

/** False when the two are on different devices. */
function rename(from: string, to: string): boolean {
  try {
    fs.renameSync(from, to);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EXDEV') return false;
    throw error;
  }
}
