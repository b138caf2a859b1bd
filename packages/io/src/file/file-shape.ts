import type { Stats } from 'node:fs';
import { basename, dirname, extname, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ObjectShape } from '@active-tags/core';
import { type Access, mediaTypeOf } from '@active-tags/xml';
import { ioName } from '../namespace.ts';
import { attempt } from './errors.ts';
import { fs, stat } from './system.ts';

/** An attribute is absent where its function gives `undefined`. */
const ATTRIBUTES = Object.entries<(file: FileShape) => unknown>({
  path: (file) => file.path,
  uri: (file) => file.text(),
  name: (file) => file.name,
  'short-name': (file) => basename(file.name, extname(file.name)),
  extension: (file) => extname(file.name).slice(1),
  length: ({ stats }) => stats && (stats.isDirectory() ? 0 : stats.size),
  'last-modified': ({ stats }) => stats && Math.floor(stats.mtimeMs),
  'mime-type': (file) => (file.stats?.isDirectory() ? 'inode/directory' : mediaTypeOf(extname(file.name).slice(1))),
  exists: ({ stats }) => stats && true,
  'is-file': ({ stats }) => stats?.isFile() || undefined,
  'is-directory': ({ stats }) => stats?.isDirectory() || undefined,
  'is-hidden': (file) => file.name.startsWith('.') || undefined,
}).map(([local, read]) => [ioName(local), read] as const);

/** A file or directory as XPath sees it. What it has looked up, it keeps. */
export class FileShape implements ObjectShape {
  readonly path: string;
  readonly name: string;
  readonly #access: Access;
  readonly #above: FileShape | undefined;
  /** A directory that does not exist yet is known by the slash that it was written with. */
  readonly #endsInSlash: boolean;
  #stats: Stats | undefined | null = null;

  constructor(path: string, access: Access, above?: FileShape) {
    this.#access = access;
    this.#endsInSlash = path.endsWith(sep);
    this.name = basename(path);
    this.path = this.#endsInSlash && this.name ? path.slice(0, -1) : path;
    this.#above = above;
  }

  get stats(): Stats | undefined {
    if (this.#stats === null) this.#stats = statOf(this.path);
    return this.#stats;
  }

  get value(): URL {
    return pathToFileURL((this.stats?.isDirectory() ?? this.#endsInSlash) ? join(this.path, sep) : this.path);
  }

  text(): string {
    return this.value.href;
  }

  parent(): FileShape | undefined {
    return this.name ? new FileShape(dirname(this.path), this.#access) : undefined;
  }

  children(): FileShape[] {
    if (!this.stats?.isDirectory() || this.#isLoop()) return [];
    this.#access.noteRead(this.text());
    const names = attempt('list', this.path, () => fs.readdirSync(this.path));
    return names.sort().map((name) => new FileShape(join(this.path, name), this.#access, this));
  }

  attributes(): ObjectShape[] {
    return ATTRIBUTES.map(([name, read]) => ({ name, value: read(this) })).filter(({ value }) => value !== undefined);
  }

  /** Whether this is a link that leads back to a directory above it. */
  #isLoop(): boolean {
    if (!this.#above || !fs.lstatSync(this.path, { throwIfNoEntry: false })?.isSymbolicLink()) return false;
    const { dev, ino } = this.stats as Stats;
    for (let above: FileShape | undefined = this.#above; above; above = above.#above ?? above.parent()) {
      if (above.stats?.ino === ino && above.stats.dev === dev) return true;
    }
    return false;
  }
}

/** Nothing for a path that leads nowhere, such as a broken link or a loop of links. */
export function statOf(path: string): Stats | undefined {
  try {
    return stat(path);
  } catch {
    return undefined;
  }
}
