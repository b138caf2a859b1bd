import {
  ActiveTagsError,
  createSerializer,
  type Handler,
  type OutputOptions,
  type Resolver,
  type OutputFormat as SerializerFormat,
  type Sink,
  type WriteOptions,
} from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import { after, bracket } from '../flow/combinators.ts';
import type { Awaitable } from '../flow/suspension.ts';
import { heldValues } from './convert.ts';
import { locationOf } from './location.ts';
import { isWritable, writableSink } from './writable.ts';

/** What is about to be written, for an output that must announce it, as an HTTP response does. */
export interface OutputFormat extends SerializerFormat {
  readonly mediaType: string | undefined;
}

export interface OutputDefinition {
  /** A URI, or a few words such as "standard output". */
  readonly label: string;
  readonly uri?: string;
  /** Called for each tag that writes. The sink of a stream stays usable after `close`. */
  open(options: WriteOptions): Sink;
  /** Called before the first byte of a serialized document. */
  announce?(format: OutputFormat): void;
}

/** Where a tag writes: a location or a stream. */
export class Output {
  readonly uri: string | undefined;
  readonly #definition: OutputDefinition;

  constructor(definition: OutputDefinition) {
    this.uri = definition.uri;
    this.#definition = definition;
  }

  /** Opens a sink for `body`, then completes the output, or gives it up if `body` does not reach its end. */
  write(body: (sink: Sink) => Awaitable<unknown>, options: WriteOptions = {}): Awaitable<unknown> {
    const sink = this.#definition.open(options);
    return bracket(
      () => after(body(sink), () => sink.close()),
      (failure) => failure && sink.abort(),
    );
  }

  /** Writes the document that `produce` sends. */
  serialize(options: OutputOptions, produce: (handler: Handler) => Awaitable<unknown>): Awaitable<unknown> {
    const announce = ({ method, encoding }: SerializerFormat): void =>
      this.#definition.announce?.({ method, encoding, mediaType: options.mediaType });
    return this.write((sink) => produce(createSerializer(sink, options, announce)));
  }

  toString(): string {
    return this.#definition.label;
  }
}

export function toOutput(value: Value, resolver: Resolver, base: string | undefined): Output {
  const held = heldValues(value);
  if (held.length > 1)
    throw new ActiveTagsError('core:argument', `One output is needed, but there are ${held.length}.`);
  const [target] = held;
  if (target instanceof Output) return target;
  if (isWritable(target)) return new Output({ label: 'an output stream', open: () => writableSink(target) });
  const uri = locationOf(target, resolver, base);
  return new Output({ label: uri, uri, open: (options) => resolver.write(uri, options) });
}
