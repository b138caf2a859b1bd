import type { Input } from '../model/resource.ts';
import { TreeBuilder } from '../tree/builder.ts';
import type { TreeDocument } from '../tree/tree-node.ts';
import { read, readAsync } from './events.ts';
import type { ParseOptions } from './options.ts';

/** Reads a document into a tree. */
export function parse(source: string | Uint8Array, options: ParseOptions = {}): TreeDocument {
  const builder = new TreeBuilder();
  read(source, builder, options, sourceKeeper(builder.document, options));
  return builder.document;
}

/** Reads a stream into a tree. */
export async function parseAsync(
  source: Input | AsyncIterable<Uint8Array>,
  options: ParseOptions = {},
): Promise<TreeDocument> {
  const builder = new TreeBuilder();
  await readAsync(source, builder, options, sourceKeeper(builder.document, options));
  return builder.document;
}

function sourceKeeper(document: TreeDocument, { keepSource }: ParseOptions): ((text: string) => void) | undefined {
  if (!keepSource) return undefined;
  return (text) => {
    document.sourceText = (document.sourceText ?? '') + text;
  };
}
