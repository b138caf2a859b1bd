import type { Doctype, UnparsedEntity } from '../model/events.ts';
import type { Position } from '../parse/position.ts';
import type { ExternalId } from '../resolve/resolver.ts';
import type { CachedDtd } from './cache.ts';
import type { Entities } from './entities.ts';
import { readExternalId } from './entity-declaration.ts';
import type { Loader } from './loader.ts';
import { Dtd } from './model.ts';
import { Scanner } from './scanner.ts';
import { readSubset } from './subset.ts';

/** Reads what follows `<!DOCTYPE`, and the external subset that it names, into `entities.dtd`. XML 1.0 §2.8. */
export function readDoctype(text: string, start: Position, entities: Entities, loader: Loader): Doctype {
  const { dtd } = entities;
  const scanner = new Scanner({ text, start }, false, entities, loader);
  if (!scanner.blanks()) throw scanner.unexpected('a space');
  const name = scanner.name('the name of the root element');
  const hasId = scanner.blanks() && scanner.peek() !== '[' && scanner.peek() !== '>';
  const id = hasId ? readExternalId(scanner, start, 'SYSTEM, PUBLIC, "[" or ">"') : undefined;
  // Errors in loading the external subset are placed at the start of the DOCTYPE, not at its end.
  const atId = new Scanner({ text: '', start }, false, entities, loader);
  dtd.hasExternalParts = hasId;

  scanner.blanks();
  let internalSubset: string | undefined;
  if (scanner.skip('[')) {
    const first = scanner.frame.index;
    readSubset(scanner);
    internalSubset = text.slice(first, scanner.frame.index);
    scanner.expect(']');
    scanner.blanks();
  }
  scanner.expect('>', 'the ">" that ends the DOCTYPE');
  if (id && !dtd.unread) readExternalSubset(id, atId);

  const unparsedEntities = new Map<string, UnparsedEntity>();
  for (const { name, id, notation = '' } of dtd.unparsed) {
    if (id) unparsedEntities.set(name, { uri: absoluteUri(id, loader), publicId: id.publicId, notation });
  }
  const { idAttributes } = dtd;
  return { name, publicId: id?.publicId, systemId: id?.systemId, internalSubset, idAttributes, unparsedEntities };
}

function absoluteUri({ systemId, base }: ExternalId, loader: Loader): string {
  try {
    return loader.options.resolver?.resolve(systemId, base) ?? new URL(systemId, base).href;
  } catch {
    return systemId;
  }
}

/** Takes the external subset from the resolver's cache, unless the internal subset could change its meaning. */
function readExternalSubset(id: ExternalId, doctype: Scanner): void {
  const { entities, loader } = doctype;
  const { dtd } = entities;
  const { resolver } = loader.options;
  const uri = doctype.orSkip(() => loader.resolve(id, doctype));
  if (uri === undefined || resolver === undefined) return;
  if (dtd.elements.size > 0 || dtd.notations.size > 0) {
    parseExternalSubset(id, doctype);
    return;
  }

  const key = cacheKey(uri, doctype);
  const hasEntities = dtd.entityNames().length > 0;
  const isShareable = ({ usesEntities }: CachedDtd) => !(usesEntities && hasEntities);
  let subset = resolver.dtds.get(key, resolver);
  if (subset === undefined || !isShareable(subset)) {
    subset = parseAlone(id, doctype);
    if (isShareable(subset) && !subset.dtd.unread) resolver.dtds.set(key, subset);
  }
  for (const file of subset.files) loader.credit(file);
  dtd.share(subset.dtd);
}

/** All that the meaning of an external subset depends on, but for its files and for general entities. */
function cacheKey(uri: string, { entities, loader }: Scanner): string {
  const parameters = Array.from(entities.dtd.parameters.values(), ({ name, value, id }) => [
    name,
    id ? [id.publicId, absoluteUri(id, loader)] : value,
  ]);
  const { external, limits } = loader.options;
  return JSON.stringify([uri, external, limits, loader.version, entities.isStandalone, parameters]);
}

/** Parses the external subset into a DTD of its own, which holds none of the document's general entities. */
function parseAlone(id: ExternalId, doctype: Scanner): CachedDtd {
  const { entities, loader } = doctype;
  const { dtd: own, lookUps } = entities;
  const dtd = new Dtd();
  dtd.hasExternalParts = true;
  for (const [name, entity] of own.parameters) dtd.parameters.set(name, entity);
  [entities.dtd, entities.internalSubset] = [dtd, own];
  const files = loader.filesReadBy(() => parseExternalSubset(id, doctype));
  [entities.dtd, entities.internalSubset] = [own, undefined];
  return { dtd, files, usesEntities: entities.lookUps > lookUps };
}

function parseExternalSubset(id: ExternalId, doctype: Scanner): void {
  const external = doctype.loadOrSkip(id);
  if (external) readSubset(new Scanner(external, true, doctype.entities, doctype.loader));
}
