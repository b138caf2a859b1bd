import { ActiveTagsError } from '../model/error.ts';
import {
  type CatalogAccess,
  type CatalogEntry,
  type CatalogFile,
  type EntryKind,
  normalizePublicId,
  normalizeSystemId,
  readCatalogFile,
} from './catalog-file.ts';

interface Query {
  readonly publicId?: string | undefined;
  readonly systemId?: string | undefined;
  readonly uri?: string | undefined;
}

/** A URI; or the catalogs in which the search starts again, with a narrower query. */
type Outcome = string | { readonly delegates: readonly string[]; readonly query: Query };

type Family = readonly [exact: EntryKind, rewrite: EntryKind, suffix: EntryKind, delegate: EntryKind];
const SYSTEM: Family = ['system', 'rewriteSystem', 'systemSuffix', 'delegateSystem'];
const URI: Family = ['uri', 'rewriteURI', 'uriSuffix', 'delegateURI'];

/** Resolution through OASIS XML Catalogs 1.1, §7. Each file is read once, when a search first reaches it. */
export class Catalogs {
  /** Sentences on the catalogs that could not be read, to end a message about a failed search. */
  notes = '';
  readonly #roots: readonly string[];
  readonly #access: CatalogAccess;
  readonly #files = new Map<string, CatalogFile>();

  constructor(roots: readonly string[], access: CatalogAccess) {
    this.#roots = roots;
    this.#access = access;
  }

  findEntity(publicId: string | undefined, systemId: string): string | undefined {
    if (this.#roots.length === 0) return undefined;
    const wrapped = unwrapUrn(systemId);
    const id = publicId === undefined ? wrapped : (unwrapUrn(publicId) ?? publicId);
    return this.#search({
      publicId: id === undefined ? undefined : normalizePublicId(id),
      systemId: wrapped === undefined ? normalizeSystemId(systemId) : undefined,
    });
  }

  /** Falls back on the system entries, as libxml2 does: many catalogs list stylesheets only there. */
  findUri(uri: string): string | undefined {
    if (this.#roots.length === 0) return undefined;
    return this.#search({ uri: normalizeSystemId(uri) }) ?? this.findEntity(undefined, uri);
  }

  #search(first: Query): string | undefined {
    let query = first;
    let waiting = [...this.#roots];
    const visited = new Set<string>();
    for (let uri = waiting.shift(); uri !== undefined; uri = waiting.shift()) {
      // A catalog that delegates to itself may have an answer for the narrower query.
      const visit = `${query === first} ${uri}`;
      if (visited.has(visit)) continue;
      visited.add(visit);
      const file = this.#load(uri);
      const outcome = this.#lookUp(file, query);
      if (typeof outcome === 'string') return outcome;
      if (outcome) [waiting, query] = [[...outcome.delegates], outcome.query];
      else waiting.unshift(...(file.get('nextCatalog') ?? []).map((entry) => this.#target(entry)));
    }
    return undefined;
  }

  #lookUp(file: CatalogFile, { publicId, systemId, uri }: Query): Outcome | undefined {
    if (uri !== undefined) return this.#lookUpIn(file, URI, uri, { uri });
    const bySystem = systemId === undefined ? undefined : this.#lookUpIn(file, SYSTEM, systemId, { systemId });
    if (bySystem !== undefined || publicId === undefined) return bySystem;
    const applies = (entry: CatalogEntry) => systemId === undefined || entry.prefersPublic;
    const exact = file.get('public')?.find((entry) => entry.match === publicId && applies(entry));
    if (exact) return this.#target(exact);
    const delegates = longestFirst(file, 'delegatePublic', (match) => publicId.startsWith(match)).filter(applies);
    return this.#delegate(delegates, { publicId });
  }

  #lookUpIn(file: CatalogFile, family: Family, id: string, query: Query): Outcome | undefined {
    const exact = file.get(family[0])?.find((entry) => entry.match === id);
    if (exact) return this.#target(exact);
    const startsId = (match: string) => id.startsWith(match);
    const [rewrite] = longestFirst(file, family[1], startsId);
    // An input must not climb out of the folder that a catalog offers it.
    if (rewrite && !/(^|\/|%2f|%5c)(\.|%2e){2}($|[/?#]|%2f|%5c)/i.test(id.slice(rewrite.match.length))) {
      return this.#target(rewrite) + id.slice(rewrite.match.length);
    }
    const [suffix] = longestFirst(file, family[2], (match) => id.endsWith(match));
    return suffix ? this.#target(suffix) : this.#delegate(longestFirst(file, family[3], startsId), query);
  }

  #delegate(entries: readonly CatalogEntry[], query: Query): Outcome | undefined {
    return entries.length > 0 ? { delegates: entries.map((entry) => this.#target(entry)), query } : undefined;
  }

  #target(entry: CatalogEntry): string {
    return this.#access.resolve(entry.target, entry.base);
  }

  /** §8 has a catalog that cannot be read count as empty. A malformed one that the user named is an error. */
  #load(uri: string): CatalogFile {
    let file = this.#files.get(uri);
    if (file) return file;
    try {
      file = readCatalogFile(uri, this.#access);
    } catch (error) {
      if (!(error instanceof ActiveTagsError)) throw error;
      if (error.code.startsWith('xml:') && this.#roots.includes(uri)) throw error;
      this.notes += ` The catalog ${uri} could not be read.`;
      file = new Map();
    }
    this.#files.set(uri, file);
    return file;
  }
}

function longestFirst(file: CatalogFile, kind: EntryKind, fits: (match: string) => boolean): CatalogEntry[] {
  return (file.get(kind) ?? []).filter((entry) => fits(entry.match)).sort((a, b) => b.match.length - a.match.length);
}

const URN_ESCAPES: Readonly<Record<string, string>> = { '+': ' ', ':': '//', ';': '::' };

/** The public identifier in a `urn:publicid:` URN. §6.4. */
function unwrapUrn(id: string): string | undefined {
  return /^urn:publicid:(.*)/is
    .exec(id)?.[1]
    ?.replace(/[+:;]|%(2B|3A|2F|3B|27|3F|23|25)/gi, (found) => URN_ESCAPES[found] ?? decodeURIComponent(found));
}
