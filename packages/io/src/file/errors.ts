import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ActiveTagsError, didYouMean } from '@active-tags/xml';
import { fs } from './system.ts';

const CAUSES: Readonly<Record<string, readonly [code: string, cause: string]>> = {
  ENOENT: ['io:not-found', 'it does not exist'],
  ENOTDIR: ['io:not-found', 'a part of its path is a file, not a directory'],
  ENAMETOOLONG: ['io:not-found', 'its name is too long'],
  EACCES: ['io:denied', 'permission is denied'],
  EPERM: ['io:denied', 'permission is denied'],
  EROFS: ['io:denied', 'the file system is read-only'],
  EISDIR: ['io:is-directory', 'it is a directory'],
  EEXIST: ['io:exists', 'a file is in the way'],
  ENOTEMPTY: ['io:exists', 'the directory is not empty'],
  ENOSPC: ['io:full', 'the disk is full'],
  EDQUOT: ['io:full', 'the disk quota is used up'],
  EFBIG: ['io:full', 'it would be larger than a file may be here'],
  EBUSY: ['io:failed', 'it is in use'],
  EINVAL: ['io:failed', 'the system refuses that name or place'],
  EPIPE: ['io:closed', 'its reader has gone'],
  ELOOP: ['io:failed', 'its links form a loop'],
  EMFILE: ['io:failed', 'too many files are open'],
};

/** A sheet may recover from thousands of missing files, and each hint costs a listing. */
const MOST_NAMES_COMPARED = 256;

/** A system error as ours. `verb` completes "Cannot …". */
export function fileError(error: unknown, verb: string, path: string): unknown {
  const systemCode = (error as NodeJS.ErrnoException | undefined)?.code;
  if (error instanceof ActiveTagsError || typeof systemCode !== 'string') return error;
  const [code, cause] = CAUSES[systemCode] ?? ['io:failed', (error as Error).message];
  const hint = systemCode === 'ENOENT' ? didYouMean(basename(path), namesBeside(path)) : '';
  return new ActiveTagsError(code, `Cannot ${verb} ${path}: ${cause}.${hint}`);
}

export function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError(error, verb, path);
  }
}

function namesBeside(path: string): string[] {
  const names: string[] = [];
  try {
    const directory = fs.opendirSync(dirname(path));
    for (let entry = directory.readSync(); entry && names.length < MOST_NAMES_COMPARED; entry = directory.readSync())
      names.push(entry.name);
    directory.closeSync();
  } catch {
    // No hint, then.
  }
  // The nearest of a few among many would mislead.
  return names.length < MOST_NAMES_COMPARED ? names.sort() : [];
}

export function toPath(uri: string): string {
  if (!uri.startsWith('file:')) throw new ActiveTagsError('io:unsupported', `${uri} is not a local file.`);
  try {
    const path = fileURLToPath(uri);
    if (!path.includes('\0')) return path;
  } catch {
    // Reported below.
  }
  throw new ActiveTagsError('io:not-found', `${uri} is not the URI of a file on this machine.`);
}
