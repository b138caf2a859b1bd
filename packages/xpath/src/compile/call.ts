import { ActiveTagsError, didYouMean } from '@active-tags/xml';
import { contextNodeOperand } from '../select/short-paths.ts';
import { explainLaterFunction } from '../syntax/later-versions.ts';
import type { SyntaxOf } from '../syntax/syntax.ts';
import type { StaticContext, XPathFunction } from '../types.ts';
import { CORE_FUNCTIONS } from './library.ts';
import { resolveName } from './names.ts';
import { type Operand, typedOperand, USES_HOST, USES_NODE, USES_POSITION, USES_SIZE, usesOf } from './operand.ts';

type Arity = Pick<XPathFunction<unknown>, 'minArguments' | 'maxArguments'>;

function checkArity(
  { name, operands, offset }: SyntaxOf<'call'>,
  { minArguments: min, maxArguments: max }: Arity,
): void {
  if (operands.length >= min && operands.length <= max) return;
  const isOpen = max === Infinity;
  let range = `${min} ${max === min + 1 ? 'or' : 'to'} ${max}`;
  if (isOpen) range = `at least ${min}`;
  else if (min === max) range = `${min || 'no'}`;
  const noun = (isOpen ? min : max) === 1 ? 'argument' : 'arguments';
  const message = `The function ${name}() takes ${range} ${noun}, but is given ${operands.length || 'none'}.`;
  throw new ActiveTagsError('xpath:arguments', message, { offset });
}

function findHostFunction<Host>({ name, offset }: SyntaxOf<'call'>, statics: StaticContext<Host>): XPathFunction<Host> {
  const colon = name.indexOf(':');
  // `xs:integer()` is a constructor of XPath 2.0 whether or not its prefix is declared.
  const isUndeclaredType = name.startsWith('xs:') && statics.namespace('xs') === undefined;
  const found = isUndeclaredType ? undefined : statics.function?.(resolveName(name, offset, statics));
  if (found) return found;
  const known = [...Object.keys(CORE_FUNCTIONS), ...(statics.knownNames?.('function') ?? [])];
  const later = explainLaterFunction(name);
  const namesake = known.find((other) => other.endsWith(`:${name.slice(colon + 1)}`));
  const advice = namesake ? ` Did you mean "${namesake}"?` : later ? '' : didYouMean(name, known);
  throw new ActiveTagsError('xpath:unknown-function', (later ?? `There is no function ${name}().`) + advice, {
    offset,
  });
}

/** Finds the function and checks the call before `compileArguments` runs, so that faults come in reading order. */
export function compileCall<Host>(
  call: SyntaxOf<'call'>,
  statics: StaticContext<Host>,
  compileArguments: (isCore: boolean) => Operand<Host>[],
): Operand<Host> {
  const { name, offset } = call;
  const core = Object.hasOwn(CORE_FUNCTIONS, name) ? CORE_FUNCTIONS[name] : undefined;
  if (core) {
    checkArity(call, core);
    const args =
      call.operands.length === 0 && core.maxArguments === 1 ? [contextNodeOperand<Host>()] : compileArguments(true);
    const value = core.compile(args as [Operand<Host>, Operand<Host>]);
    return typedOperand(core.returns, value, { uses: core.uses | usesOf(args), offset });
  }
  const definition = findHostFunction(call, statics);
  checkArity(call, definition);
  const args = compileArguments(false);
  const uses = USES_HOST | USES_NODE | (definition.ignoresPosition ? 0 : USES_POSITION | USES_SIZE) | usesOf(args);
  return typedOperand(definition.returns, definition.compile(args), { uses, offset });
}
