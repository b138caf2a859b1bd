import { asNumber, type NodeSet } from '@active-tags/xpath';
import { type Definition, define, type Library } from '../functions/define.ts';
import { lookUp } from '../syntax/vocabulary.ts';

/** To more digits than a number holds, since `math:constant` cuts them and does not round. */
const CONSTANTS: Readonly<Record<string, string>> = {
  PI: '3.141592653589793238462643',
  E: '2.718281828459045235360287',
  SQRRT2: '1.414213562373095048801688',
  SQRT2: '1.414213562373095048801688',
  LN2: '0.693147180559945309417232',
  LN10: '2.302585092994045684017991',
  LOG2E: '1.442695040888963407359924',
  SQRT1_2: '0.707106781186547524400844',
};

type Pick = (a: number, b: number) => number;

export function numbersOf(nodes: NodeSet): number[] {
  return nodes.map((node) => asNumber(node.stringValue));
}

/** NaN when there are no numbers, or one of them is NaN. */
export function extremeOf(numbers: readonly number[], pick: Pick): number {
  return numbers.length === 0 ? Number.NaN : numbers.reduce((a, b) => pick(a, b));
}

function extreme(pick: Pick): Definition {
  return define(1, 1, 'number', ([nodes], context) => extremeOf(numbersOf(nodes.nodes(context)), pick));
}

function extremeNodes(pick: Pick): Definition {
  return define(1, 1, 'nodes', ([argument], context) => {
    const nodes = argument.nodes(context);
    const numbers = numbersOf(nodes);
    const wanted = extremeOf(numbers, pick);
    return nodes.filter((_, index) => numbers[index] === wanted);
  });
}

function unary(compute: (x: number) => number): Definition {
  return define(1, 1, 'number', ([x], context) => compute(x.number(context)));
}

function binary(compute: (x: number, y: number) => number): Definition {
  return define(2, 2, 'number', ([x, y], context) => compute(x.number(context), y.number(context)));
}

/** `**` is less exact than a division: `10 ** -5` is not 0.00001. */
function power(base: number, exponent: number): number {
  const divisor = base ** -exponent;
  return exponent < 0 && Number.isInteger(exponent) && Number.isFinite(divisor) ? 1 / divisor : base ** exponent;
}

export const MATH_FUNCTIONS: Library = {
  min: extreme(Math.min),
  max: extreme(Math.max),
  lowest: extremeNodes(Math.min),
  highest: extremeNodes(Math.max),
  abs: unary(Math.abs),
  sqrt: unary(Math.sqrt),
  log: unary(Math.log),
  exp: unary(Math.exp),
  sin: unary(Math.sin),
  cos: unary(Math.cos),
  tan: unary(Math.tan),
  asin: unary(Math.asin),
  acos: unary(Math.acos),
  atan: unary(Math.atan),
  atan2: binary(Math.atan2),
  power: binary(power),
  random: define(0, 0, 'number', () => Math.random()),
  // As in libxslt, the precision counts characters, the point among them.
  constant: define(2, 2, 'number', ([name, precision], context) => {
    const digits = lookUp(CONSTANTS, name.string(context)) ?? '';
    return asNumber(digits.slice(0, Math.max(0, precision.number(context))));
  }),
};
