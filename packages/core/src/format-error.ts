import type { ActiveTagsError, Place, TraceEntry } from '@active-tags/xml';
import { hidePasswords, hidePasswordsAt } from './hide-passwords.ts';

/** How `formatError` writes. */
export interface FormatOptions {
  readonly isWarning?: boolean;
  /** How to show a URI, for instance as a path from the working directory. */
  readonly showUri?: (uri: string) => string;
  /** Use the colours of a terminal. */
  readonly color?: boolean;
}

const EXCERPT_WIDTH = 140;
const SHOWN_TRACE = 8;

/**
 * An error for people: `file:line:column`, code, message, source lines and the tags that were running. The passwords
 * of URLs are masked.
 */
export function formatError(error: ActiveTagsError, options: FormatOptions = {}): string {
  if (error.errors.length > 0) return error.errors.map((each) => formatError(each, options)).join('\n');
  const paint = (style: string, text: string): string => (options.color ? `\x1b[${style}m${text}\x1b[0m` : text);
  const show = ({ uri, line, column }: Place): string =>
    [uri === undefined ? '(input)' : hidePasswords(options.showUri?.(uri) ?? uri), line || '', (line && column) || '']
      .filter(Boolean)
      .join(':');
  const [first, second] = [error.input, error.place].filter(
    (place) => place?.uri !== undefined || place?.line,
  ) as Place[];
  const severity = options.isWarning ? paint('1;33', 'warning') : paint('1;31', 'error');
  const message = hidePasswords(error.message);
  const lines = [`${first ? `${paint('1', show(first))}: ` : ''}${severity} ${error.code}: ${message}`];
  if (first) lines.push(...excerpt(first));
  if (second) lines.push(`  at ${show(second)}`, ...excerpt(second));
  const trace = collapse(error.trace.filter(({ place }) => place !== error.place)).map(
    ([{ label, place }, count]) => `  in ${label}, ${show(place)}${count > 1 ? ' (repeatedly)' : ''}`,
  );
  const shown = trace.length > SHOWN_TRACE ? [...trace.slice(0, SHOWN_TRACE - 2), '  …', ...trace.slice(-1)] : trace;
  return [...lines, ...shown.map((line) => paint('2', line))].join('\n');
}

function excerpt(place: Place): string[] {
  const { line, column = 1, sourceLine } = hidePasswordsAt(place);
  if (!sourceLine?.trim() || !line) return [];
  const start = sourceLine.length > EXCERPT_WIDTH ? Math.max(0, column - EXCERPT_WIDTH / 2) : 0;
  // A control character from a file must not reach the terminal.
  const text = sourceLine.slice(start, start + EXCERPT_WIDTH).replace(/\p{Cc}/gu, ' ');
  const cut = (start > 0 ? '…' : '') + text + (start + EXCERPT_WIDTH < sourceLine.length ? '…' : '');
  const indent = Math.max(0, column - 1 - start) + (start > 0 ? 1 : 0);
  return [`  ${line} | ${cut.trimEnd()}`, `  ${' '.repeat(String(line).length)} | ${' '.repeat(indent)}^`];
}

/** Each distinct entry once, with how often it came: recursion repeats them. */
function collapse(trace: readonly TraceEntry[]): [TraceEntry, number][] {
  const counts = new Map<string, [TraceEntry, number]>();
  for (const entry of trace) {
    const key = `${entry.label} ${entry.place.uri} ${entry.place.line} ${entry.place.column}`;
    counts.set(key, [entry, (counts.get(key)?.[1] ?? 0) + 1]);
  }
  return [...counts.values()];
}
