/** Cuts text that comes in pieces. A separator at the very end is followed by nothing, not by an empty part. */
export interface Splitter {
  write(text: string): void;
  end(): void;
}

/** Takes each part, with the separator after it. */
export type Emit = (part: string, separator: string) => void;

export function lineSplitter(emit: Emit): Splitter {
  let line = '';
  let endedInReturn = false;
  return {
    write(piece) {
      if (piece === '') return;
      const parts = (endedInReturn && piece.startsWith('\n') ? piece.slice(1) : piece).split(/\r\n?|\n/);
      endedInReturn = piece.endsWith('\r');
      const rest = parts.pop() as string;
      for (const part of parts) {
        emit(line + part, '\n');
        line = '';
      }
      line += rest;
    },
    end() {
      if (line !== '') emit(line, '');
    },
  };
}

/** How far a pattern may look before and beyond the separator that it matches. */
const WINDOW = 64 * 1024;

/** Splits as `String.split` does. A match counts only once enough text follows that no further piece could alter it. */
export function tokenSplitter(separator: RegExp, emit: Emit): Splitter {
  let buffer = '';
  /** Where the search goes on. What precedes is kept for lookbehind. */
  let from = 0;
  /** The part that ends at `from`. */
  let token = '';
  let nextSearch = 2 * WINDOW;

  function search(limit: number): void {
    separator.lastIndex = from;
    let end = limit;
    for (let match = separator.exec(buffer); match; match = separator.exec(buffer)) {
      const [found] = match;
      if (match.index >= limit || match.index + found.length > limit) {
        end = Math.min(match.index, limit);
        break;
      }
      if (found === '') separator.lastIndex += (buffer.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
      if (found === '' && match.index === from && token === '') continue;
      emit(token + buffer.slice(from, match.index), found);
      token = '';
      from = match.index + found.length;
    }
    // Never between the halves of a character.
    if (end > from && (buffer.codePointAt(end - 1) ?? 0) > 0xffff) end--;
    token += buffer.slice(from, end);
    from = Math.min(end, WINDOW);
    buffer = buffer.slice(end - from);
    // Doubling keeps a very long separator from being searched again and again.
    nextSearch = 2 * Math.max(buffer.length, WINDOW);
  }

  return {
    write(piece) {
      buffer += piece;
      if (buffer.length >= nextSearch) search(buffer.length - WINDOW);
    },
    end() {
      search(buffer.length);
      if (token !== '') emit(token, '');
    },
  };
}
