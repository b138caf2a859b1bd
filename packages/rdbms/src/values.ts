// Values on their way into a database and out of it.
import {
  ActiveTagsError,
  asString,
  heldValues,
  isNodeSet,
  type NodeSet,
  type Param,
  sequence,
  type Value,
} from '@active-tags/core';

export type SqlParam = string | number | bigint | boolean | Uint8Array | null;

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

/** An exact number: it prints with all its digits, and sorts by value. */
export class Decimal {
  readonly #digits: string;

  constructor(digits: string) {
    this.#digits = digits;
  }

  toString(): string {
    return this.#digits;
  }

  valueOf(): number {
    return Number(this.#digits);
  }
}

/** Binary data: Base64 as text, and the bytes themselves as a `source` or a param. */
export class Bytes extends Uint8Array {
  override toString(): string {
    return Buffer.from(this.buffer, this.byteOffset, this.byteLength).toString('base64');
  }
}

/** A number where that loses no digit. */
export function fromInteger(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}

/** A `row` for each row, with a child for each column that is not NULL. */
export function toRows({ columns, rows }: Table): NodeSet {
  const toRow = (cells: readonly unknown[]): Map<string, unknown> => {
    const row = new Map<string, unknown>();
    for (const [index, name] of columns.entries()) {
      const cell = cells[index];
      // A join may give two columns one name, and an array repeats the child.
      if (cell !== null) row.set(name, row.has(name) ? [row.get(name), cell].flat() : cell);
    }
    return row;
  };
  return sequence(rows.map(toRow), 'row');
}

export function toSqlParams(params: readonly Param[], count: number): SqlParam[] {
  if (params.length !== count) {
    const given = params.length === 1 ? '1 param' : `${params.length} params`;
    throw new ActiveTagsError('rdbms:param', `The query has ${count} "?", but the tag has ${given}.`);
  }
  return params.map(({ value }, index) => checkParam(toSqlParam(value), index + 1));
}

function toSqlParam(value: Value): SqlParam {
  if (typeof value !== 'object') return value;
  if (isNodeSet(value) && (!value[0] || value[0].typedValue === null)) return null;
  const [held] = heldValues(isNodeSet(value) ? value.slice(0, 1) : value);
  if (typeof held === 'number' || typeof held === 'bigint' || typeof held === 'boolean') return held;
  return held instanceof Uint8Array ? held : asString(value);
}

/** SQLite would store NaN as NULL, and cut text at U+0000. */
function checkParam(param: SqlParam, position: number): SqlParam {
  if (Number.isNaN(param)) {
    const message = `Param ${position} is NaN: it was computed from what is missing or is not a number.`;
    throw new ActiveTagsError('rdbms:param', `${message} For NULL, give an empty node-set.`);
  }
  if (typeof param === 'string' && param.includes('\0')) {
    throw new ActiveTagsError('rdbms:param', `Param ${position} holds the character U+0000, which SQL text cannot.`);
  }
  return param;
}
