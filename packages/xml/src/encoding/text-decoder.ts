import { ActiveTagsError } from '../model/error.ts';
import { NO_BYTES } from './bytes.ts';
import { createInputDecoder } from './input-decoder.ts';

/** What is known of some bytes before they are decoded. */
export interface DecodeOptions {
  /** For text without a byte-order mark. The default is UTF-8. */
  readonly encoding?: string | undefined;
  /** The text is XML, so its first bytes and its declaration tell the encoding. */
  readonly isXml?: boolean | undefined;
  /** For errors. */
  readonly uri?: string | undefined;
}

/** Decodes bytes that come in chunks, which may end inside a character. */
export interface StreamDecoder {
  write(bytes: Uint8Array): string;
  end(): string;
}

/** Decodes plain text. Bytes that do not fit the encoding are an error, `xml:encoding`. */
export function createTextDecoder({ encoding, uri, isXml = false }: DecodeOptions = {}): StreamDecoder {
  const decode = createInputDecoder({ encoding, isXml });
  let line = 1;
  let column = 1;

  function next(bytes: Uint8Array, isLast: boolean): string {
    const { text, fault } = decode(bytes, isLast);
    let lineStart = 0;
    for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', lineStart)) {
      lineStart = end + 1;
      line++;
    }
    column = (lineStart > 0 ? 1 : column) + text.length - lineStart;
    if (fault) throw new ActiveTagsError('xml:encoding', fault, { input: { uri, line, column } });
    return text;
  }

  return { write: (bytes) => next(bytes, false), end: () => next(NO_BYTES, true) };
}

/** Decodes all the bytes of a text at once. */
export function decodeText(bytes: Uint8Array, options?: DecodeOptions): string {
  const decoder = createTextDecoder(options);
  return decoder.write(bytes) + decoder.end();
}
