// HTML §13.2.3, "The input byte stream".
import { ActiveTagsError } from '@active-tags/xml';

/** The name of the encoding that a label stands for in browsers, where `latin1` is Windows-1252. */
function encodingOf(label: string | undefined): string | undefined {
  try {
    return label ? new TextDecoder(label).encoding : undefined;
  } catch {
    return undefined;
  }
}

/** The encoding that nothing in the page can change. */
export function certainEncoding(
  bytes: Uint8Array,
  given: string | undefined,
  transport: string | undefined,
): string | undefined {
  if (given && !encodingOf(given)) {
    throw new ActiveTagsError('xml:encoding', `"${given}" is not the name of an encoding that HTML may be in.`);
  }
  const startsWith = (...start: number[]): boolean => start.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xef, 0xbb, 0xbf)) return 'utf-8';
  if (startsWith(0xff, 0xfe) || startsWith(0x3c, 0)) return 'utf-16le';
  if (startsWith(0xfe, 0xff) || startsWith(0, 0x3c)) return 'utf-16be';
  return encodingOf(given) ?? encodingOf(transport);
}

/** The encoding to use until a `meta` element names one. */
export function tentativeEncoding(bytes: Uint8Array): string {
  const declaration = /^<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)/.exec(
    decode(bytes.subarray(0, 1024), 'windows-1252'),
  );
  const declared = declaredEncoding(declaration?.[1]);
  if (declared) return declared;
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return 'utf-8';
  } catch {
    return 'windows-1252';
  }
}

/** The encoding that the attributes of a `meta` element name. */
export function metaEncoding(attribute: (name: string) => string | undefined): string | undefined {
  const isContentType = attribute('http-equiv')?.toLowerCase() === 'content-type';
  const inContent = isContentType ? /charset\s*=\s*["']?([^\s"';]+)/i.exec(attribute('content') ?? '') : undefined;
  return declaredEncoding(attribute('charset')) ?? declaredEncoding(inContent?.[1]);
}

/** A page whose declaration could be read as ASCII is not in UTF-16, whatever it says. */
function declaredEncoding(label: string | undefined): string | undefined {
  const encoding = encodingOf(label);
  return encoding?.startsWith('utf-16') ? 'utf-8' : encoding;
}

/** Bad bytes become U+FFFD, as in a browser. */
export function decode(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  // Without `stream`, Node 20 decodes Windows-1252 as ISO-8859-1.
  return encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
}
