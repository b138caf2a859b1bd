// A line and a column in one number, which for nearly every node is an integer that takes no memory of its own.
// Columns of long lines get more bits, and a minus sign to say so.
const SHORT_LINE = 1024;
const LONG_LINE = 2 ** 30;
const MOST_LONG_LINES = 2 ** 23;

export function packPosition(line: number, column: number): number {
  if (column < SHORT_LINE) return line * SHORT_LINE + column;
  return line < MOST_LONG_LINES && column < LONG_LINE ? -(line * LONG_LINE + column) : line * SHORT_LINE;
}

export function lineOf(position = 0): number | undefined {
  return Math.floor(position < 0 ? -position / LONG_LINE : position / SHORT_LINE) || undefined;
}

export function columnOf(position = 0): number | undefined {
  return (position < 0 ? -position % LONG_LINE : position % SHORT_LINE) || undefined;
}
