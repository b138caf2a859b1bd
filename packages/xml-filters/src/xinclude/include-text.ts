// XInclude §4.3.
import { ActiveTagsError, createEncoder, findForbiddenCharacter, type Handler, type Input } from '@active-tags/xml';
import { readText } from '../text/read-text.ts';

/** Sends an input as text. `onRead` is told the size of each piece before it is sent. */
export async function includeText(
  input: Input,
  encoding: string | undefined,
  handler: Handler,
  onRead: (size: number) => void,
  signal: AbortSignal | undefined,
): Promise<void> {
  const isXml = encoding === undefined && /[/+]xml\b|\.xml$/i.test(input.mediaType ?? input.uri ?? '');
  let line = 1;
  for await (const text of readText(keepingMark(input, encoding), { encoding, isXml }, signal)) {
    const forbidden = findForbiddenCharacter(text);
    line += (forbidden === -1 ? text : text.slice(0, forbidden)).split('\n').length - 1;
    if (forbidden !== -1) {
      const code = text.charCodeAt(forbidden).toString(16).toUpperCase().padStart(4, '0');
      const message = `XML cannot hold the character U+${code}, so this text cannot be included.`;
      throw new ActiveTagsError('xml:invalid-character', message, { input: { uri: input.uri, line } });
    }
    onRead(text.length);
    if (text !== '') handler.text(text);
    await handler.drain();
  }
}

/** In an encoding that names its byte order, a first U+FEFF is text. The decoder drops one, so it is given one more. */
function keepingMark(input: Input, encoding = ''): Input {
  const mark = /^utf-?(16|32)[lb]e$/i.test(encoding) ? createEncoder(encoding)?.encode('\uFEFF') : undefined;
  if (!(mark instanceof Uint8Array)) return input;
  async function* chunks(): AsyncIterable<Uint8Array> {
    yield mark as Uint8Array;
    yield* input.chunks;
  }
  return { ...input, chunks: chunks() };
}
