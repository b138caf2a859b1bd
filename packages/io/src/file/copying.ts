import type { Stats } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ActiveTagsError } from '@active-tags/xml';
import { pour } from '../content.ts';
import { compressing, expand, isGzip } from '../gzip.ts';
import { attempt } from './errors.ts';
import { statOf } from './file-shape.ts';
import { FileSink } from './file-sink.ts';
import { readChunks } from './read.ts';
import { fs } from './system.ts';

export interface CopyOptions {
  readonly signal: AbortSignal | undefined;
  /** For a move: the copy keeps the times of its original. */
  readonly keepsTimes?: boolean;
}

/** The path without links, as far as it exists. */
export function realPath(path: string): string {
  if (statOf(path)) return attempt('read', path, () => fs.realpathSync.native(path));
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

export function refuseNesting(verb: string, directory: string, to: string): void {
  if (relative(realPath(directory), realPath(to)).split(sep)[0] === '..') return;
  throw new ActiveTagsError('io:failed', `Cannot ${verb} the directory ${resolve(directory)} into itself.`);
}

/** Copies what `from` leads to, whole or not at all. It is expanded or compressed if only one name ends in `.gz`. */
export async function copyFile(from: string, to: string, { signal, keepsTimes }: CopyOptions): Promise<void> {
  const chunks = readChunks(from);
  const stats = statOf(from);
  const file = new FileSink(to, { mode: stats?.isFile() ? stats.mode & 0o777 : undefined });
  const sink = isGzip(to) && !isGzip(from) ? compressing(file) : file;
  try {
    await pour(
      { chunks: isGzip(from) && !isGzip(to) ? expand(chunks, pathToFileURL(from).href) : chunks },
      sink,
      signal,
    );
    await sink.close();
  } catch (error) {
    sink.abort();
    throw error;
  }
  if (keepsTimes && stats) copyTimes(stats, to);
}

/** Copies a file, a link as a link, or a directory with all that it holds. */
export async function copyEntry(from: string, to: string, options: CopyOptions): Promise<void> {
  options.signal?.throwIfAborted();
  const stats = attempt('copy', from, () => fs.lstatSync(from));
  if (stats.isFile()) await copyFile(from, to, options);
  else if (stats.isSymbolicLink()) attempt('write', to, () => copyLink(from, to));
  else if (stats.isDirectory()) await copyDirectory(from, to, stats, options);
  else throw new ActiveTagsError('io:unsupported', `Cannot copy ${from}: it is a device, a pipe or a socket.`);
}

async function copyDirectory(from: string, to: string, stats: Stats, options: CopyOptions): Promise<void> {
  const names = attempt('list', from, () => fs.readdirSync(from));
  attempt('create', to, () => {
    fs.mkdirSync(dirname(to), { recursive: true });
    fs.mkdirSync(to, { recursive: true, mode: (stats.mode & 0o777) | 0o700 });
  });
  for (const name of names) await copyEntry(join(from, name), join(to, name), options);
  if (options.keepsTimes) copyTimes(stats, to);
}

function copyLink(from: string, to: string): void {
  const destination = fs.readlinkSync(from);
  if (fs.lstatSync(to, { throwIfNoEntry: false })?.isSymbolicLink()) fs.unlinkSync(to);
  fs.symlinkSync(destination, to);
}

function copyTimes({ atime, mtime }: Stats, to: string): void {
  attempt('write', to, () => fs.utimesSync(to, atime, mtime));
}
