import type { ArithmeticOperator } from '../syntax/syntax.ts';
import type { Evaluate } from '../types.ts';
import type { Operand, Range } from './operand.ts';

/** `or` stops at the first operand that is true, and `and` at the first that is false. */
export function logical<Host>(operator: 'or' | 'and', operands: readonly Operand<Host>[]): Evaluate<Host, boolean> {
  const tests = operands.map((operand) => operand.boolean);
  const decisive = operator === 'or';
  if (tests.length === 2) {
    const [left, right] = tests as [Evaluate<Host, boolean>, Evaluate<Host, boolean>];
    return decisive ? (context) => left(context) || right(context) : (context) => left(context) && right(context);
  }
  return (context) => {
    for (const test of tests) if (test(context) === decisive) return decisive;
    return !decisive;
  };
}

/** The positions at which an `and` can be true. Bounds are evaluated ahead, so those after another test do not count. */
export function commonRange<Host>(operands: readonly Operand<Host>[]): Range<Host> | undefined {
  const guard = operands.findIndex((operand) => operand.range === undefined);
  const ranges = (guard === -1 ? operands : operands.slice(0, guard)).map((operand) => operand.range as Range<Host>);
  if (ranges.length < 2) return ranges[0];
  return {
    lowest: (context) => ranges.reduce((lowest, range) => Math.max(lowest, range.lowest(context)), 1),
    highest: (context) => ranges.reduce((highest, range) => Math.min(highest, range.highest(context)), Infinity),
    usesSize: ranges.some((range) => range.usesSize),
  };
}

function calculate(operator: ArithmeticOperator, left: number, right: number): number {
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case 'div':
      return left / right;
    case 'mod':
      return left % right;
  }
}

export function arithmetic<Host>(
  operators: readonly ArithmeticOperator[],
  operands: readonly Operand<Host>[],
): Evaluate<Host, number> {
  const first = (operands[0] as Operand<Host>).number;
  const terms = operators.map((operator, index) => ({
    operator,
    number: (operands[index + 1] as Operand<Host>).number,
  }));
  return (context) => {
    let result = first(context);
    for (const { operator, number } of terms) result = calculate(operator, result, number(context));
    return result;
  };
}
