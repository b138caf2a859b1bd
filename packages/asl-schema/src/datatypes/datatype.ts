import type { Awaitable, Context } from '@active-tags/core';
import type { Namespaces, Node } from '@active-tags/xml';

/** Why a text is not a value. */
export class Refusal {
  /** Completes "where … was expected". */
  readonly expected: string;
  /** Further sentences, if any. */
  readonly reason: string | undefined;

  constructor(expected: string, reason?: string) {
    this.expected = expected;
    this.reason = reason;
  }
}

/** A value that was read from a text, up to the index `end`. */
export interface Reading {
  readonly value: unknown;
  readonly end: number;
}

/** Where a text stands. */
export interface TextSite {
  readonly namespaces: Namespaces;
  /** Its attribute or text node. A schema with a computed type always has a tree and a run. */
  readonly node?: Node | undefined;
  readonly context?: Context | undefined;
  /** How many types are reading it, one inside the other. */
  readonly typeDepth?: number;
}

/** XML Schema part 2 §4.3.6, and `trim`, which keeps the spaces inside. */
export type Whitespace = 'preserve' | 'replace' | 'collapse' | 'trim';

export interface Datatype {
  readonly label: string;
  readonly whitespace: Whitespace;
  /** Whether its values name an element, or refer to such names. */
  readonly identity: 'id' | 'references' | undefined;
  /** True when reading runs a program, which may wait. */
  readonly isComputed: boolean;
  /** The value of a whole text whose whitespace is normalized, or a `Refusal`. */
  parse(text: string, site: TextSite): Awaitable<unknown>;
  /** Reads as much as it can from `start` on. */
  read(text: string, start: number, site: TextSite): Awaitable<Reading | Refusal>;
}

/** A built-in type. */
export interface Lexical {
  /** What its texts look like, for messages. */
  readonly hint: string;
  /** A regular expression. It is greedy, so it also finds the longest start of a text. */
  readonly pattern: string;
  /** By default `collapse`. */
  readonly whitespace?: Whitespace;
  readonly identity?: Datatype['identity'];
  /** The value of a text that fits the pattern, or `undefined` if it has none. By default, the text. */
  value?(text: string, site: TextSite): unknown;
}

const UNCOLLAPSED = /[\t\n\r]|^ | $| {2}/;
const VISIBLE = /[^ \t\n\r]/;

export function isBlank(text: string): boolean {
  return !VISIBLE.test(text);
}

export function normalize(text: string, whitespace: Whitespace): string {
  if (whitespace === 'preserve' || !UNCOLLAPSED.test(text)) return text;
  if (whitespace === 'replace') return text.replace(/[\t\n\r]/g, ' ');
  return trim(whitespace === 'collapse' ? text.replace(/[ \t\n\r]+/g, ' ') : text);
}

/** `String.trim` would also take no-break spaces, which are no whitespace in XML. */
function trim(text: string): string {
  const start = text.search(VISIBLE);
  if (start === -1) return '';
  let end = text.length;
  while (isBlank(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}
