import type { Lexical } from './datatype.ts';

function fromHex(text: string): Uint8Array | undefined {
  if (text.length % 2 !== 0) return undefined;
  return new Uint8Array(text.length / 2).map((_, index) => Number.parseInt(text.slice(2 * index, 2 * index + 2), 16));
}

function fromBase64(spaced: string): Uint8Array | undefined {
  const text = spaced.replaceAll(' ', '');
  // The bits that padding leaves unused must be zero.
  if (text.length % 4 !== 0 || !/(?:^|[^=]|[AEIMQUYcgkosw048]=|[AQgw]==)$/.test(text.slice(-3))) return undefined;
  const bytes = atob(text);
  return new Uint8Array(bytes.length).map((_, index) => bytes.charCodeAt(index));
}

/** XML Schema part 2 §3.2.15 and §3.2.16. */
export const BINARY_TYPES: Readonly<Record<string, Lexical>> = {
  hexBinary: { hint: 'pairs of hexadecimal digits', pattern: '[\\dA-Fa-f]*', value: fromHex },
  base64Binary: { hint: 'bytes in Base64', pattern: '[A-Za-z\\d+/ ]*(?:=(?: ?=)?)?', value: fromBase64 },
};
