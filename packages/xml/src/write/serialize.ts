import { createEncoder, type Encoder } from '../encoding/encoder.ts';
import { ActiveTagsError } from '../model/error.ts';
import type { Handler } from '../model/events.ts';
import type { Node } from '../model/node.ts';
import type { Sink } from '../model/resource.ts';
import { didYouMean } from '../model/suggest.ts';
import { CanonicalSerializer } from './canonical.ts';
import { HtmlSerializer } from './html.ts';
import { MethodChooser } from './method-chooser.ts';
import type { OutputFormat, OutputMethod, OutputOptions } from './options.ts';
import { Output } from './output.ts';
import { sendDocument } from './send.ts';
import { createTextSerializer } from './text.ts';
import { hasXhtmlDoctype, XhtmlSerializer } from './xhtml.ts';
import { XmlSerializer } from './xml.ts';

function encoderFor({ method, encoding }: OutputOptions): Encoder {
  const encoder = createEncoder((method !== 'canonical' && encoding) || 'UTF-8');
  if (encoder !== undefined) return encoder;
  const hint = didYouMean(encoding ?? '', ['UTF-8', 'UTF-16', 'ISO-8859-1', 'US-ASCII', 'windows-1252', 'Shift_JIS']);
  throw new ActiveTagsError('xml:encoding', `The output encoding "${encoding}" is unknown.${hint || ' Try "UTF-8".'}`);
}

function serializerOf(method: OutputMethod, output: Output, options: OutputOptions): Handler {
  switch (method) {
    case 'xml':
      return hasXhtmlDoctype(options) ? new XhtmlSerializer(output, options) : new XmlSerializer(output, options);
    case 'html':
      return new HtmlSerializer(output, options);
    case 'text':
      return createTextSerializer(output);
    case 'canonical':
      return new CanonicalSerializer(output);
    default:
      throw new ActiveTagsError(
        'xml:unknown-method',
        `There is no output method "${method}". Use xml, html, text or canonical.`,
      );
  }
}

function serializeTo(output: Output, options: OutputOptions, onStart?: (format: OutputFormat) => void): Handler {
  const create = (method: OutputMethod) => {
    const serializer = serializerOf(method, output, options);
    onStart?.({ method, encoding: output.encoder.name });
    return serializer;
  };
  return options.method === 'auto' ? new MethodChooser(create) : create(options.method ?? 'xml');
}

/**
 * A handler that writes its events to `sink` in chunks, the last at `endDocument`. It never closes the sink.
 * `onStart` is called once, as soon as the method is known, and before the first write.
 */
export function createSerializer(
  sink: Pick<Sink, 'write' | 'drain'>,
  options: OutputOptions = {},
  onStart?: (format: OutputFormat) => void,
): Handler {
  return serializeTo(new Output(sink, encoderFor(options)), options, onStart);
}

/**
 * A node as text. Only a document has an XML declaration and a last line feed. With an `encoding`, the string
 * holds only characters that can be written in it.
 */
export function serialize(node: Node, options: OutputOptions = {}): string {
  const encoder = encoderFor(options);
  const encode = (chunk: string) => {
    // For its error alone.
    if (!encoder.isUnicode) encoder.encode(chunk);
    return chunk;
  };
  let text = '';
  const write = (chunk: string | Uint8Array) => {
    text += chunk;
  };
  const output = new Output({ write, drain: () => undefined }, { ...encoder, encode }, Number.POSITIVE_INFINITY);
  const isDocument = node.kind === 'document';
  sendDocument(
    node,
    serializeTo(output, { ...options, omitXmlDeclaration: options.omitXmlDeclaration ?? !isDocument }),
  );
  const isMarkup = options.method !== 'text' && ['element', 'comment', 'instruction'].includes(node.kind);
  return isMarkup && text.endsWith('\n') ? text.slice(0, -1) : text;
}
