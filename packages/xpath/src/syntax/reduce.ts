import { ActiveTagsError, didYouMean } from '@active-tags/xml';
import {
  type ArithmeticOperator,
  AXES,
  type Axis,
  type ComparisonOperator,
  type NodeTestSyntax,
  type StepSyntax,
  type Syntax,
} from './syntax.ts';
import type { Token } from './tokens.ts';

interface AxisSpecifier {
  readonly axis: Axis;
  readonly offset: number;
}

/** Lists grow in place while they are parsed, which keeps long chains linear. */
function append<Item>(list: readonly Item[], item: Item): void {
  (list as Item[]).push(item);
}

function chain(type: 'or' | 'and' | 'union', left: Syntax, right: Syntax): Syntax {
  if (left.type !== type || left.inParentheses) return { type, operands: [left, right], offset: left.offset };
  append(left.operands, right);
  return left;
}

function comparison(left: Syntax, { text }: Token, right: Syntax): Syntax {
  return { type: 'comparison', operator: text as ComparisonOperator, operands: [left, right], offset: left.offset };
}

function arithmetic(left: Syntax, { text }: Token, right: Syntax): Syntax {
  const operator = text as ArithmeticOperator;
  if (left.type !== 'arithmetic')
    return { type: 'arithmetic', operators: [operator], operands: [left, right], offset: left.offset };
  append(left.operators, operator);
  append(left.operands, right);
  return left;
}

function filter(primary: Syntax, predicate: Syntax): Syntax {
  if (primary.type !== 'filter') return { type: 'filter', primary, predicates: [predicate], offset: primary.offset };
  append(primary.predicates, predicate);
  return primary;
}

function path(start: 'root' | 'context' | Syntax, steps: StepSyntax[], offset: number): Syntax {
  return { type: 'path', start, steps, offset };
}

function step({ axis, offset }: AxisSpecifier, test: NodeTestSyntax, lastFirst: Syntax[] = []): StepSyntax {
  return { axis, test, predicates: lastFirst.reverse(), offset };
}

function abbreviated(axis: Axis, { text, offset }: Token): StepSyntax {
  return { axis, test: { type: 'node', offset }, predicates: [], offset, abbreviation: text as '.' | '..' | '//' };
}

function axisSpecifier({ text, offset }: Token): AxisSpecifier {
  const axis = AXES.find((name) => name === text);
  if (axis) return { axis, offset };
  const advice = didYouMean(text, AXES) || ` The axes are ${AXES.join(', ')}.`;
  throw new ActiveTagsError('xpath:syntax', `There is no axis "${text}".${advice}`, { offset });
}

function nameTest({ text, offset }: Token): NodeTestSyntax {
  const colon = text.indexOf(':');
  return { type: 'name', prefix: colon === -1 ? '' : text.slice(0, colon), local: text.slice(colon + 1), offset };
}

function nodeType({ text, offset }: Token): NodeTestSyntax {
  if (text === 'processing-instruction') return { type: 'instruction', target: undefined, offset };
  return { type: text as 'node' | 'text' | 'comment', offset };
}

function call({ text, offset }: Token, lastFirst: Syntax[]): Syntax {
  return { type: 'call', name: text, operands: lastFirst.reverse(), offset };
}

function extended<Item>(list: Item[], ...items: Item[]): Item[] {
  list.push(...items);
  return list;
}

const unquote = (token: Token): string => token.text.slice(1, -1);
const anyDepth = (slashes: Token): StepSyntax => abbreviated('descendant-or-self', slashes);

/**
 * What each production of the grammar builds from its parts, by the production's number. One that is not listed
 * passes its first part on. Arguments and predicates are right-recursive, so they arrive last first.
 */
export const REDUCTIONS: Readonly<Record<number, (...parts: never[]) => unknown>> = {
  3: (left: Syntax, _: Token, right: Syntax) => chain('or', left, right),
  5: (left: Syntax, _: Token, right: Syntax) => chain('and', left, right),
  7: comparison,
  8: comparison,
  10: comparison,
  11: comparison,
  12: comparison,
  13: comparison,
  15: arithmetic,
  16: arithmetic,
  18: arithmetic,
  19: arithmetic,
  20: arithmetic,
  22: ({ offset }: Token, operand: Syntax): Syntax => ({ type: 'negation', operands: [operand], offset }),
  24: (left: Syntax, _: Token, right: Syntax) => chain('union', left, right),
  27: (start: Syntax, _: Token, steps: StepSyntax[]) => path(start, steps, start.offset),
  28: (start: Syntax, slashes: Token, steps: StepSyntax[]) => path(start, [anyDepth(slashes), ...steps], start.offset),
  30: filter,
  32: (_: Token, inner: Syntax): Syntax => ({ ...inner, inParentheses: true }),
  33: (token: Token): Syntax => ({ type: 'string', value: unquote(token), offset: token.offset }),
  34: ({ text, offset }: Token): Syntax => ({ type: 'number', value: Number(text), offset }),
  36: (name: Token) => call(name, []),
  37: (name: Token, _: Token, args: Syntax[]) => call(name, args),
  38: (argument: Syntax) => [argument],
  39: (argument: Syntax, _: Token, later: Syntax[]) => extended(later, argument),
  41: (steps: [StepSyntax]) => path('context', steps, steps[0].offset),
  43: (slash: Token) => path('root', [], slash.offset),
  44: (slash: Token, steps: StepSyntax[]) => path('root', steps, slash.offset),
  46: (first: StepSyntax) => [first],
  47: (steps: StepSyntax[], _: Token, next: StepSyntax) => extended(steps, next),
  49: step,
  50: (test: NodeTestSyntax) => step({ axis: 'child', offset: test.offset }, test),
  51: step,
  52: (test: NodeTestSyntax, predicates: Syntax[]) => step({ axis: 'child', offset: test.offset }, test, predicates),
  54: (predicate: Syntax) => [predicate],
  55: (predicate: Syntax, later: Syntax[]) => extended(later, predicate),
  56: axisSpecifier,
  57: ({ offset }: Token): AxisSpecifier => ({ axis: 'attribute', offset }),
  59: nodeType,
  60: ({ offset }: Token, _: Token, target: Token): NodeTestSyntax => ({
    type: 'instruction',
    target: unquote(target),
    offset,
  }),
  61: (_: Token, predicate: Syntax) => predicate,
  63: (slashes: Token, steps: StepSyntax[]) => path('root', [anyDepth(slashes), ...steps], slashes.offset),
  64: (steps: StepSyntax[], slashes: Token, next: StepSyntax) => extended(steps, anyDepth(slashes), next),
  65: (dot: Token) => abbreviated('self', dot),
  66: (dots: Token) => abbreviated('parent', dots),
  67: ({ offset }: Token, name: Token): Syntax => ({ type: 'variable', name: name.text, offset }),
  68: nameTest,
  69: nameTest,
  70: nameTest,
};
