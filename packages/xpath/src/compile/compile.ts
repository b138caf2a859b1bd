import { filterOperand } from '../select/filter.ts';
import { ANY_NODE } from '../select/node-test.ts';
import { type PathStart, pathOperand } from '../select/path.ts';
import { createPredicate, type Predicate, splitAtPositional } from '../select/predicate.ts';
import type { Step } from '../select/step.ts';
import { unionOperand } from '../select/union.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { StepSyntax, Syntax, SyntaxOf } from '../syntax/syntax.ts';
import type { Expression, StaticContext } from '../types.ts';
import { MIRRORED } from '../values/compare.ts';
import { compileCall } from './call.ts';
import { comparison, positionRange } from './comparison.ts';
import { Invariants, isInvariant } from './invariants.ts';
import { resolveNodeTest, resolveVariable } from './names.ts';
import {
  anyOperand,
  booleanOperand,
  numberOperand,
  type Operand,
  stringOperand,
  USES_HOST,
  USES_WALK,
  usesOf,
} from './operand.ts';
import { arithmetic, commonRange, logical } from './operators.ts';

interface Scope<Host> {
  readonly statics: StaticContext<Host>;
  /** Inside a predicate, those of the outermost path. */
  readonly invariants?: Invariants<Host>;
}

const isCallOf = (name: string, syntax: Syntax): boolean => syntax.type === 'call' && syntax.name === name;

function hoistIfWorthwhile<Host>(operand: Operand<Host>, { invariants }: Scope<Host>): Operand<Host> {
  return invariants && operand.uses & USES_WALK && isInvariant(operand) ? invariants.hoist(operand) : operand;
}

function compileOperands<Host>(parts: readonly Syntax[], scope: Scope<Host>): Operand<Host>[] {
  const operands = parts.map((part) => compile(part, scope));
  // When all are invariant so is the whole, which is then hoisted as one.
  if (!scope.invariants || operands.every(isInvariant)) return operands;
  return operands.map((operand) => hoistIfWorthwhile(operand, scope));
}

function compilePredicates<Host>(predicates: readonly Syntax[], scope: Scope<Host>): Predicate<Host>[] {
  return predicates.map((syntax) => createPredicate(hoistIfWorthwhile(compile(syntax, scope), scope), syntax));
}

export function compileStep<Host>(step: StepSyntax, scope: Scope<Host>): Step<Host> {
  return {
    axis: step.axis,
    test: resolveNodeTest(step, scope.statics),
    predicates: compilePredicates(step.predicates, scope),
  };
}

function compilePathParts<Host>(
  { start, steps }: SyntaxOf<'path'>,
  scope: Scope<Host>,
): [PathStart<Host>, Step<Host>[]] {
  return [typeof start === 'string' ? start : compile(start, scope), steps.map((step) => compileStep(step, scope))];
}

function compileFilter<Host>({ primary, predicates }: SyntaxOf<'filter'>, scope: Scope<Host>): Operand<Host> {
  if (primary.type !== 'path') return filterOperand(compile(primary, scope), compilePredicates(predicates, scope));
  // In `(//a)[@b][1]`, the first predicate joins the path, so that the second can stop it.
  const [start, steps] = compilePathParts(primary, scope);
  const [plain, rest] = splitAtPositional(compilePredicates(predicates, scope));
  const path = pathOperand(start, [...steps, { axis: 'self', test: ANY_NODE, predicates: plain }]);
  return rest.length > 0 ? filterOperand(path, rest) : path;
}

function compileSelection<Host>(syntax: SyntaxOf<'path' | 'filter'>, outer: Scope<Host>): Operand<Host> {
  const invariants = outer.invariants ?? new Invariants<Host>();
  const scope = { statics: outer.statics, invariants };
  const operand =
    syntax.type === 'path' ? pathOperand(...compilePathParts(syntax, scope)) : compileFilter(syntax, scope);
  return outer.invariants ? operand : invariants.around(operand);
}

function compileComparison<Host>(
  { operator, operands, offset }: SyntaxOf<'comparison'>,
  scope: Scope<Host>,
): Operand<Host> {
  const [left, right] = compileOperands(operands, scope) as [Operand<Host>, Operand<Host>];
  const operand = booleanOperand(comparison(operator, left, right, scope.invariants), {
    uses: left.uses | right.uses,
    offset,
  });
  if (isCallOf('position', operands[0])) return { ...operand, range: positionRange(operator, right) };
  if (isCallOf('position', operands[1])) return { ...operand, range: positionRange(MIRRORED[operator], left) };
  return operand;
}

export function compile<Host>(syntax: Syntax, scope: Scope<Host>): Operand<Host> {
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
      const read = resolveVariable(syntax.name, offset, scope.statics);
      return anyOperand((context) => read(context.host), { uses: USES_HOST, offset });
    }
    case 'call':
      // A function of the host may evaluate its arguments in any context, so nothing in them is invariant.
      return compileCall(syntax, scope.statics, (isCore) =>
        compileOperands(syntax.operands, isCore ? scope : { statics: scope.statics }),
      );
    case 'or':
    case 'and': {
      const operands = compileOperands(syntax.operands, scope);
      const operand = booleanOperand(logical(syntax.type, operands), { uses: usesOf(operands), offset });
      const range = syntax.type === 'and' && commonRange(operands);
      return range ? { ...operand, range } : operand;
    }
    case 'comparison':
      return compileComparison(syntax, scope);
    case 'arithmetic': {
      const operands = compileOperands(syntax.operands, scope);
      return numberOperand(arithmetic(syntax.operators, operands), { uses: usesOf(operands), offset });
    }
    case 'negation': {
      const { number, uses } = compile(syntax.operands[0], scope);
      return numberOperand((context) => -number(context), { uses, offset });
    }
    case 'union':
      return unionOperand(compileOperands(syntax.operands, scope));
    case 'filter':
    case 'path':
      return compileSelection(syntax, scope);
  }
}

/**
 * Compiles an expression, to be evaluated any number of times. Throws `xpath:syntax`, `xpath:unknown-function`,
 * `xpath:unknown-variable`, `xpath:unknown-prefix` or `xpath:arguments`, each with the offset of the fault.
 */
export function compileExpression<Host>(source: string | Syntax, statics: StaticContext<Host>): Expression<Host> {
  return compile(typeof source === 'string' ? parseExpression(source) : source, { statics });
}
