import { ActiveTagsError, decodeText } from '@active-tags/xml';
import { fs, url } from './system.ts';

/** A larger file is not read again just to be quoted. */
const LARGEST_FILE = 32 * 2 ** 20;

/** Gives errors the text of their lines, which events and trees do not keep. */
export class Excerpts {
  readonly #lines = new Map<string, readonly string[]>();

  addTo(error: ActiveTagsError): ActiveTagsError {
    const { uri, line, sourceLine } = error.input ?? {};
    if (!uri?.startsWith('file:') || !line || sourceLine !== undefined) return error;
    const lines = this.#lines.get(uri) ?? readLines(url.fileURLToPath(uri));
    this.#lines.set(uri, lines);
    error.input = { ...error.input, sourceLine: lines[line - 1] };
    return error;
  }
}

function readLines(file: string): string[] {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size > LARGEST_FILE) return [];
  const bytes = fs.readFileSync(file);
  const encoding = /^<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  try {
    return decodeText(bytes, { encoding }).split(/\r\n?|\n/);
  } catch (error) {
    // It is compressed, or no longer what was validated.
    if (error instanceof ActiveTagsError) return [];
    throw error;
  }
}
