import { lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { ActiveTagsError } from '@active-tags/xml';
import { hasDotSegment, hasParentSegment, isPrivate, namesPrivateFolder, PRIVATE_FOLDER } from './paths.ts';

const USUAL_SHEET = 'active-sheet.web';

/** The folder of an application. It judges a path by where it really leads, with links followed. */
export class WebRoot {
  readonly sheet: string;
  readonly #folder: string;
  /** Where the private folder and the sheet really are, whatever they are called there. */
  readonly #secrets: readonly string[];

  constructor(folder: string, sheet: string | undefined) {
    const real = realPath(resolve(folder));
    if (!real || !statSync(real, { throwIfNoEntry: false })?.isDirectory()) {
      throw new ActiveTagsError('web:cannot-start', `The web root "${folder}" is not a folder.`);
    }
    this.#folder = real;
    this.sheet = sheet === undefined ? findSheet(join(folder, PRIVATE_FOLDER)) : resolve(sheet);
    this.#secrets = [join(real, PRIVATE_FOLDER), this.sheet].flatMap((path) => realPath(path) ?? []);
  }

  /** The file, present or not, that a client may have at this path. */
  findPublic(path: string): string | undefined {
    return this.#find(path, false);
  }

  /**
   * The file that a sheet may use. A private one must be asked for outright, not by way of a link. `..` is refused, since
   * it would let request text climb out of the folder that the sheet put in front of it.
   */
  findOwn(path: string): string | undefined {
    return hasParentSegment(path) ? undefined : this.#find(path, namesPrivateFolder(path));
  }

  /** Where a path is on the disk, unchecked. */
  join(path: string): string {
    return join(this.#folder, path);
  }

  #find(path: string, mayBePrivate: boolean): string | undefined {
    const named = this.join(path);
    const real = pathInside(this.#folder, named) === undefined ? undefined : realPath(named);
    const inside = real && pathInside(this.#folder, real);
    if (real === undefined || inside === undefined || hasDotSegment(inside)) return undefined;
    const isSecret = isPrivate(inside) || this.#secrets.some((secret) => pathInside(secret, real) !== undefined);
    return mayBePrivate || !isSecret ? real : undefined;
  }
}

/** The path from `folder` to `file` with forward slashes, unless it leaves the folder. */
function pathInside(folder: string, file: string): string | undefined {
  const path = relative(folder, file).replaceAll(sep, '/');
  return path === '..' || path.startsWith('../') || isAbsolute(path) ? undefined : path;
}

/** Follows the links in as much of a path as exists. A link that leads nowhere gives `undefined`. */
function realPath(path: string): string | undefined {
  const missing: string[] = [];
  let existing = path;
  try {
    for (; !lstatSync(existing, { throwIfNoEntry: false }); existing = dirname(existing)) {
      if (existing === dirname(existing)) return undefined;
      missing.push(basename(existing));
    }
    return join(realpathSync.native(existing), ...missing.reverse());
  } catch {
    return undefined;
  }
}

function findSheet(folder: string): string {
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  // Editors and macOS leave dot files beside the real ones.
  const sheets = names.filter((name) => /^[^.].*\.web$/i.test(name)).sort();
  const sheet = sheets.length === 1 ? sheets[0] : sheets.find((name) => name === USUAL_SHEET);
  if (sheet) return resolve(folder, sheet);
  const found = sheets.length
    ? `There are several sheets in ${folder}: ${sheets.join(', ')}.`
    : `There is no .web file in ${folder}.`;
  throw new ActiveTagsError('web:cannot-start', `${found} Call the sheet ${USUAL_SHEET}, or name it with --sheet.`);
}
