import type { Name } from './name.ts';
import type { Namespaces } from './namespaces.ts';

/** Namespace declarations are never attributes. */
export interface Attribute {
  readonly name: Name;
  readonly value: string;
}

/** One empty list for all the elements that have none. */
export const NO_ATTRIBUTES: readonly Attribute[] = [];

/** Where the event being handled starts. It moves on with the producer: read it, do not keep it. */
export interface Locator {
  /** The document, or the external entity being read. */
  readonly uri: string | undefined;
  readonly line: number;
  readonly column: number;
}

/** What a producer tells its handler before the first node. */
export interface DocumentInfo {
  readonly uri?: string | undefined;
  readonly locator?: Locator | undefined;
  /** What the document may cause to be loaded, besides the catalogs: `local` files, or `none` (the default). */
  readonly external?: 'none' | 'local' | undefined;
  /** `false` when each text event is a node of its own, even an empty one, as the lines of a text file are. */
  readonly mergeText?: boolean | undefined;
  /** True when several elements are to be expected at the top. */
  readonly isFragment?: boolean | undefined;
}

export interface UnparsedEntity {
  readonly uri: string;
  readonly publicId: string | undefined;
  readonly notation: string;
}

/** A document type declaration, with what XPath and XSLT need of its DTD. */
export interface Doctype {
  readonly name: string;
  readonly publicId: string | undefined;
  readonly systemId: string | undefined;
  /** As written, without its brackets. */
  readonly internalSubset: string | undefined;
  /** For an element's qualified name, the qualified names of its attributes of type ID. */
  readonly idAttributes: ReadonlyMap<string, readonly string[]>;
  readonly unparsedEntities: ReadonlyMap<string, UnparsedEntity>;
}

/**
 * The one event interface: parsers, trees, filters, literals and XSLT send these, and tree builders, filters,
 * validators and serializers take them. Names, attribute lists and namespaces never change, so they may be kept.
 */
export interface Handler {
  startDocument(info: DocumentInfo): void;
  doctype(doctype: Doctype): void;
  /** `namespaces` is all that is in scope, and binds each prefix that `name` and `attributes` use. */
  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void;
  endElement(name: Name): void;
  /** The parser sends the characters between two pieces of markup as one event, however the input was split. */
  text(value: string): void;
  cdata(value: string): void;
  /** Text that a serializer writes without escaping. */
  rawText(value: string): void;
  comment(value: string): void;
  processingInstruction(target: string, data: string): void;
  /** Not sent after an error. */
  endDocument(): void;
  /**
   * Backpressure. Events never wait; a producer that can wait calls this between batches of events and after
   * `endDocument`, and goes on when the promise, if there is one, is fulfilled.
   */
  drain(): PromiseLike<void> | undefined;
}
