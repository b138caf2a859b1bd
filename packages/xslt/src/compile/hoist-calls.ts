import { ActiveTagsError, expandedName } from '@active-tags/xml';
import { compileExpression, type Expression, parseExpression, type Syntax } from '@active-tags/xpath';
import type { Frame } from '../runtime/frame.ts';
import { type Code, chain } from '../runtime/step.ts';
import { Statics } from './expressions.ts';
import type { Site } from './site.ts';

/**
 * Turns the calls of `func:function` in a valid `select` into steps that run before it, as if each had a variable of
 * its own. That lets functions recurse without the JavaScript stack. A call stays where it is when it might not run,
 * or has another context: in a predicate, after `and` or `or`, or as the argument of an extension function.
 * The result is `undefined` when there is no call to move.
 */
export function hoistCalls(site: Site): { prepare: Code; expression: Expression<Frame> } | undefined {
  const source = site.get('select') ?? '';
  if (site.program.functions.size === 0 || !source.includes(':')) return undefined;
  const steps: Code[] = [];
  let { variables } = site;
  const compile = (syntax: Syntax) =>
    compileExpression(syntax, new Statics(site.withVariables(variables), source, 'select'));

  function hoist(syntax: Syntax): Syntax {
    if (syntax.type === 'filter') return { ...syntax, primary: hoist(syntax.primary) };
    if (syntax.type === 'path')
      return typeof syntax.start === 'string' ? syntax : { ...syntax, start: hoist(syntax.start) };
    if (!('operands' in syntax)) return syntax;
    if (syntax.type === 'call' && syntax.name.includes(':')) return hoistCall(syntax);
    const isConditional = syntax.type === 'and' || syntax.type === 'or';
    const operands = syntax.operands.map((operand, index) => (isConditional && index > 0 ? operand : hoist(operand)));
    return { ...syntax, operands } as Syntax;
  }

  function hoistCall(call: Syntax & { type: 'call' }): Syntax {
    const name = site.name('select', call.name);
    const defined = site.program.functions.get(expandedName(name));
    if (!defined || defined !== site.program.language.findFunction(name, site)) return call;
    const args = call.operands.map((operand) => compile(hoist(operand)));
    const slot = site.newSlot();
    steps.push(defined.compileAsSteps(site.at('select'), args, slot));
    // No stylesheet can write this name.
    variables = { name: `#${slot}`, slot, site, outer: variables };
    return { type: 'variable', name: variables.name, offset: call.offset };
  }

  try {
    const rest = hoist(parseExpression(source));
    return steps.length > 0 ? { prepare: chain(steps), expression: compile(rest) } : undefined;
  } catch (error) {
    // Forwards-compatible mode lets an invalid expression stand until it is evaluated.
    if (site.isForwardsCompatible && error instanceof ActiveTagsError) return undefined;
    throw error;
  }
}
