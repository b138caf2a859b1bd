import { ActiveTagsError } from '@active-tags/xml';

/** Makes every line end a line feed, as XML does, and drops the end-of-file mark of DOS. */
export async function* normalizeLines(pieces: AsyncIterable<string>): AsyncIterable<string> {
  let held = '';
  for await (const piece of pieces) {
    const text = held + piece;
    held = text.endsWith('\r') || text.endsWith('\x1A') ? text.slice(-1) : '';
    const whole = held ? text.slice(0, -1) : text;
    yield whole.includes('\r') ? whole.replace(/\r\n?/g, '\n') : whole;
  }
  if (held === '\r') yield '\n';
}

export async function* skipLines(pieces: AsyncIterable<string>, count: number): AsyncIterable<string> {
  let left = count;
  for await (const piece of pieces) {
    let start = 0;
    for (let end = piece.indexOf('\n'); left > 0 && end !== -1; end = piece.indexOf('\n', start)) {
      start = end + 1;
      left--;
    }
    if (left === 0) yield piece.slice(start);
  }
}

/** The same text, with a first piece of at least `length` characters, unless the whole is shorter. */
export async function* gatherStart(pieces: AsyncIterable<string>, length: number): AsyncIterable<string> {
  let start: string | undefined = '';
  for await (const piece of pieces) {
    if (start === undefined) yield piece;
    else if (start.length + piece.length < length) start += piece;
    else {
      yield start + piece;
      start = undefined;
    }
  }
  if (start !== undefined) yield start;
}

export function refuseBinary(start: string, uri: string | undefined, line: number): void {
  if (!/^[^\n]*\0/.test(start.trimStart())) return;
  throw new ActiveTagsError(
    'xcl:bad-csv',
    'The first line holds a zero byte, so the file is not text, or is in another encoding, such as encoding="UTF-16LE".',
    { input: { uri, line } },
  );
}
