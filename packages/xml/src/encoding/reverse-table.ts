import { UNASSIGNED } from './charset.ts';

/** For each code point, its bytes, packed into one number with the first byte highest. */
export type ReverseTable = Map<number, number>;

type Range = readonly [first: number, last: number];

const LEAD: Range = [0x81, 0xfe];
const DIGIT: Range = [0x30, 0x39];
const EUC: Range = [0xa1, 0xfe];
const TRAIL: Range = [0x40, 0xfe];
const only = (byte: number): Range => [byte, byte];

/** The shapes of each encoding's sequences beyond ASCII. Where two give one character, the earlier is preferred. */
function shapesOf(encoding: string): readonly (readonly Range[])[] {
  switch (encoding) {
    case 'Shift_JIS':
      // Rows 0xED and 0xEE only repeat characters of 0xFA to 0xFC.
      return [[[0xa1, 0xdf]], [[0x81, 0x9f], TRAIL], [[0xe0, 0xec], TRAIL], [[0xf0, 0xfc], TRAIL]];
    case 'EUC-JP':
      return [
        [EUC, EUC],
        [only(0x8e), EUC],
        [only(0x8f), EUC, EUC],
      ];
    case 'ISO-2022-JP':
      // The rows of JIS X 0208, as EUC-JP writes them.
      return [
        [[0xa1, 0xa8], EUC],
        [[0xb0, 0xf4], EUC],
      ];
    case 'GB18030':
      return [
        [LEAD, TRAIL],
        [[0x81, 0x84], DIGIT, LEAD, DIGIT],
      ];
    default:
      return [[LEAD, TRAIL]];
  }
}

function sequencesOf(shape: readonly Range[]): number[][] {
  return shape.reduce<number[][]>(
    (starts, [first, last]) =>
      starts.flatMap((start) => Array.from({ length: last - first + 1 }, (_, index) => [...start, first + index])),
    [[]],
  );
}

/** Finds how an encoding writes each character, by decoding every sequence that it might have. */
export function reverseMultiByte(encoding: string): ReverseTable {
  const table: ReverseTable = new Map(Array.from({ length: 0x80 }, (_, code) => [code, code]));
  const decoder = new TextDecoder(encoding === 'ISO-2022-JP' ? 'EUC-JP' : encoding);
  for (const sequence of shapesOf(encoding).flatMap(sequencesOf)) {
    const text = decoder.decode(Uint8Array.from(sequence));
    const code = text.codePointAt(0) ?? 0;
    // Vendors disagree on the private use area, and readers on the C1 controls.
    const isPortable = code >= 0xa0 && code !== 0xfffd && (code < 0xe000 || code > 0xf8ff);
    if (!isPortable || text !== String.fromCodePoint(code) || table.has(code)) continue;
    table.set(
      code,
      sequence.reduce((packed, byte) => packed * 256 + byte),
    );
  }
  return table;
}

export function reverseSingleByte(characters: string): ReverseTable {
  const table: ReverseTable = new Map();
  for (let byte = 255; byte >= 0; byte--) {
    if (characters[byte] !== UNASSIGNED) table.set(characters.charCodeAt(byte), byte);
  }
  return table;
}

/** GB18030 numbers the characters beyond the first plane in order, from 0x90308130. */
export function packGb18030(codePoint: number): number {
  const index = codePoint - 0x10000;
  const low = ((Math.floor(index / 1260) % 10) << 16) + ((Math.floor(index / 10) % 126) << 8) + (index % 10);
  return 0x90308130 + Math.floor(index / 12600) * 0x1000000 + low;
}
