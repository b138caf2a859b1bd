import { basename, dirname, join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { arg, type Context, defineTag, heldValues, type TagDefinition } from '@active-tags/core';
import { ActiveTagsError } from '@active-tags/xml';
import { pourAll } from '../content.ts';
import { type CopyOptions, copyEntry, copyFile, realPath, refuseNesting } from '../file/copying.ts';
import { attempt, toPath } from '../file/errors.ts';
import { statOf } from '../file/file-shape.ts';
import { fs } from '../file/system.ts';
import { isGzip } from '../gzip.ts';

const localPath = (uri: string | undefined): string | undefined => (uri?.startsWith('file:') ? toPath(uri) : undefined);

/** A file goes into a target that is a directory, or that is written with a final slash. */
function placeFile(from: string, to: string): string {
  return to.endsWith(sep) || statOf(to)?.isDirectory() ? join(to, basename(from)) : to;
}

async function copyLocal(from: string, to: string, { run: { resolver, signal } }: Context): Promise<void> {
  // Tells whoever watches what a run reads.
  resolver.node(pathToFileURL(from).href);
  if (!statOf(from)?.isDirectory()) return copyFile(from, placeFile(from, to), { signal });
  refuseNesting('copy', from, to);
  await copyEntry(realPath(from), to, { signal });
}

export const copy: TagDefinition = defineTag({
  summary: 'Copies a file, a directory with all that it holds, or a stream.',
  description: 'Several sources are joined. A copy is expanded or compressed when only one of the names ends in `.gz`.',
  attributes: {
    source: arg.source('What to copy.'),
    target: arg.output('The copy, or the directory to copy a file into.'),
  },
  async run({ source, target }, context) {
    const { resolver } = context.run;
    const from = localPath(source.uri && resolver.toFile(source.uri));
    const to = from && localPath(target.uri && resolver.toFile(target.uri));
    // A missing source is for its own scheme to report.
    if (from && to && (statOf(from) || localPath(source.uri))) return copyLocal(from, to, context);
    await target.write((sink) => pourAll(source, sink, context.run.signal));
  },
});

export const move: TagDefinition = defineTag({
  summary: 'Moves or renames a file or a directory, and creates the directories that it needs.',
  attributes: {
    source: arg.value('What to move: a location or a file object.'),
    target: arg.location('Its new name, or the directory to move a file into.'),
  },
  async run({ source, target }, context, tag) {
    const { length } = heldValues(source);
    if (length > 1) {
      throw new ActiveTagsError(
        'core:argument',
        `One source is needed here, but there are ${length}. Move each in an xcl:for-each.`,
      );
    }
    const { resolver, signal } = context.run;
    // Without its final slash, a link to a directory is the link itself.
    const from = resolve(toPath(resolver.toFile(context.locate(source, tag.uri))));
    await moveLocal(from, toPath(resolver.toFile(target)), { signal, keepsTimes: true });
  },
});

async function moveLocal(from: string, target: string, options: CopyOptions): Promise<void> {
  const stats = attempt('move', from, () => fs.lstatSync(from));
  const isDirectory = stats.isDirectory();
  const to = resolve(isDirectory ? target : placeFile(from, target));
  const entryOf = (path: string): string => join(realPath(dirname(path)), basename(path));
  if (entryOf(from) === entryOf(to)) return;
  const recodes = statOf(from)?.isFile() && isGzip(from) !== isGzip(to);
  if (isDirectory) refuseNesting('move', from, to);
  else if (realPath(from) === realPath(to)) {
    throw new ActiveTagsError('io:failed', `Cannot move ${from} to ${to}: through a link, they are the same file.`);
  }
  attempt('create', dirname(to), () => fs.mkdirSync(dirname(to), { recursive: true }));
  if (!recodes && attempt(`move ${from} to`, to, () => rename(from, to))) return;
  // As on one device, a directory replaces only an empty one.
  if (isDirectory && statOf(to)) attempt(`move ${from} to`, to, () => fs.rmdirSync(to));
  await (recodes ? copyFile : copyEntry)(from, to, options);
  attempt('delete', from, () => fs.rmSync(from, { recursive: true }));
}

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
