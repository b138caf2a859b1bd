import { arg, DocumentStream, defineTag, heldValues, type TagDefinition } from '@active-tags/core';
import { ActiveTagsError, createEncoder, createSerializer } from '@active-tags/xml';
import { contentOf, pour } from '../content.ts';

function encode(text: string, encoding: string, continuesFile: boolean): string | Uint8Array {
  const encoder = createEncoder(encoding);
  if (!encoder) throw new ActiveTagsError('xml:encoding', `The encoding "${encoding}" is unknown.`);
  // The first bytes of an encoder may be a byte-order mark, which belongs only at the start of a file.
  if (continuesFile) encoder.encode(' ');
  return encoder.encode(text);
}

export const save: TagDefinition = defineTag({
  summary: 'Writes a file, whole or not at all, and creates the directories that it needs.',
  attributes: {
    content: arg.value(
      'Text; a document or element, which is written as XML; or a file object or stream, whose bytes are copied.',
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
        if (typeof content === 'string') {
          sink.write(encode(content, encoding, continuesFile));
          return sink.drain();
        }
        if (content.node || heldValues(value)[0] instanceof DocumentStream) {
          return content.send(createSerializer(sink, { encoding, omitXmlDeclaration: append }));
        }
        return content.open().then((input) => pour(input, sink, signal));
      },
      { append },
    );
  },
});
