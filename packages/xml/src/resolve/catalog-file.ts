import { ActiveTagsError } from '../model/error.ts';
import type { Attribute } from '../model/events.ts';
import { type Name, XML_NAMESPACE } from '../model/name.ts';
import { DISCARD } from '../parse/discard.ts';
import { parseEvents } from '../parse/events.ts';

const CATALOG_NAMESPACE = 'urn:oasis:names:tc:entity:xmlns:xml:catalog';

/** For each kind of entry, the attributes that say what it matches and where it leads. XML Catalogs 1.1 §6.5. */
const ENTRY_ATTRIBUTES = {
  public: ['publicId', 'uri'],
  delegatePublic: ['publicIdStartString', 'catalog'],
  system: ['systemId', 'uri'],
  rewriteSystem: ['systemIdStartString', 'rewritePrefix'],
  systemSuffix: ['systemIdSuffix', 'uri'],
  delegateSystem: ['systemIdStartString', 'catalog'],
  uri: ['name', 'uri'],
  rewriteURI: ['uriStartString', 'rewritePrefix'],
  uriSuffix: ['uriSuffix', 'uri'],
  delegateURI: ['uriStartString', 'catalog'],
  nextCatalog: ['catalog', 'catalog'],
} as const;

export type EntryKind = keyof typeof ENTRY_ATTRIBUTES;

export interface CatalogEntry {
  readonly match: string;
  /** Relative to `base`. */
  readonly target: string;
  readonly base: string;
  readonly prefersPublic: boolean;
}

export type CatalogFile = ReadonlyMap<EntryKind, readonly CatalogEntry[]>;

export interface CatalogAccess {
  read(uri: string): Uint8Array;
  resolve(reference: string, base: string): string;
}

/** §6.2. */
export function normalizePublicId(id: string): string {
  return id.replace(/[ \t\r\n]+/g, ' ').trim();
}

/** §6.3. */
export function normalizeSystemId(id: string): string {
  return id.replace(/[^!-~\p{Surrogate}]|["<>\\^`{|}]/gu, encodeURIComponent);
}

export function readCatalogFile(uri: string, access: CatalogAccess): CatalogFile {
  const entries = new Map<EntryKind, CatalogEntry[]>();
  const scopes = [{ base: uri, prefersPublic: true, isForeign: false }];

  function startElement(name: Name, attributes: readonly Attribute[]): void {
    const get = (local: string, namespace = '') =>
      attributes.find((attribute) => attribute.name.local === local && attribute.name.uri === namespace)?.value;
    const outer = scopes.at(-1) as (typeof scopes)[number];
    const isForeign = outer.isForeign || name.uri !== CATALOG_NAMESPACE;
    if (isForeign && scopes.length === 1) {
      const message = `This is not an XML catalog: its root must be <catalog xmlns="${CATALOG_NAMESPACE}">.`;
      throw new ActiveTagsError('xml:catalog', message, { input: { uri } });
    }
    const [xmlBase, prefer] = [get('base', XML_NAMESPACE), get('prefer')];
    const base = xmlBase === undefined ? outer.base : access.resolve(xmlBase, outer.base);
    const prefersPublic = prefer === undefined ? outer.prefersPublic : prefer === 'public';
    scopes.push({ base, prefersPublic, isForeign });
    if (isForeign || !Object.hasOwn(ENTRY_ATTRIBUTES, name.local)) return;

    const kind = name.local as EntryKind;
    const [match, target] = ENTRY_ATTRIBUTES[kind].map((attribute) => get(attribute));
    if (match === undefined || target === undefined) return;
    const normalize = /public/i.test(kind) ? normalizePublicId : normalizeSystemId;
    if (!entries.has(kind)) entries.set(kind, []);
    entries.get(kind)?.push({ match: normalize(match), target, base, prefersPublic });
  }

  parseEvents(access.read(uri), { ...DISCARD, startElement, endElement: () => void scopes.pop() }, { uri });
  return entries;
}
