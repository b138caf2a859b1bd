// The central directory. Section numbers are those of PKWARE's APPNOTE.TXT.
// Libraries either wait for each read (yauzl), which functions cannot, or hold the whole archive (fflate).
import { ActiveTagsError } from '@active-tags/xml';
import { LARGEST_WHOLE } from '../bytes.ts';
import { damaged, type Storage } from './storage.ts';

export interface Entry {
  readonly path: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly storedSize: number;
  readonly size: number;
  /** Of its local header. */
  readonly position: number;
  /** In milliseconds. */
  readonly lastModified: number;
}

const END = { signature: Buffer.from('PK\x05\x06'), length: 22, longestComment: 0xffff };
const END_64 = { signature: 0x06064b50, length: 56, locatorSignature: 0x07064b50, locatorLength: 20 };
const HEADER = { signature: 0x02014b50, length: 46 };
const EXTRA = { zip64: 0x0001, timestamp: 0x5455, unicodePath: 0x7075 };
const SEE_ZIP64 = 0xffffffff;

/** The upper half of the code page of DOS, in which names are unless they are in UTF-8 (appendix D). */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xA0';

export function readEntries(storage: Storage): Entry[] {
  try {
    const { start, length, shift } = findDirectory(storage);
    if (start < 0 || shift < 0 || length > LARGEST_WHOLE) throw damaged(storage.uri, 'its directory lies outside it');
    const directory = storage.read(start, length);
    const entries: Entry[] = [];
    for (let offset = 0; offset < length; ) {
      if (directory.readUInt32LE(offset) !== HEADER.signature) throw damaged(storage.uri, 'its directory is garbled');
      const nameEnd = offset + HEADER.length + directory.readUInt16LE(offset + 28);
      const extraEnd = nameEnd + directory.readUInt16LE(offset + 30);
      entries.push(readEntry(directory.subarray(offset, nameEnd), directory.subarray(nameEnd, extraEnd), shift));
      offset = extraEnd + directory.readUInt16LE(offset + 32);
    }
    return entries;
  } catch (error) {
    throw error instanceof RangeError ? damaged(storage.uri, 'its directory is cut short') : error;
  }
}

/** §4.3.14 to §4.3.16. `shift` is the length of what precedes the archive, as in one that extracts itself. */
function findDirectory(storage: Storage): { start: number; length: number; shift: number } {
  const tailStart = Math.max(0, storage.size - END.length - END.longestComment - END_64.locatorLength - END_64.length);
  const tail = storage.read(tailStart, storage.size - tailStart);
  const fits = (at: number): boolean => at + END.length + tail.readUInt16LE(at + 20) <= tail.length;
  let at = tail.length < END.length ? -1 : tail.lastIndexOf(END.signature, -END.length);
  while (at > 0 && !fits(at)) at = tail.lastIndexOf(END.signature, at - 1);
  if (at === -1) throw notAnArchive(storage);
  const locator = at - END_64.locatorLength;
  const at64 = locator - END_64.length;
  const is64 =
    at64 >= 0 && tail.readUInt32LE(locator) === END_64.locatorSignature && tail.readUInt32LE(at64) === END_64.signature;
  if ((is64 ? tail.readUInt32LE(at64 + 16) : tail.readUInt16LE(at + 4)) !== 0) {
    const message = 'This is one part of a split archive. Join the parts first.';
    throw new ActiveTagsError('zip:unsupported', message, { input: { uri: storage.uri } });
  }
  const length = is64 ? Number(tail.readBigUInt64LE(at64 + 40)) : tail.readUInt32LE(at + 12);
  const statedStart = is64 ? Number(tail.readBigUInt64LE(at64 + 48)) : tail.readUInt32LE(at + 16);
  const start = tailStart + (is64 ? at64 : at) - length;
  return { start, length, shift: start - statedStart };
}

function notAnArchive(storage: Storage): ActiveTagsError {
  const start = storage.read(0, 4).toString('hex');
  if (start === '504b0304') return damaged(storage.uri, 'it ends before its directory, so it was probably cut short');
  const hint = start === 'd0cf11e0' ? ' It is an Office file of the older kind, or one with a password.' : '';
  return new ActiveTagsError('zip:damaged', `This is not a zip archive.${hint}`, { input: { uri: storage.uri } });
}

/** §4.3.12. */
function readEntry(header: Buffer, extra: Buffer, shift: number): Entry {
  const fields = readExtraFields(extra);
  let next = 0;
  // §4.5.3: the numbers that did not fit follow each other, in the order that they are asked for here.
  const wide = (offset: number): number => {
    const number = header.readUInt32LE(offset);
    return number === SEE_ZIP64 ? Number(fields.get(EXTRA.zip64)?.readBigUInt64LE(8 * next++) ?? number) : number;
  };
  const [size, storedSize, position] = [wide(24), wide(20), wide(42) + shift];
  const timestamp = fields.get(EXTRA.timestamp);
  return {
    path: decodeName(header.subarray(HEADER.length), fields.get(EXTRA.unicodePath)),
    isEncrypted: (header.readUInt16LE(8) & 1) === 1,
    method: header.readUInt16LE(10),
    checksum: header.readUInt32LE(16),
    storedSize,
    size,
    position,
    lastModified:
      timestamp && timestamp.length >= 5
        ? timestamp.readUInt32LE(1) * 1000
        : dosTime(header.readUInt16LE(14), header.readUInt16LE(12)),
  };
}

function readExtraFields(extra: Buffer): Map<number, Buffer> {
  const fields = new Map<number, Buffer>();
  for (let offset = 0; offset + 4 <= extra.length; ) {
    const end = offset + 4 + extra.readUInt16LE(offset + 2);
    fields.set(extra.readUInt16LE(offset), extra.subarray(offset + 4, end));
    offset = end;
  }
  return fields;
}

/** Many programs write UTF-8 without setting the flag that says so. */
function decodeName(bytes: Buffer, unicodePath: Buffer | undefined): string {
  // §4.6.9: the field holds only while the name is the one that it was made for.
  const isCurrent =
    unicodePath?.readUInt32LE(1) === (unicodePath && process.getBuiltinModule('node:zlib').crc32(bytes));
  const name = (unicodePath && isCurrent ? unicodePath.subarray(5) : bytes).toString();
  if (!name.includes('\uFFFD')) return name;
  return Array.from(bytes, (byte) => CP437[byte - 0x80] ?? String.fromCharCode(byte)).join('');
}

/** §4.4.6: local time, in steps of two seconds. */
function dosTime(date: number, time: number): number {
  const [year, month, day] = [1980 + (date >> 9), ((date >> 5) & 15) - 1, date & 31];
  return new Date(year, month, day, time >> 11, (time >> 5) & 63, (time & 31) * 2).getTime();
}
