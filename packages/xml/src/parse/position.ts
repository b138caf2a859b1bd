import { ActiveTagsError, type Place } from '../model/error.ts';
import type { Locator } from '../model/events.ts';

const LONGEST_EXCERPT = 1000;

/** A document or external entity, of which the last two chunks are kept to quote in errors. */
export class Source {
  readonly uri: string | undefined;
  #previous = '';
  #current = '';
  /** The offset of `#current`. */
  #offset = 0;

  constructor(uri: string | undefined) {
    this.uri = uri;
  }

  add(chunk: string): void {
    this.#offset += this.#current.length;
    this.#previous = this.#current;
    this.#current = chunk;
  }

  /** The line that starts at an offset, or its beginning. */
  lineAt(offset: number): string | undefined {
    const start = offset - this.#offset;
    if (start < -this.#previous.length) return undefined;
    const text =
      start >= 0
        ? this.#current.slice(start, start + LONGEST_EXCERPT)
        : this.#previous.slice(start).slice(0, LONGEST_EXCERPT) + this.#current.slice(0, LONGEST_EXCERPT);
    return text.slice(0, LONGEST_EXCERPT).split('\n', 1)[0];
  }
}

/** Whatever knows where the parser is. */
export interface Located {
  place(): Place;
}

/** Stays where `at` is now. */
export function fixed(at: Located): Located {
  const place = at.place();
  return { place: () => place };
}

/** Offsets and columns count UTF-16 code units, after line ends are normalised. */
export class Position implements Locator, Located {
  source: Source;
  line: number;
  lineStart: number;
  offset: number;

  constructor(source: Source, line = 1, lineStart = 0, offset = 0) {
    this.source = source;
    this.line = line;
    this.lineStart = lineStart;
    this.offset = offset;
  }

  get uri(): string | undefined {
    return this.source.uri;
  }

  get column(): number {
    return this.offset - this.lineStart + 1;
  }

  moveTo({ source, line, lineStart, offset }: Position): void {
    this.source = source;
    this.line = line;
    this.lineStart = lineStart;
    this.offset = offset;
  }

  /** The position just after `text`, which starts here. */
  after(text: string): Position {
    const next = new Position(this.source, this.line, this.lineStart, this.offset + text.length);
    for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', end + 1)) {
      next.line++;
      next.lineStart = this.offset + end + 1;
    }
    return next;
  }

  place(): Place {
    const { uri, line, column } = this;
    return { uri, line, column, sourceLine: column > LONGEST_EXCERPT ? undefined : this.source.lineAt(this.lineStart) };
  }
}

export function malformed(message: string, at: Located): ActiveTagsError {
  return new ActiveTagsError('xml:fatal-error', message, { input: at.place() });
}

export function invalid(message: string, at: Located): ActiveTagsError {
  return new ActiveTagsError('xml:error', message, { input: at.place() });
}

export function pastLimit(message: string, at: Located): ActiveTagsError {
  return new ActiveTagsError('xml:limit', message, { input: at.place() });
}
