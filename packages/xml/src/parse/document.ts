import { AttributeDefaults } from '../dtd/defaults.ts';
import { readDoctype } from '../dtd/doctype.ts';
import { Entities } from '../dtd/entities.ts';
import { Loader } from '../dtd/loader.ts';
import { Validator } from '../dtd/validator.ts';
import type { ActiveTagsError } from '../model/error.ts';
import type { Handler } from '../model/events.ts';
import { normalizeLineEnds } from './characters.ts';
import { Content } from './content.ts';
import { FastTokenizer } from './fast-tokenizer.ts';
import type { ParseOptions } from './options.ts';
import { invalid, malformed, Position, Source } from './position.ts';
import type { DtdTokens, Tokenizer } from './tokenizer.ts';

/** Reads one document, from text to events. It joins the tokenizer, the DTD and the content. */
export class DocumentReader implements DtdTokens {
  readonly #handler: Handler;
  readonly #options: ParseOptions;
  readonly #source: Source;
  readonly #content: Content;
  readonly #tokenizer: Tokenizer;
  readonly #loader: Loader;
  readonly #entities: Entities;
  /** One for each depth of entities, used again and again. */
  readonly #entityTokenizers: Tokenizer[] = [];
  #hasStarted = false;
  #hasForeseenChunk = false;
  #endedInReturn = false;

  constructor(handler: Handler, options: ParseOptions) {
    this.#handler = handler;
    this.#options = options;
    this.#source = new Source(options.uri);
    const position = new Position(this.#source);
    this.#content = new Content(handler, position, options);
    this.#tokenizer = new FastTokenizer(this.#content, this);
    this.#loader = new Loader(options, () => this.#tokenizer.chunkPosition + this.#tokenizer.i);
    this.#entities = new Entities(this.#loader, (error) => this.#reportInvalid(error));
    if (options.validate) this.#content.validator = new Validator(position, (error) => this.#reportInvalid(error));
  }

  /** Gives back the text as it was read, with its line ends normalised. */
  write(text: string): string {
    // Not in the constructor: if the handler fails, the caller is by now in the loop that releases the input.
    if (!this.#hasStarted) {
      this.#hasStarted = true;
      const { uri, external } = this.#options;
      this.#handler.startDocument({
        uri,
        locator: this.#content.position,
        external,
        isFragment: this.#content.isFragment,
      });
    }
    if (text === '') return '';
    const chunk = normalizeLineEnds(this.#endedInReturn && text.startsWith('\n') ? text.slice(1) : text);
    this.#endedInReturn = text.endsWith('\r');
    this.#hasForeseenChunk = false;
    this.#source.add(chunk);
    this.#tokenizer.feed(chunk);
    return chunk;
  }

  /** An error at the end of what was written. */
  error(message: string): ActiveTagsError {
    return malformed(message, this.#tokenizer.here());
  }

  end(): void {
    const content = this.#content;
    this.#tokenizer.checkEnd();
    if (this.#tokenizer.text !== '') content.text(this.#tokenizer.text);
    if (!content.hasElement && !content.isFragment) {
      throw this.error(this.#tokenizer.here().offset === 0 ? 'The input is empty.' : 'The input has no root element.');
    }
    content.validator?.endDocument();
    this.#handler.endDocument();
  }

  declaration(version: string, isStandalone: boolean): void {
    this.#loader.version = version;
    this.#entities.isStandalone = isStandalone;
  }

  doctype(text: string): void {
    const content = this.#content;
    const entities = this.#entities;
    const doctype = readDoctype(text, content.position.after('<!DOCTYPE'), entities, this.#loader);
    const { dtd, isStandalone } = entities;
    entities.isInContent = true;
    content.names.dtd = dtd;
    const report = (message: string) => this.#reportInvalid(invalid(message, content.position));
    const onDependence = this.#options.validate && isStandalone ? report : undefined;
    content.defaults = new AttributeDefaults(content.names, this.#loader, content.position, onDependence);
    content.validator?.useDtd(dtd, doctype.name, isStandalone);
    this.#handler.doctype(doctype);
  }

  entityInAttribute(name: string, at: Position): string {
    return this.#entities.inAttribute(name, at);
  }

  entityInContent(name: string, at: Position, pending: string): string {
    const entities = this.#entities;
    this.#content.validator?.markup('an entity reference');
    const entity = entities.find(name, at);
    if (entity === undefined) return pending;
    const { depth } = entities;
    entities.enter(entity, at);
    if (depth === 0 && !this.#hasForeseenChunk && this.#loader.isAmplifying) {
      this.#hasForeseenChunk = true;
      entities.foresee(this.#tokenizer.chunk.slice(this.#tokenizer.i), this.#tokenizer.here());
    }
    let text = pending + entity.value;
    if (!entity.isPlain) {
      const external = entity.id && this.#loader.load(entity.id, at);
      this.#entityTokenizers[depth] ??= new FastTokenizer(this.#content, this);
      const tokenizer = this.#entityTokenizers[depth];
      text = tokenizer.readEntity(name, external?.text ?? entity.value, external?.start ?? at, !external, pending);
    }
    entities.leave();
    return text;
  }

  #reportInvalid(error: ActiveTagsError): void {
    if (!this.#options.onInvalid) throw error;
    this.#options.onInvalid(error);
  }
}
