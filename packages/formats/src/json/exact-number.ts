import type { Value } from '@active-tags/core';

const PARTS = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i;
/** Beyond the range of a double, an exponent is not spelt out. */
const LARGEST_EXPONENT = 400;
const DIGITS_OF_A_DOUBLE = 15;

/** A JSON number that a double would write otherwise, such as `19.90` or `12345678901234567890`. */
export class ExactNumber {
  /** As written. */
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }

  /** Without an exponent, which XPath 1.0 cannot read. */
  toString(): string {
    const [, sign, whole = '', fraction = '', exponent] = PARTS.exec(this.source) ?? [];
    if (exponent === undefined || Math.abs(Number(exponent)) > LARGEST_EXPONENT) return this.source;
    const digits = whole + fraction;
    const point = whole.length + Number(exponent);
    if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`;
    const integer = digits
      .slice(0, point)
      .padEnd(point, '0')
      .replace(/^0+(?=\d)/, '');
    return sign + integer + (point < digits.length ? `.${digits.slice(point)}` : '');
  }

  /** What it sorts by. */
  valueOf(): number | bigint {
    const number = Number(this.source);
    return !Number.isSafeInteger(number) && /^-?\d+$/.test(this.source) ? BigInt(this.source) : number;
  }

  /** What `value()` gives: a number, unless that would change it. */
  toValue(): Value {
    const text = this.toString();
    const digits = text.replace(/^[-0.]+|\./g, '');
    const isExact = !/e/i.test(text) && !/[1-9]/.test(digits.slice(DIGITS_OF_A_DOUBLE)) && text.length < 300;
    return isExact ? Number(text) : this;
  }
}

export function numberFrom(source: string): number | ExactNumber {
  const number = Number(source);
  return String(number) === source ? number : new ExactNumber(source);
}
