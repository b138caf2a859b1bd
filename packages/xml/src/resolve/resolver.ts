import { DtdCache } from '../dtd/cache.ts';
import { ActiveTagsError } from '../model/error.ts';
import type { Node } from '../model/node.ts';
import type { Access, Input, OpenOptions, Scheme, Sink, WriteOptions } from '../model/resource.ts';
import { didYouMean } from '../model/suggest.ts';
import { Catalogs } from './catalogs.ts';
import { isWindowsPath, joinPlainPath, joinUrl, pathToUrl, referenceToPath, schemeOf } from './uri.ts';

/** What a resolver can reach. */
export interface ResolverOptions {
  /** By name, without the colon. */
  readonly schemes?: Readonly<Record<string, Scheme>> | undefined;
  /** The URIs of OASIS XML catalogs, which are read when first needed. */
  readonly catalogs?: readonly string[] | undefined;
  /** Asked by `open` and `loadScheme` for a scheme that is not registered. The answer is remembered. */
  readonly findScheme?: ((name: string) => Promise<Scheme | undefined>) | undefined;
  /** Told of each `open`, `read` and `node`. */
  readonly onRead?: ((uri: string) => void) | undefined;
}

/** How an input names a DTD, an entity or an include. */
export interface ExternalId {
  readonly publicId?: string | undefined;
  readonly systemId: string;
  readonly base?: string | undefined;
}

/** The one way to every resource. It reaches only the schemes that it is given. */
export class Resolver implements Access {
  /** @internal The parser's. */
  dtds: DtdCache = new DtdCache();
  readonly #schemes: Map<string, Scheme>;
  readonly #options: ResolverOptions;
  #catalogs: Catalogs;
  #parent: Resolver | undefined;

