import { hex, joinBytes, NO_BYTES, stringFromCodes } from './bytes.ts';
import { type Charset, UNASSIGNED } from './charset.ts';

export interface Decoded {
  /** All of the chunk, or what precedes the fault. */
  readonly text: string;
  /** What is wrong, as the start of a sentence. */
  readonly fault?: string | undefined;
}

/** Decodes the next chunk of one input. A character may be split across chunks. */
export type Decode = (bytes: Uint8Array, isLast: boolean) => Decoded;

const CUT_SHORT = 'The input ends in the middle of a character, so it is not valid';
const BAD_BYTES = 'The bytes here are not valid';
const badByte = (byte: number): string => `The byte 0x${hex(byte, 2)} is not valid`;

export function createDecode(charset: Charset): Decode {
  switch (charset.kind) {
    case 'utf-8':
      return inWholeCharacters(wholeUtf8Length, utf8Decoder());
    case 'utf-16':
      return platformDecoder(charset.isBigEndian ? 'utf-16be' : 'utf-16le');
    case 'utf-32':
      return inWholeCharacters(
        (bytes) => bytes.length & ~3,
        (bytes) => decodeUtf32(bytes, charset.isBigEndian),
      );
    case 'single-byte':
      return tableDecoder(charset.table());
    case 'multi-byte':
      if (charset.name === 'GB18030') return platformDecoder(charset.name);
      return withoutC1Controls(charset.name === 'Shift_JIS' ? shiftJisDecoder() : platformDecoder(charset.name));
  }
}

/** Holds back an unfinished character for the next chunk. */
function inWholeCharacters(wholeLength: (bytes: Uint8Array) => number, decode: (bytes: Uint8Array) => Decoded): Decode {
  let held = NO_BYTES;
  return (chunk, isLast) => {
    const bytes = held.length > 0 ? joinBytes(held, chunk) : chunk;
    const length = wholeLength(bytes);
    held = length < bytes.length ? Uint8Array.from(bytes.subarray(length)) : NO_BYTES;
    const decoded = decode(bytes.subarray(0, length));
    return isLast && held.length > 0 && !decoded.fault ? { text: decoded.text, fault: CUT_SHORT } : decoded;
  };
}

function wholeUtf8Length(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Never passes `stream`, which takes Node off its fast path for good. */
function utf8Decoder(): (bytes: Uint8Array) => Decoded {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  return (bytes) => {
    try {
      return { text: decoder.decode(bytes) };
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      // The first byte that does not survive a lenient round trip belongs to the bad sequence.
      const mended = new TextEncoder().encode(new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes));
      let index = 0;
      while (index < bytes.length && bytes[index] === mended[index]) index++;
      while (((mended[index] as number) & 0xc0) === 0x80) index--;
      return { text: decoder.decode(bytes.subarray(0, index)), fault: badByte(bytes[index] as number) };
    }
  };
}

function decodeUtf32(bytes: Uint8Array, isBigEndian: boolean): Decoded {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let index = 0; index < bytes.length; index += 4) {
    const code = view.getUint32(index, !isBigEndian);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return { text, fault: BAD_BYTES };
    text += String.fromCodePoint(code);
  }
  return { text };
}

function tableDecoder(table: string): Decode {
  return (bytes) => {
    const codes = new Uint16Array(bytes.length);
    for (let index = 0; index < bytes.length; index++) codes[index] = table.charCodeAt(bytes[index] as number);
    const text = stringFromCodes(codes);
    const bad = text.indexOf(UNASSIGNED);
    return bad === -1 ? { text } : { text: text.slice(0, bad), fault: badByte(bytes[bad] as number) };
  };
}

/** A fatal TextDecoder does not say where it failed, so a lenient one keeps in step with it. */
function platformDecoder(label: string): Decode {
  const strict = new TextDecoder(label, { fatal: true, ignoreBOM: true });
  const lenient = new TextDecoder(label, { ignoreBOM: true });
  return (bytes, isLast) => {
    const text = lenient.decode(bytes, { stream: !isLast });
    try {
      strict.decode(bytes, { stream: !isLast });
      return { text };
    } catch {
      // ICU substitutes U+001A for some bad bytes.
      const bad = text.replaceAll('\x1A', '\uFFFD').indexOf('\uFFFD');
      return { text: text.slice(0, Math.max(bad, 0)), fault: BAD_BYTES };
    }
  };
}

/** ICU passes the lead bytes of extensions that it lacks, such as CP949's, through as controls. That is garbling. */
function withoutC1Controls(decode: Decode): Decode {
  return (bytes, isLast) => {
    const decoded = decode(bytes, isLast);
    const bad = decoded.text.search(/[\x80-\x9F]/);
    return bad === -1 ? decoded : { text: decoded.text.slice(0, bad), fault: BAD_BYTES };
  };
}

/** ICU follows IBM in swapping three control characters, which no other reader of Shift_JIS does. */
function shiftJisDecoder(): Decode {
  const decode = platformDecoder('Shift_JIS');
  const controls = '\x1A\x1C\x7F';
  const swapped = decode(new TextEncoder().encode(controls), false).text;
  const pattern = new RegExp(`[${controls}]`, 'g');
  return (bytes, isLast) => {
    const { text, fault } = decode(bytes, isLast);
    return { text: text.replace(pattern, (found) => controls.charAt(swapped.indexOf(found))), fault };
  };
}
