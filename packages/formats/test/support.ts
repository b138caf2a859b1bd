import formats from '@active-tags/formats';
import zip from '@active-tags/formats/zip';
import { errorOf, runTags, type SheetOptions } from '@active-tags/testing';

const modules = [formats, zip];

export const run = (body: string, options: SheetOptions = {}) => runTags(body, { modules, ...options });
export const output = async (body: string, options?: SheetOptions) => (await run(body, options)).out;
export const failure = (body: string, options: SheetOptions = {}) => errorOf(body, { modules, ...options });

export const echo = (expression: string) => `<xcl:echo value="{ ${expression} }"/>`;

export const latin1 = (text: string) => Buffer.from(text, 'latin1');
export const utf16 = (text: string) => Buffer.from(text, 'utf16le');

/** Options that make `$input` a stream of the bytes, in chunks of `size`. */
export function streaming(content: string | Uint8Array, size = 65_536): SheetOptions {
  const bytes = Buffer.from(content);
  async function* chunks() {
    for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
  }
  return { properties: { input: chunks() }, folder: '/' };
}
