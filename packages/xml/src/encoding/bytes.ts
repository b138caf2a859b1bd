export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** Always a copy, since the caller of a decoder may reuse its chunk. */
export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** Few enough to pass as arguments. */
const BLOCK = 8192;

export function stringFromCodes(codes: Uint8Array | Uint16Array): string {
  let text = '';
  for (let start = 0; start < codes.length; start += BLOCK) {
    text += Reflect.apply(String.fromCharCode, undefined, codes.subarray(start, start + BLOCK));
  }
  return text;
}

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}
