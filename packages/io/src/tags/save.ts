import { arg, DocumentStream, defineTag, heldValues, type TagDefinition } from '@active-tags/core';
import { ActiveTagsError, createEncoder, createSerializer, type Sink, TreeNode } from '@active-tags/xml';
import { contentOf, pourAll } from '../content.ts';

/** Drops the byte-order mark that an encoder starts with, which belongs only at the start of a file. */
function continuing(sink: Sink, encoding: string): Sink {
  const encoder = createEncoder(encoding);
  let mark = encoder ? encoder.encode(' ').length - encoder.encode(' ').length : 0;
  return {
    write(chunk) {
      const skipped = Math.min(mark, chunk.length);
      mark -= skipped;
      sink.write(skipped > 0 ? chunk.slice(skipped) : chunk);
    },
    drain: () => sink.drain(),
    close: () => sink.close(),
    abort: () => sink.abort(),
  };
}

function encode(text: string, encoding: string): string | Uint8Array {
  const encoder = createEncoder(encoding);
  if (!encoder) throw new ActiveTagsError('xml:encoding', `The encoding "${encoding}" is unknown.`);
  return encoder.encode(text);
}

const isXml = (held: unknown): boolean => held instanceof TreeNode || held instanceof DocumentStream;

export const save: TagDefinition = defineTag({
  summary: 'Writes a file, whole or not at all, and creates the directories that it needs.',
  attributes: {
    content: arg.value(
      'Text; documents or elements, which are written as XML; or file objects or streams, whose bytes are copied.',
    ),
    uri: arg.output('Where to write.'),
    encoding: arg.string('The encoding of text and XML.').default('UTF-8'),
    append: arg.boolean('Adds to the end of the file.').default(false),
  },
  waits: true,
  run({ content: value, uri: output, encoding, append }, context) {
    const { resolver, signal } = context.run;
    const content = contentOf(value, context);
    const continuesFile = append && output.uri !== undefined && resolver.exists(output.uri);
    return output.write(
      (sink) => {
        const encoded = continuesFile ? continuing(sink, encoding) : sink;
        if (typeof content === 'string') {
          encoded.write(encode(content, encoding));
          return sink.drain();
        }
        if (isXml(heldValues(value)[0]) || content.node) {
          return content.send(createSerializer(encoded, { encoding, omitXmlDeclaration: append }));
        }
        return pourAll(content, sink, signal);
      },
      { append },
    );
  },
});
