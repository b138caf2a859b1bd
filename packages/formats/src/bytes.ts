import { ActiveTagsError, type Input } from '@active-tags/xml';

/** The most that is held at once. It is also about the longest string that JavaScript has. */
export const LARGEST_WHOLE: number = 500 * 1024 * 1024;

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export async function readWhole({ chunks, uri }: Input, signal: AbortSignal | undefined): Promise<Uint8Array> {
  const copies: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    length += chunk.length;
    if (length > LARGEST_WHOLE) {
      const message = 'This input must be held whole, but it is larger than 500 MiB. Split it first.';
      throw new ActiveTagsError('xml:limit', message, { input: { uri } });
    }
    copies.push(new Uint8Array(chunk));
  }
  return joinBytes(copies);
}
