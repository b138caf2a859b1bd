import { ActiveTagsError, didYouMean } from '@active-tags/xml';
import { type Entry, readEntries } from './directory.ts';
import { segmentsOf } from './location.ts';
import { damaged, type Storage } from './storage.ts';

/** An archive is refused when its content passes both, since small files often compress very well. */
export interface ZipLimits {
  /** In bytes: 100 MiB. */
  readonly maxExpansion?: number;
  /** As a multiple of the archive's own size: 200. */
  readonly maxRatio?: number;
}

/** A file or a directory. Archives need not list their directories, so those may have no entry. */
export interface Member {
  readonly name: string;
  readonly parent: Member | undefined;
  entry?: Entry;
  /** By name in composed form: macOS writes accents apart from their letters. */
  children?: Map<string, Member>;
}

const MOST_NAMES_COMPARED = 5000;

export class Archive {
  readonly storage: Storage;
  readonly root: Member = { name: '', parent: undefined, children: new Map() };

  constructor(storage: Storage, limits: ZipLimits) {
    this.storage = storage;
    const entries = readEntries(storage);
    checkSizes(entries, storage, limits);
    for (const entry of entries) this.#add(entry);
  }

  /** The member at a path. One that does not exist has neither entry nor children. */
  find(path: string): Member {
    return segmentsOf(path).reduce<Member>(
      (parent, name) => parent.children?.get(name.normalize()) ?? { name, parent },
      this.root,
    );
  }

  /** The entry of a file, which must exist. */
  file(path: string): Entry {
    let member = this.find(path);
    const details = { input: { uri: this.storage.uri } };
    if (member.children) {
      const message = `"/${path}" is a directory of the archive. Name a file in it after "!/", or list it with io:file().`;
      throw new ActiveTagsError('io:is-directory', message, details);
    }
    if (member.entry) return member.entry;
    while (member.parent && !exists(member.parent)) member = member.parent;
    const hint = didYouMean(member.name, [...(member.parent?.children?.keys() ?? [])].slice(0, MOST_NAMES_COMPARED));
    throw new ActiveTagsError('io:not-found', `The archive has no "${path}".${hint}`, details);
  }

  #add(entry: Entry): void {
    let member = this.root;
    for (const name of segmentsOf(entry.path.normalize())) {
      member.children ??= new Map();
      const child = member.children.get(name) ?? { name, parent: member };
      member.children.set(name, child);
      member = child;
    }
    member.entry = entry;
    if (/[/\\]$/.test(entry.path)) member.children ??= new Map();
  }
}

export function exists({ entry, children }: Member): boolean {
  return entry !== undefined || children !== undefined;
}

function checkSizes(entries: readonly Entry[], { uri, size }: Storage, limits: ZipLimits): void {
  const { maxExpansion = 100 * 1024 * 1024, maxRatio = 200 } = limits;
  const expanded = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (expanded > maxExpansion && expanded > maxRatio * size) {
    const message =
      `This archive of ${size} bytes would expand to ${expanded}, past both ${maxExpansion} bytes and ${maxRatio} ` +
      'times its size. If you trust it, unpack it first, or raise the option maxExpansion or maxRatio.';
    throw new ActiveTagsError('zip:limit', message, { input: { uri } });
  }
  const stored = entries.reduce((sum, entry) => sum + entry.storedSize, 0);
  if (stored > size) throw damaged(uri, 'its entries overlap, or claim more bytes than it has');
}
