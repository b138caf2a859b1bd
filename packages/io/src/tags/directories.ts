import { dirname, resolve } from 'node:path';
import { ActiveTagsError, arg, defineTag, heldValues, type TagDefinition } from '@active-tags/core';
import { attempt, toPath } from '../file/errors.ts';
import { statOf } from '../file/file-shape.ts';
import { fs } from '../file/system.ts';

function remove(path: string, recursive: boolean): void {
  if (statOf(dirname(path))?.isFile()) return;
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isDirectory()) fs.unlinkSync(path);
  else if (recursive) fs.rmSync(path, { recursive });
  else if (fs.readdirSync(path).length === 0) fs.rmdirSync(path);
  else
    throw new ActiveTagsError(
      'io:exists',
      `Cannot delete ${path}: it is not empty. Add recursive="yes" to delete all that it holds.`,
    );
}

export const deleteTag: TagDefinition = defineTag({
  summary: 'Deletes files or directories. A link is deleted, not what it leads to; a missing file is no error.',
  attributes: {
    file: arg.value('A location, or any number of file objects.'),
    recursive: arg.boolean('Also deletes a directory that is not empty.').default(false),
  },
  run({ file, recursive }, context, tag) {
    for (const held of heldValues(file)) {
      // Without its final slash, a link to a directory is the link itself.
      const path = resolve(toPath(context.run.resolver.toFile(context.locate(held, tag.uri))));
      attempt('delete', path, () => remove(path, recursive));
    }
  },
});

export const createDir: TagDefinition = defineTag({
  summary: 'Creates a directory, and those above it that are missing.',
  attributes: { file: arg.location('The directory.') },
  run({ file }, { run }) {
    const path = toPath(run.resolver.toFile(file));
    attempt('create', path, () => fs.mkdirSync(path, { recursive: true }));
  },
});
