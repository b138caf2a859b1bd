import type { Lexical } from './datatype.ts';

const DECIMAL = '[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)';
const LONGEST_SAFE_INTEGER = 15;
/** Longer integers are beyond every bound, and a bigint of them would take more than linear time to make. */
const MOST_EXACT_DIGITS = 300;

/** A number, or a bigint where a number would lose digits. */
function toInteger(text: string): number | bigint {
  // Adding zero turns -0 into 0.
  const number = Number(text) + 0;
  if (text.length <= LONGEST_SAFE_INTEGER || Number.isSafeInteger(number)) return number;
  return Math.abs(number) < 10 ** MOST_EXACT_DIGITS ? BigInt(text) : number;
}

function integer(min?: number | bigint, max?: number | bigint): Lexical {
  const range = min === undefined ? ` up to ${max}` : max === undefined ? ` from ${min} up` : ` from ${min} to ${max}`;
  return {
    hint: `a whole number${(min ?? max) === undefined ? '' : range}`,
    pattern: '[+-]?\\d+',
    value(text) {
      const value = toInteger(text);
      return (min !== undefined && value < min) || (max !== undefined && value > max) ? undefined : value;
    },
  };
}

const FLOATING: Lexical = {
  hint: 'a number such as -1.5 or 2E6, INF, -INF or NaN',
  pattern: `${DECIMAL}(?:[Ee][+-]?\\d+)?|-?INF|NaN`,
  value: (text) => Number(text.replace('INF', 'Infinity')),
};

/** XML Schema part 2 §3.2.2 to §3.2.5 and §3.3.13 to §3.3.25. */
export const NUMBER_TYPES: Readonly<Record<string, Lexical>> = {
  boolean: { hint: 'true, false, 1 or 0', pattern: 'true|false|1|0', value: (text) => text === 'true' || text === '1' },
  decimal: { hint: 'a number such as -1.5', pattern: DECIMAL, value: (text) => Number(text) + 0 },
  float: FLOATING,
  double: FLOATING,
  integer: integer(),
  nonPositiveInteger: integer(undefined, 0),
  negativeInteger: integer(undefined, -1),
  nonNegativeInteger: integer(0),
  positiveInteger: integer(1),
  long: integer(-(2n ** 63n), 2n ** 63n - 1n),
  int: integer(-(2 ** 31), 2 ** 31 - 1),
  short: integer(-(2 ** 15), 2 ** 15 - 1),
  byte: integer(-(2 ** 7), 2 ** 7 - 1),
  unsignedLong: integer(0, 2n ** 64n - 1n),
  unsignedInt: integer(0, 2 ** 32 - 1),
  unsignedShort: integer(0, 2 ** 16 - 1),
  unsignedByte: integer(0, 2 ** 8 - 1),
};
