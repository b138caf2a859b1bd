// Query and form fields, as objects.
import { isUtf8 } from 'node:buffer';
import { ActiveTagsError, InputStream, type ObjectShape } from '@active-tags/core';
import { decodeText, findForbiddenCharacter } from '@active-tags/xml';

/** What the URIs of a body, an upload and a field start with. An error that has its place there is the client's. */
export const REQUEST_URI = 'request:///';

const MAX_FIELDS = 10_000;
const NEEDS_DECODING = /[%\x80-\xFF]/;

export function checkFieldCount(count: number): void {
  if (count > MAX_FIELDS) throw new ActiveTagsError('web:too-large', `A form may have ${MAX_FIELDS} fields at most.`);
}

/** The fields of a query or form, given with one character for each byte. */
export function parseFields(encoded: string, encoding: string | undefined): ObjectShape[] {
  const fields: ObjectShape[] = [];
  for (let start = 0, end = 0; start < encoded.length; start = end + 1) {
    end = encoded.indexOf('&', start);
    if (end === -1) end = encoded.length;
    if (end === start) continue;
    const pair = encoded.slice(start, end);
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const name = unescapeBytes(pair.slice(0, equals));
    checkFieldCount(fields.push(textField(name.toString(), unescapeBytes(pair.slice(equals + 1)), encoding)));
  }
  return fields;
}

/** ASCII stays a string. A percent sign that starts no escape is itself, as in browsers. */
function unescapeBytes(text: string): string | Buffer {
  if (!NEEDS_DECODING.test(text)) return text.includes('+') ? text.replaceAll('+', ' ') : text;
  const bytes = Buffer.from(text, 'latin1');
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const hex = text[index] === '%' ? text.slice(index + 1, index + 3) : '';
    if (hex !== '' && /^[0-9a-f]{2}$/i.test(hex)) {
      bytes[length++] = Number.parseInt(hex, 16);
      index += 2;
    } else bytes[length++] = text[index] === '+' ? 0x20 : text.charCodeAt(index);
  }
  return bytes.subarray(0, length);
}

export function textField(name: string, content: string | Buffer, encoding: string | undefined): ObjectShape {
  const text = typeof content === 'string' ? content : decode(content, encoding);
  if (text === undefined)
    return unreadable(name, `is not ${encoding ?? 'UTF-8'} text. A form needs accept-charset="UTF-8"`);
  // A client can send text where an upload is expected. Held as a stream, it is never taken for a location.
  const open = () => ({ uri: uriOfField(name), encoding: 'UTF-8', chunks: [Buffer.from(text)] });
  return clientText(name, text, text && new InputStream(text, open));
}

function decode(bytes: Buffer, encoding = 'utf-8'): string | undefined {
  // A field is no file: a byte-order mark at its start is part of its text.
  if (/^utf-?8$/i.test(encoding)) return isUtf8(bytes) ? bytes.toString() : undefined;
  try {
    return decodeText(bytes, { encoding });
  } catch {
    return undefined;
  }
}

export function uriOfField(name: string): string {
  return `${REQUEST_URI}fields/${encodeURIComponent(Buffer.from(name).toString())}`;
}

/** Text that may hold anything. */
export function clientText(name: ObjectShape['name'], text: string, value: unknown = text): ObjectShape {
  return findForbiddenCharacter(text) === -1 ? { name, value } : unreadable(name, 'holds a control character');
}

/** Only a sheet that reads it fails. */
function unreadable(name: ObjectShape['name'], why: string): ObjectShape {
  const fail = (): never => {
    const shown = JSON.stringify(typeof name === 'object' ? name.qualified : name);
    throw new ActiveTagsError('web:bad-request', `The value of ${shown} ${why}.`);
  };
  return {
    name,
    text: fail,
    get value() {
      return fail();
    },
  };
}
