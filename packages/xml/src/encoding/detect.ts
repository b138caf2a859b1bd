import { type Charset, findCharset, UTF_8 } from './charset.ts';
import { createDecode } from './decoders.ts';

/** What the first bytes of an input tell. XML 1.0 appendix F. */
interface Signature {
  readonly bytes: readonly number[];
  readonly encoding: string;
  readonly isMark?: true;
}

const SIGNATURES: readonly Signature[] = [
  { bytes: [0xef, 0xbb, 0xbf], encoding: 'UTF-8', isMark: true },
  { bytes: [0xff, 0xfe, 0, 0], encoding: 'UTF-32LE', isMark: true },
  { bytes: [0, 0, 0xfe, 0xff], encoding: 'UTF-32BE', isMark: true },
  { bytes: [0xff, 0xfe], encoding: 'UTF-16LE', isMark: true },
  { bytes: [0xfe, 0xff], encoding: 'UTF-16BE', isMark: true },
  { bytes: [0x3c, 0, 0, 0], encoding: 'UTF-32LE' },
  { bytes: [0, 0, 0, 0x3c], encoding: 'UTF-32BE' },
  { bytes: [0x3c, 0], encoding: 'UTF-16LE' },
  { bytes: [0, 0x3c], encoding: 'UTF-16BE' },
  { bytes: [0x4c, 0x6f, 0xa7, 0x94], encoding: 'IBM037' },
];

/** How far to look for the encoding in an XML declaration. */
const DECLARATION_BYTES = 4096;
const ENCODING_DECLARATION = /^<\?xml(?=\s)[^>]*?\sencoding\s*=\s*(["'])([A-Za-z][\w.-]*)\1/;

export interface Detected {
  readonly charset: Charset;
  /** The length of the byte-order mark. */
  readonly skip: number;
  /** What to tell the user if the bytes turn out not to fit. */
  readonly advice: string;
}

export interface DetectOptions {
  /** Wins over what the input says. */
  readonly encoding?: string | undefined;
  /** Given from outside, such as an HTTP charset: wins over a declaration, but not over a mark (RFC 7303 §3.2). */
  readonly transportEncoding?: string | undefined;
  readonly isXml: boolean;
}

const isWide = (charset: Charset): boolean => charset.kind === 'utf-16' || charset.kind === 'utf-32';
const isEbcdic = (charset: Charset): boolean => /^IBM(037|500)$/.test(charset.name);

const unknownEncoding = (label: string): string =>
  `The encoding "${label}" is not supported. Convert the input to UTF-8, or give its encoding by another name.`;

/** The encoding of an input that starts with `head`; a message if it cannot be read; `undefined` to ask for more. */
export function detectEncoding(
  head: Uint8Array,
  isAll: boolean,
  options: DetectOptions,
): Detected | string | undefined {
  if (head.length < 4 && !isAll) return undefined;
  const signature = SIGNATURES.find(
    ({ bytes, isMark }) => (isMark || options.isXml) && bytes.every((byte, index) => head[index] === byte),
  );
  const seen = signature ? (findCharset(signature.encoding) as Charset) : UTF_8;
  const skip = signature?.isMark ? signature.bytes.length : 0;

  // Plain text has no other way to say what it is, so there the mark always wins.
  const given =
    skip > 0 ? (options.isXml ? options.encoding : undefined) : (options.encoding ?? options.transportEncoding);
  if (given !== undefined) {
    const charset = findCharset(given);
    if (!charset) return unknownEncoding(given);
    const advice = `The input was said to be in ${given}, but is probably in another encoding.`;
    return charset.kind === seen.kind && isWide(seen) ? { charset: seen, skip, advice } : { charset, skip, advice };
  }
  const damaged = 'The input is probably damaged, or joins text in several encodings.';
  if (!options.isXml) {
    const advice = 'The text is probably in an older encoding: give its name, such as encoding="windows-1252".';
    return { charset: seen, skip, advice: signature ? damaged : advice };
  }

  const start = readStart(head.subarray(skip, DECLARATION_BYTES), seen);
  const mayGoOn = '<?xml'.startsWith(start.slice(0, 5)) && !start.includes('>');
  if (mayGoOn && !isAll && head.length < DECLARATION_BYTES) return undefined;
  const label = ENCODING_DECLARATION.exec(start)?.[2];
  if (label === undefined) {
    const advice =
      'The input is probably in an older encoding: save it as UTF-8, ' +
      'or start it with a declaration such as <?xml version="1.0" encoding="windows-1252"?>.';
    return { charset: seen, skip, advice: signature ? damaged : advice };
  }
  const declared = findCharset(label);
  if (!declared) return unknownEncoding(label);
  const fits =
    skip > 0 || isWide(seen) ? declared.kind === seen.kind : !isWide(declared) && isEbcdic(declared) === isEbcdic(seen);
  if (!fits) {
    const actual = signature ? `is in ${seen.name}` : 'has one byte for each letter, as UTF-8 does';
    return `The input declares the encoding "${label}", but ${actual}. Correct the declaration, or save it as ${label}.`;
  }
  const advice = `The input declares "${label}", but was probably saved in another encoding: correct the declaration.`;
  return { charset: isWide(seen) ? seen : declared, skip, advice };
}

/** Enough of the text to hold a declaration. */
function readStart(bytes: Uint8Array, charset: Charset): string {
  return createDecode(charset)(bytes, false).text;
}
