import { type Context, DocumentStream, heldValues, InputStream, type Source } from '@active-tags/core';
import { type Input, type Sink, TreeNode } from '@active-tags/xml';
import { asString, type Value } from '@active-tags/xpath';

/** What is to be saved or sent: XML, a file or a stream as a source, and anything else as its text. */
export function contentOf(value: Value, context: Context): Source | string {
  const [held] = heldValues(value);
  const isSource = [TreeNode, URL, InputStream, DocumentStream, Uint8Array].some((type) => held instanceof type);
  return isSource ? context.source(value) : asString(value);
}

export async function readAll({ chunks }: Input): Promise<Uint8Array<ArrayBuffer>> {
  const copies: Uint8Array[] = [];
  for await (const chunk of chunks) copies.push(Buffer.from(chunk));
  return Buffer.concat(copies);
}

export async function pour({ chunks }: Input, sink: Sink, signal: AbortSignal | undefined): Promise<void> {
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    sink.write(Buffer.from(chunk));
    await sink.drain();
  }
}

/** Pours the parts of a source one after the other. */
export async function pourAll(source: Source, sink: Sink, signal: AbortSignal | undefined): Promise<void> {
  for await (const input of source.inputs()) await pour(input, sink, signal);
}
