import { ActiveTagsError, type Awaitable, after, type Output } from '@active-tags/core';
import { ContentWriter, didYouMean, type Handler, type Name, type OutputOptions } from '@active-tags/xml';

export const MAIN = '#main';

/** An `xcl:channel` that was run. */
export interface Channel {
  readonly name: string;
  /** Absent when a guard such as `xcl:if` turned it off. */
  readonly output?: Output;
  readonly root?: Name | undefined;
  readonly options?: OutputOptions;
}

export function createWriter(handler: Handler): ContentWriter {
  return new ContentWriter(handler, { attributesAfterWhitespace: true });
}

export function unknownChannel(name: string, known: Iterable<string>): string {
  const advice = didYouMean(name, known) || ' Declare it with xcl:channel.';
  return `This filter has no channel "${name}".${advice}`;
}

/** The outputs of one run of a filter. */
export class Channels {
  /** Known once the input has started. */
  main!: ContentWriter;
  /** All that the filter may be writing to, with the documents that rules build around their children. */
  readonly #writers = new Set<ContentWriter>();
  readonly #byName = new Map<string, ContentWriter>();
  readonly #outletTo: (handler: Handler) => Handler;

  constructor(outletTo: (handler: Handler) => Handler) {
    this.#outletTo = outletTo;
  }

  setMain(main: ContentWriter): void {
    this.main = main;
    this.#writers.add(main);
    this.#byName.set(MAIN, main);
  }

  /** Opens the channels for `body`. They are completed after it, or given up if it fails. */
  open([channel, ...others]: readonly Channel[], body: () => Awaitable<unknown>): Awaitable<unknown> {
    if (!channel) return body();
    const write = (handler: Handler): Awaitable<unknown> => {
      const writer = createWriter(this.#outletTo(handler));
      this.#byName.set(channel.name, writer);
      this.#writers.add(writer);
      handler.startDocument({});
      if (channel.root) writer.startElement(channel.root);
      return after(this.open(others, body), () => {
        writer.closeTo(0);
        handler.endDocument();
        return handler.drain();
      });
    };
    return channel.output ? channel.output.serialize(channel.options ?? {}, write) : write(fanOut([]));
  }

  /** One writer for the channels of these names. */
  writerFor(names: readonly string[]): ContentWriter {
    const writers = names.map((name) => {
      const writer = this.#byName.get(name);
      if (writer) return writer;
      throw new ActiveTagsError('xcl:unknown-channel', unknownChannel(name, this.#byName.keys()));
    });
    return writers.length === 1 ? (writers[0] as ContentWriter) : createWriter(fanOut(writers));
  }

  /** Makes `drain` wait for one more writer. False if it does already. */
  watch(writer: ContentWriter): boolean {
    return this.#writers.size < this.#writers.add(writer).size;
  }

  unwatch(writer: ContentWriter): void {
    this.#writers.delete(writer);
  }

  drain(): PromiseLike<void> | undefined {
    return drainAll(this.#writers);
  }
}

function drainAll(writers: Iterable<ContentWriter>): PromiseLike<void> | undefined {
  const pauses = [...writers].flatMap((writer) => writer.drain() ?? []);
  return pauses.length > 0 ? Promise.all(pauses).then(() => {}) : undefined;
}

/** Adds what it is sent to each of the writers. */
function fanOut(writers: readonly ContentWriter[]): Handler {
  const toAll = (write: (writer: ContentWriter) => unknown): void => {
    for (const writer of writers) write(writer);
  };
  return {
    startDocument() {},
    doctype: (doctype) => toAll((writer) => writer.depth === 0 && writer.handler.doctype(doctype)),
    startElement: (name, attributes, namespaces) =>
      toAll((writer) => writer.startElement(name, namespaces, attributes)),
    endElement: () => toAll((writer) => writer.endElement()),
    text: (value) => toAll((writer) => writer.text(value)),
    cdata: (value) => toAll((writer) => writer.cdata(value)),
    rawText: (value) => toAll((writer) => writer.rawText(value)),
    comment: (value) => toAll((writer) => writer.comment(value)),
    processingInstruction: (target, data) => toAll((writer) => writer.processingInstruction(target, data)),
    endDocument() {},
    drain: () => drainAll(writers),
  };
}
