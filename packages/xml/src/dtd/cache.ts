import { equalBytes } from '../encoding/bytes.ts';
import { ActiveTagsError } from '../model/error.ts';
import type { Access } from '../model/resource.ts';
import type { LoadedFile } from './loader.ts';
import type { Dtd } from './model.ts';

export interface CachedDtd {
  readonly dtd: Dtd;
  /** All that it was read from. */
  readonly files: readonly LoadedFile[];
  /** Whether its attribute defaults refer to general entities, which a document could declare first. */
  readonly usesEntities: boolean;
}

const MOST_DTDS = 16;

/** The external subsets that a resolver's documents used last, already parsed. */
export class DtdCache {
  readonly #entries = new Map<string, CachedDtd>();

  /** Reads its files again, which costs far less than parsing them, so an edit is seen and a watcher is told. */
  get(key: string, access: Access): CachedDtd | undefined {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    if (!entry?.files.every((file) => isUnchanged(file, access))) return undefined;
    this.#entries.set(key, entry);
    return entry;
  }

  set(key: string, entry: CachedDtd): void {
    this.#entries.set(key, entry);
    const [oldest] = this.#entries.keys();
    if (this.#entries.size > MOST_DTDS) this.#entries.delete(oldest as string);
  }
}

function isUnchanged({ uri, bytes }: LoadedFile, access: Access): boolean {
  try {
    return equalBytes(bytes, access.read(uri));
  } catch (error) {
    // Parsing it again will tell, with a place.
    if (error instanceof ActiveTagsError) return false;
    throw error;
  }
}
