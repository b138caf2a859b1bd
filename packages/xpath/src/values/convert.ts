import { ActiveTagsError } from '@active-tags/xml';
import type { NodeSet, Value } from '../types.ts';

/** Whether a value is a node-set, empty or not. */
export function isNodeSet(value: Value): value is NodeSet {
  return Array.isArray(value);
}

/** §4.2: the shortest digits that identify the number, never with an exponent. */
export function numberToString(value: number): string {
  const text = `${value}`;
  const size = Math.abs(value);
  if (size < 1e21 && size >= 1e-6) return text;
  const exponentAt = text.indexOf('e');
  if (exponentAt === -1) return text;
  const sign = value < 0 ? '-' : '';
  const digits = text.slice(sign.length, exponentAt).replace('.', '');
  const exponent = Number(text.slice(exponentAt + 1));
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, '0'));
}

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

function parseStrictly(text: string): number {
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

/** §4.4: no plus sign, exponent, hexadecimal or `Infinity`, and the empty string is not zero. */
export function stringToNumber(text: string): number {
  // Hot. Up to 15 digits and their power of ten are exact as doubles, so one division rounds as Number() would.
  if (text.length > 15) return parseStrictly(text);
  let digits = 0;
  let divisor = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 48 && code <= 57) {
      digits = digits * 10 + (code - 48);
      divisor *= 10;
    } else if (code === 46 && divisor === 0 && index > 0) {
      divisor = 1;
    } else {
      return parseStrictly(text);
    }
  }
  return text === '' ? Number.NaN : digits / (divisor || 1);
}

/** As `string()` does. */
export function asString(value: Value): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return numberToString(value);
  return isNodeSet(value) ? (value[0]?.stringValue ?? '') : value.toString();
}

/** As `number()` does. */
export function asNumber(value: Value): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'string' || isNodeSet(value)) return stringToNumber(asString(value));
  const primitive: unknown = value.valueOf();
  return typeof primitive === 'number' || typeof primitive === 'boolean'
    ? Number(primitive)
    : stringToNumber(asString(value));
}

/** As `boolean()` does. */
export function asBoolean(value: Value): boolean {
  return isNodeSet(value) ? value.length > 0 : Boolean(value);
}

/** The nodes of a value, or else `xpath:type`. `offset` is where the value comes from, in its expression. */
export function asNodes(value: Value, offset?: number): NodeSet {
  if (isNodeSet(value)) return value;
  if (typeof value === 'object' && value.toNodes) return value.toNodes();
  throw new ActiveTagsError('xpath:type', `Expected a node-set, but found ${describe(value)}.`, { offset });
}

function describe(value: Value): string {
  if (typeof value === 'object') return 'an object that has no nodes';
  if (typeof value !== 'string') return `the ${typeof value} ${asString(value)}`;
  return `the string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`;
}
