import { ActiveTagsError } from '../model/error.ts';
import { hex } from './bytes.ts';
import { findCharset } from './charset.ts';
import { packGb18030, type ReverseTable, reverseMultiByte, reverseSingleByte } from './reverse-table.ts';

/** Encodes one output, piece by piece. A piece must not end inside a surrogate pair. */
export interface Encoder {
  /** The standard name, for a declaration or a header. */
  readonly name: string;
  /** Whether it can encode every character. */
  readonly isUnicode: boolean;
  canEncode(codePoint: number): boolean;
  /** UTF-8 gives the string itself. A character that cannot be encoded is an error, `xml:encoding`. */
  encode(text: string): string | Uint8Array;
}

/** `undefined` when the encoding is unknown. */
export function createEncoder(encoding: string): Encoder | undefined {
  const charset = findCharset(encoding);
  switch (charset?.kind) {
    case undefined:
      return undefined;
    case 'utf-8':
      return { name: charset.name, isUnicode: true, canEncode: () => true, encode: (text) => text };
    case 'utf-16':
    case 'utf-32':
      return wideEncoder(charset.name, charset.kind === 'utf-16' ? 2 : 4, charset.isBigEndian);
    case 'single-byte':
      return tableEncoder(charset.name, () => reverseSingleByte(charset.table()));
    case 'multi-byte':
      return tableEncoder(charset.name, () => reverseMultiByte(charset.name));
  }
}

function wideEncoder(name: string, width: 2 | 4, isBigEndian: boolean): Encoder {
  // A name that gives the byte order forbids the mark (RFC 2781 §3.3).
  let mark = /[BL]E$/.test(name) ? '' : '\uFEFF';
  function encode(piece: string): Uint8Array {
    const text = mark + piece;
    mark = '';
    const view = new DataView(new ArrayBuffer(text.length * width));
    let length = 0;
    for (let index = 0; index < text.length; index++, length += width) {
      const code = width === 2 ? text.charCodeAt(index) : (text.codePointAt(index) as number);
      if (width === 2) view.setUint16(length, code, !isBigEndian);
      else view.setUint32(length, code, !isBigEndian);
      if (code > 0xffff) index++;
    }
    return new Uint8Array(view.buffer, 0, length);
  }
  return { name, isUnicode: true, canEncode: () => true, encode };
}

function tableEncoder(name: string, build: () => ReverseTable): Encoder {
  let table: ReverseTable | undefined;
  function pack(codePoint: number): number | undefined {
    table ??= build();
    return table.get(codePoint) ?? (name === 'GB18030' && codePoint > 0xffff ? packGb18030(codePoint) : undefined);
  }
  function encode(text: string): Uint8Array {
    const bytes = new Uint8Array(text.length * 4);
    const extendsAscii = pack(0x41) === 0x41;
    let length = 0;
    for (let index = 0; index < text.length; index++) {
      const code = text.codePointAt(index) as number;
      // Hot. Outside EBCDIC, letters, digits and markup are where ASCII has them.
      const packed = extendsAscii && code >= 0x20 && code <= 0x7a && code !== 0x5c ? code : pack(code);
      if (packed === undefined) {
        const character = `"${String.fromCodePoint(code)}" (U+${hex(code, 4)})`;
        throw new ActiveTagsError(
          'xml:encoding',
          `${name} cannot hold the character ${character}. Write UTF-8 instead.`,
        );
      }
      if (code > 0xffff) index++;
      if (packed > 0xffffff) bytes[length++] = packed >>> 24;
      if (packed > 0xffff) bytes[length++] = packed >>> 16;
      if (packed > 0xff) bytes[length++] = packed >>> 8;
      bytes[length++] = packed;
    }
    return name === 'ISO-2022-JP' ? shiftToSevenBits(bytes.subarray(0, length)) : bytes.slice(0, length);
  }
  return { name, isUnicode: false, canEncode: (codePoint) => pack(codePoint) !== undefined, encode };
}

/** ISO-2022-JP is EUC-JP with escape sequences in place of the high bit. Each piece ends in ASCII. */
function shiftToSevenBits(eucBytes: Uint8Array): Uint8Array {
  const bytes: number[] = [];
  let isShifted = false;
  for (const byte of eucBytes) {
    if (byte >= 0x80 !== isShifted) {
      isShifted = !isShifted;
      bytes.push(0x1b, isShifted ? 0x24 : 0x28, 0x42);
    }
    bytes.push(byte & 0x7f);
  }
  if (isShifted) bytes.push(0x1b, 0x28, 0x42);
  return Uint8Array.from(bytes);
}