  constructor(options: ResolverOptions = {}) {
    this.#options = options;
    this.#schemes = new Map(Object.entries(options.schemes ?? {}));
    this.#catalogs = new Catalogs(options.catalogs ?? [], {
      read: (uri) => this.#readUntold(uri),
      resolve: (reference, base) => this.resolve(reference, base),
    });
  }

  register(name: string, scheme: Scheme): void {
    this.#schemes.set(name, scheme);
  }

  scheme(name: string): Scheme | undefined {
    return this.#schemes.get(name) ?? this.#parent?.scheme(name);
  }

  /** A resolver that falls back to this one, and shares its catalogs and parsed DTDs. */
  with(options: Pick<ResolverOptions, 'schemes' | 'onRead'>): Resolver {
    const child = new Resolver(options);
    child.#parent = this;
    child.#catalogs = this.#catalogs;
    child.dtds = this.dtds;
    return child;
  }

  /** Asks `findScheme` for the scheme of a location, so that the methods that cannot wait know it. */
  async loadScheme(location: string): Promise<void> {
    const name = schemeOf(location);
    if (name === undefined || this.scheme(name)) return;
    if (this.#parent) return this.#parent.loadScheme(location);
    const scheme = await this.#options.findScheme?.(name);
    if (scheme) this.register(name, scheme);
  }

  locate(location: string, base?: string): string {
    const name = schemeOf(location);
    if (name !== undefined) {
      const located = this.scheme(name)?.locate?.(location, base, this);
      return located ?? (/^(file|https?)$/.test(name) ? joinUrl(location) : location);
    }
    return this.#joinPlain(location, base) ?? pathToUrl(location, base ?? this.scheme('file')?.workingDirectory?.());
  }

  /** The absolute form of a URI reference in a document, such as an `href` or a system identifier. */
  resolve(reference: string, base?: string): string {
    if (schemeOf(reference) !== undefined || isWindowsPath(reference)) return this.locate(reference, base);
    if (base === undefined || schemeOf(base) === undefined) return reference;
    return this.#joinPlain(referenceToPath(reference), base) ?? joinUrl(reference, base);
  }

  /** As `resolve`, but the catalogs come first. For what a stylesheet or schema names, which is trusted. */
  resolveUri(reference: string, base?: string): string {
    const listed = this.#catalogs.findUri(reference);
    if (listed !== undefined) return listed;
    const uri = this.resolve(reference, base);
    return (uri === reference ? undefined : this.#catalogs.findUri(uri)) ?? uri;
  }

  /** Where to load what an input names: where the catalogs say, or else where `external` allows. */
  resolveExternal(id: ExternalId, external: 'none' | 'local', kind: 'entity' | 'uri' = 'entity'): string {
    const find = (systemId: string) =>
      kind === 'uri' ? this.#catalogs.findUri(systemId) : this.#catalogs.findEntity(id.publicId, systemId);
    let listed = find(id.systemId);
    const uri = listed ?? this.resolve(id.systemId, id.base);
    if (listed === undefined && uri !== id.systemId) listed = find(uri);

    const refuse = (reason: string): never => {
      throw new ActiveTagsError('xml:external', `"${id.systemId}" was not loaded: ${reason}${this.#catalogs.notes}`);
    };
    if (schemeOf(listed ?? uri) !== undefined && !this.#isLocal(listed ?? uri)) {
      refuse(
        'it is not a local file, and external resources are never fetched. Map it to a local copy in an XML catalog.',
      );
    }
    if (listed !== undefined) return listed;
    if (id.systemId === '' && kind === 'entity') refuse('an empty identifier names no external file.');
    if (external === 'none') {
      refuse('this input may not name files. If you trust it, parse it with external="local"; or use an XML catalog.');
    }
    if (schemeOf(uri) === undefined) refuse('the input has no location against which to resolve this external name.');
    return uri;
  }

  async open(uri: string, options: OpenOptions = {}): Promise<Input> {
    // Local files need no stand-in, and most runs are thus spared reading the catalogs.
    const actual = this.#isLocal(uri) ? uri : (this.#catalogs.findUri(uri) ?? uri);
    await this.loadScheme(actual);
    this.noteRead(actual);
    return this.#schemeFor(actual).open(actual, options, this);
  }

  read(uri: string): Uint8Array {
    this.noteRead(uri);
    return this.#readUntold(uri);
  }

  exists(uri: string): boolean {
    return this.#schemeFor(uri).exists?.(uri, this) ?? wouldWait(uri);
  }

  node(uri: string): Node {
    this.noteRead(uri);
    return this.#schemeFor(uri).node?.(uri, this) ?? unsupported(uri, 'used as a file object');
  }

  toFile(uri: string): string {
    return this.scheme(schemeOf(uri) ?? '')?.toFile?.(uri) ?? uri;
  }

  write(uri: string, options: WriteOptions = {}): Sink {
    return this.#schemeFor(uri).write?.(uri, options, this) ?? unsupported(uri, 'written');
  }

  noteRead(uri: string): void {
    for (let resolver: Resolver | undefined = this; resolver; resolver = resolver.#parent) {
      resolver.#options.onRead?.(uri);
    }
  }

  #readUntold(uri: string): Uint8Array {
    return this.#schemeFor(uri).read?.(uri, this) ?? wouldWait(uri);
  }

  /** `undefined` when the base follows the rules of URLs. */
  #joinPlain(path: string, base: string | undefined): string | undefined {
    if (base === undefined || isWindowsPath(path)) return undefined;
    const scheme = this.scheme(schemeOf(base) ?? '');
    if (!scheme?.join && !scheme?.hasPlainPaths) return undefined;
    return path === '' ? base : (scheme.join?.(path, base) ?? joinPlainPath(path, base));
  }

  #isLocal(uri: string): boolean {
    const name = schemeOf(uri) ?? '';
    const rest = uri.slice(name.length + 1);
    // A file URI with a host is a network share, and an archive is only as local as the URI inside its own.
    if (name === 'file' && /^\/\/(?!\/(?!\/)|localhost\/)/i.test(rest)) return false;
    return this.scheme(name)?.isLocal === true && (schemeOf(rest) === undefined || this.#isLocal(rest));
  }

  #schemeFor(uri: string): Scheme {
    const name = schemeOf(uri);
    const scheme = name === undefined ? undefined : this.scheme(name);
    if (scheme) return scheme;
    const message =
      name === undefined
        ? `"${uri}" is relative, and there is no location against which to resolve it.`
        : `Nothing handles the URI scheme "${name}:" of ${uri}.${didYouMean(name, this.#schemeNames())} ` +
          `If this is the name of a file, write "./${uri}".`;
    throw new ActiveTagsError('io:unknown-scheme', message);
  }

  #schemeNames(): string[] {
    return [...this.#schemes.keys(), ...(this.#parent ? this.#parent.#schemeNames() : [])];
  }
}

function wouldWait(uri: string): never {
  throw new ActiveTagsError(
    'io:would-wait',
    `${uri} cannot be read without waiting. Read it with xcl:parse or io:request, or map it to a file in an XML catalog.`,
  );
}

function unsupported(uri: string, action: string): never {
  throw new ActiveTagsError('io:unsupported', `${uri} cannot be ${action}: its scheme does not allow that.`);
}
