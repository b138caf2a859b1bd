import {
  ActiveTagsError,
  createTextDecoder,
  type DocumentInfo,
  type Handler,
  type Input,
  type Locator,
  type Node,
  type ParseOptions,
  parseEventsAsync,
  Relay,
  sendDocument,
  serialize,
  TreeBuilder,
  TreeNode,
} from '@active-tags/xml';
import { isNodeSet, type Value } from '@active-tags/xpath';
import { after, each } from '../flow/combinators.ts';
import type { Awaitable } from '../flow/suspension.ts';
import { heldValues } from './convert.ts';
import { isNode, isScalar } from './javascript.ts';
import { locationOf } from './location.ts';
import { DocumentStream, InputStream } from './streams.ts';

/** A URI, bytes, events or a tree. */
type Part = string | InputStream | DocumentStream | Node;
type Reading = Required<Pick<ParseOptions, 'resolver'>> & Pick<ParseOptions, 'limits' | 'signal'>;

/** What a tag reads: one or several locations, streams or nodes, which it can take as bytes, events or a tree. */
export class Source {
  readonly #parts: readonly Part[];
  readonly #base: string | undefined;
  readonly #reading: Reading;

  constructor(value: Value, base: string | undefined, reading: Reading) {
    const values = isNodeSet(value) ? value.map((node) => [node]) : [value];
    this.#parts = values.flatMap((one) => partsOf(one).map((held) => toPart(held, one, base, reading)));
    this.#base = base;
    this.#reading = reading;
    if (this.#parts.length === 0) {
      throw new ActiveTagsError('core:argument', 'The source is empty: a property is unset, or a path found nothing.');
    }
  }

  /** The URI, when the source is one location. */
  get uri(): string | undefined {
    const [first, second] = this.#parts;
    return typeof first === 'string' && !second ? first : undefined;
  }

  /** The node, when the source is one document or element. */
  get node(): Node | undefined {
    const [first, second] = this.#parts;
    return isNode(first) && !second ? first : undefined;
  }

  /** True when no part is a tree or a stream of events, which would have to be serialized to give bytes. */
  get isBytes(): boolean {
    return this.#parts.every((part) => typeof part === 'string' || part instanceof InputStream);
  }

  /** The bytes of its one part. A tree is serialized. */
  async open(): Promise<Input> {
    const { length } = this.#parts;
    if (length > 1) throw new ActiveTagsError('core:argument', `One source is needed here, but there are ${length}.`);
    return this.#open(this.#parts[0] as Part);
  }

  /** The bytes of each part, opened in turn. */
  async *inputs(): AsyncIterable<Input> {
    for (const part of this.#parts) yield this.#open(part);
  }

  /** The text of its one part. The encoding is that of a byte order mark, else the one given or known, else UTF-8. */
  async text(encoding?: string): Promise<string> {
    const input = await this.open();
    const decoder = createTextDecoder({ encoding: encoding ?? input.encoding, uri: input.uri });
    let text = '';
    for await (const chunk of input.chunks) text += decoder.write(chunk);
    return text + decoder.end();
  }

  /** Sends the events of a whole document. Several parts are read as one fragment. */
  send(handler: Handler, options: ParseOptions = {}): Awaitable<unknown> {
    if (this.#parts.length === 1) return this.#send(this.#parts[0] as Part, handler, options);
    const joiner = new Joiner(handler);
    handler.startDocument({ locator: joiner, isFragment: true });
    return after(
      each(this.#parts, (part) => this.#send(part, joiner, options)),
      () => {
        handler.endDocument();
        return handler.drain();
      },
    );
  }

  /** Its node, or else a new tree. */
  tree(options: ParseOptions = {}, builder?: TreeBuilder): Awaitable<Node> {
    const { node } = this;
    if (node) return node;
    const handler = builder ?? new TreeBuilder();
    return after(this.send(handler, options), () => handler.document);
  }

  #send(part: Part, handler: Handler, options: ParseOptions): Awaitable<unknown> {
    if (part instanceof DocumentStream) return part.send(handler);
    if (isNode(part) && !options.validate) return sendDocument(part, handler);
    return this.#open(part).then((input) => parseEventsAsync(input, handler, { ...this.#reading, ...options }));
  }

  async #open(part: Part): Promise<Input> {
    if (typeof part === 'string') {
      const { resolver, signal } = this.#reading;
      // A scheme that is loaded only now has not yet had its say in the location.
      await resolver.loadScheme(part);
      return resolver.open(resolver.locate(part, this.#base), { signal });
    }
    if (part instanceof InputStream) return part.open();
    const builder = new TreeBuilder();
    if (part instanceof DocumentStream) await part.send(builder);
    const node = isNode(part) ? part : builder.document;
    const { uri, external } = node as DocumentInfo;
    const chunks = [new TextEncoder().encode(serialize(node))];
    return { uri, isLocal: external === 'local', mediaType: 'application/xml', chunks };
  }
}

/** An XML element is read as XML, even when a schema has given it a typed value. */
function partsOf(value: Value): unknown[] {
  const node = isNodeSet(value) ? value[0] : undefined;
  return node instanceof TreeNode && node.kind === 'element' ? [node] : heldValues(value);
}

function toPart(held: unknown, holder: Value, base: string | undefined, { resolver }: Reading): Part {
  if (held instanceof InputStream || held instanceof DocumentStream || isNode(held)) return held;
  if (held instanceof Uint8Array) return new InputStream('bytes', () => ({ chunks: [held] }));
  if (typeof held === 'object' && held !== null && Symbol.asyncIterator in held) {
    return new InputStream('an input stream', () => ({ chunks: held as AsyncIterable<Uint8Array> }));
  }
  // An object with parts, such as JSON, is read as the elements it shows.
  if (!isScalar(held) && isNodeSet(holder)) return holder[0] as Node;
  return locationOf(held, resolver, base);
}

/** Passes on the content of several documents, and the position in whichever is being read. */
class Joiner extends Relay implements Locator {
  #info: DocumentInfo = {};

  get uri(): string | undefined {
    return this.#info.locator?.uri ?? this.#info.uri;
  }

  get line(): number {
    return this.#info.locator?.line ?? 0;
  }

  get column(): number {
    return this.#info.locator?.column ?? 0;
  }

  override startDocument(info: DocumentInfo): void {
    this.#info = info;
  }

  override doctype(): void {}

  override endDocument(): void {}
}
