import { createInputDecoder } from '../encoding/input-decoder.ts';
import { ActiveTagsError } from '../model/error.ts';
import { normalizeLineEnds } from '../parse/characters.ts';
import type { ParseOptions } from '../parse/options.ts';
import { type Located, malformed, Position, pastLimit, Source } from '../parse/position.ts';
import { forbiddenCharacter } from '../parse/syntax-errors.ts';
import type { ExternalId } from '../resolve/resolver.ts';
import { findForbiddenCharacter } from '../write/characters.ts';

export interface ExternalText {
  /** Without its text declaration. */
  readonly text: string;
  readonly start: Position;
}

export interface LoadedFile {
  readonly uri: string;
  readonly bytes: Uint8Array;
}

/** XML 1.0 §4.3.1. */
const TEXT_DECLARATION =
  /^<\?xml(?:[ \t\n]+version[ \t\n]*=[ \t\n]*(["'])(1\.\d+)\1)?[ \t\n]+encoding[ \t\n]*=[ \t\n]*(["'])[A-Za-z][\w.-]*\3[ \t\n]*\?>/;

/** An entity longer than this is read again at each reference, so that a book's chapters are not all held at once. */
const LONGEST_KEPT = 64 * 1024;

/** Loads the external entities of one document, and keeps account of how much its entities add to it. */
export class Loader {
  readonly options: ParseOptions;
  /** The document's XML version. */
  version = '1.0';
  #journal: LoadedFile[] | undefined = undefined;
  readonly #documentOffset: () => number;
  readonly #kept = new Map<ExternalId, ExternalText>();
  readonly #seen = new Set<string>();
  #externalLength = 0;
  #added = 0;

  constructor(options: ParseOptions, documentOffset: () => number) {
    this.options = options;
    this.#documentOffset = documentOffset;
  }

  /** Counts characters that are about to be added to the document. */
  charge(length: number, at: Located): void {
    this.#added += length;
    this.checkRoom(0, 0, at);
  }

  /** Whether more has been added than was read. */
  get isAmplifying(): boolean {
    return this.#added > this.#documentOffset() + this.#externalLength;
  }

  /** Fails if the limits would be passed once this much more is added, and this much more is read. */
  checkRoom(added: number, read: number, at: Located): void {
    const most = this.options.limits?.maxEntityExpansion ?? 8_000_000;
    if (this.#added + added <= most) return;
    const ratio = this.options.limits?.maxEntityRatio ?? 100;
    if (this.#added + added <= ratio * (this.#documentOffset() + this.#externalLength + read)) return;
    throw pastLimit(
      `The entities and defaults expand to more than ${most} characters and more than ${ratio} times the input. ` +
        'If that is meant, raise the limit maxEntityExpansion or maxEntityRatio.',
      at,
    );
  }

  /** Counts a file as input. False when it was counted before. */
  credit({ uri, bytes }: LoadedFile): boolean {
    if (this.#seen.has(uri)) return false;
    this.#seen.add(uri);
    this.#externalLength += bytes.length;
    return true;
  }

  filesReadBy(action: () => void): LoadedFile[] {
    const files: LoadedFile[] = [];
    this.#kept.clear();
    this.#journal = files;
    action();
    this.#journal = undefined;
    return files;
  }

  resolve(id: ExternalId, at: Located): string {
    const { resolver, external = 'none' } = this.options;
    if (resolver) return placing(at, () => resolver.resolveExternal(id, external));
    const message = `"${id.systemId}" was not loaded: the parser needs a resolver to load what is external.`;
    throw new ActiveTagsError('xml:external', message, { input: at.place() });
  }

  load(id: ExternalId, at: Located): ExternalText {
    let loaded = this.#kept.get(id);
    let isNew = false;
    if (loaded === undefined) {
      const uri = this.resolve(id, at);
      const file = { uri, bytes: placing(at, () => this.options.resolver?.read(uri) as Uint8Array) };
      this.#journal?.push(file);
      isNew = this.credit(file);
      loaded = this.#decode(file);
      if (loaded.text.length <= LONGEST_KEPT) this.#kept.set(id, loaded);
    }
    if (!isNew) this.charge(loaded.text.length, at);
    return loaded;
  }

  #decode({ uri, bytes }: LoadedFile): ExternalText {
    const decoded = createInputDecoder({ isXml: true })(bytes, true);
    const text = normalizeLineEnds(decoded.text);
    const start = new Position(new Source(uri));
    start.source.add(text);
    const forbidden = findForbiddenCharacter(text);
    if (forbidden !== -1) {
      throw malformed(forbiddenCharacter(text.charCodeAt(forbidden)), start.after(text.slice(0, forbidden)));
    }
    if (decoded.fault) throw malformed(decoded.fault, start.after(text));
    if (!/^<\?xml[ \t\n?]/.test(text)) return { text, start };

    const declaration = TEXT_DECLARATION.exec(text);
    if (!declaration) {
      const form = '<?xml version="1.0" encoding="UTF-8"?>: the encoding is required, and "standalone" is not allowed';
      throw malformed(`The declaration of an external entity or DTD has the form ${form}.`, start);
    }
    if (declaration[2] === '1.1' && this.version === '1.0') {
      throw malformed('An XML 1.0 document cannot use this XML 1.1 entity.', start);
    }
    return { text: text.slice(declaration[0].length), start: start.after(declaration[0]) };
  }
}

/** Gives the resolver's errors the place of the reference. */
function placing<Result>(at: Located, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof ActiveTagsError) error.input ??= at.place();
    throw error;
  }
}
