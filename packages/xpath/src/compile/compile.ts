import { filterOperand } from '../select/filter.ts';
import { pathOperand } from '../select/path.ts';
import { createPredicate, type Predicate } from '../select/predicate.ts';
import type { Step } from '../select/step.ts';
import { unionOperand } from '../select/union.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { StepSyntax, Syntax, SyntaxOf } from '../syntax/syntax.ts';
import type { Expression, StaticContext } from '../types.ts';
import { MIRRORED } from '../values/compare.ts';
import { compileCall } from './call.ts';
import { comparison, positionRange } from './comparison.ts';
import { resolveNodeTest, resolveVariable } from './names.ts';
import {
  anyOperand,
  booleanOperand,
  numberOperand,
  type Operand,
  stringOperand,
  USES_HOST,
  usesOf,
} from './operand.ts';
import { arithmetic, commonRange, logical } from './operators.ts';

const isCallOf = (name: string, syntax: Syntax | undefined): boolean => syntax?.type === 'call' && syntax.name === name;

function compileAll<Host>(parts: readonly Syntax[], statics: StaticContext<Host>): Operand<Host>[] {
  return parts.map((part) => compile(part, statics));
}

function compilePredicates<Host>(predicates: readonly Syntax[], statics: StaticContext<Host>): Predicate<Host>[] {
  return predicates.map((syntax) => createPredicate(compile(syntax, statics), isCallOf('last', syntax)));
}

export function compileStep<Host>(step: StepSyntax, statics: StaticContext<Host>): Step<Host> {
  return {
    axis: step.axis,
    test: resolveNodeTest(step, statics),
    predicates: compilePredicates(step.predicates, statics),
  };
}

function compileComparison<Host>(
  { operator, operands, offset }: SyntaxOf<'comparison'>,
  statics: StaticContext<Host>,
): Operand<Host> {
  const [left, right] = compileAll(operands, statics) as [Operand<Host>, Operand<Host>];
  const operand = booleanOperand(comparison(operator, left, right), { uses: left.uses | right.uses, offset });
  if (isCallOf('position', operands[0])) return { ...operand, range: positionRange(operator, right) };
  if (isCallOf('position', operands[1])) return { ...operand, range: positionRange(MIRRORED[operator], left) };
  return operand;
}

export function compile<Host>(syntax: Syntax, statics: StaticContext<Host>): Operand<Host> {
  const { offset } = syntax;
  switch (syntax.type) {
    case 'string': {
      const { value } = syntax;
      return stringOperand(() => value, { uses: 0, offset });
    }
    case 'number': {
      const { value } = syntax;
      return numberOperand(() => value, { uses: 0, offset });
    }
    case 'variable': {
      const read = resolveVariable(syntax.name, offset, statics);
      return anyOperand((context) => read(context.host), { uses: USES_HOST, offset });
    }
    case 'call':
      return compileCall(syntax, statics, () => compileAll(syntax.operands, statics));
    case 'or':
    case 'and': {
      const operands = compileAll(syntax.operands, statics);
      const operand = booleanOperand(logical(syntax.type, operands), { uses: usesOf(operands), offset });
      const range = syntax.type === 'and' && commonRange(operands);
      return range ? { ...operand, range } : operand;
    }
    case 'comparison':
      return compileComparison(syntax, statics);
    case 'arithmetic': {
      const operands = compileAll(syntax.operands, statics);
      return numberOperand(arithmetic(syntax.operators, operands), { uses: usesOf(operands), offset });
    }
    case 'negation': {
      const { number, uses } = compile(syntax.operands[0], statics);
      return numberOperand((context) => -number(context), { uses, offset });
    }
    case 'union':
      return unionOperand(compileAll(syntax.operands, statics));
    case 'filter':
      return filterOperand(compile(syntax.primary, statics), compilePredicates(syntax.predicates, statics));
    case 'path': {
      const start = typeof syntax.start === 'string' ? syntax.start : compile(syntax.start, statics);
      return pathOperand(
        start,
        syntax.steps.map((step) => compileStep(step, statics)),
      );
    }
  }
}

/**
 * Compiles an expression, to be evaluated any number of times. Throws `xpath:syntax`, `xpath:unknown-function`,
 * `xpath:unknown-variable`, `xpath:unknown-prefix` or `xpath:arguments`, each with the offset of the fault.
 */
export function compileExpression<Host>(source: string | Syntax, statics: StaticContext<Host>): Expression<Host> {
  return compile(typeof source === 'string' ? parseExpression(source) : source, statics);
}
