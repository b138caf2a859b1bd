import type { Value } from '@active-tags/xpath';
import { expressionOf } from '../compile/expressions.ts';
import { hoistCalls } from '../compile/hoist-calls.ts';
import type { Binding, Site } from '../compile/site.ts';
import type { Frame } from '../runtime/frame.ts';
import { Fragment } from '../runtime/output.ts';
import { type Code, chain, jump, NOTHING, sequence, step } from '../runtime/step.ts';
import { checkSyntax, unexpectedChild } from '../syntax/check.ts';
import { childrenOf, countLeading, elementsAmong } from '../syntax/content.ts';
import { errorAt, type Origin } from '../syntax/origin.ts';
import { ELEMENTS, type ElementSyntax } from '../syntax/vocabulary.ts';

/** A value that may take steps to make: `prepare` runs, and then `take` is called once, before any other step. */
export interface Operand<T> {
  readonly prepare: Code;
  readonly take: (frame: Frame) => T;
  readonly origin: Origin;
}

export function compileFragment(site: Site): Operand<Fragment> {
  const uri = site.element.baseUri;
  const { isForwardsCompatible } = site;
  const start = step(site, (frame) => frame.transformation.redirect(new Fragment(uri, isForwardsCompatible)));
  return { prepare: sequence(start, site.content()), take: (frame) => frame.transformation.restore(), origin: site };
}

/** The value that an element gives by `select` or by its content (§11.2). */
export function compileValue(site: Site): Operand<Value> {
  if (site.get('select') === undefined) {
    return site.children().length > 0 ? compileFragment(site) : { prepare: NOTHING, take: () => '', origin: site };
  }
  const [child] = childrenOf(site.element, false);
  if (child) throw unexpectedChild(child, `${site.element.name.qualified} with "select" must be empty`);
  const expression = expressionOf(site, 'select');
  const hoisted = hoistCalls(site);
  return {
    prepare: hoisted?.prepare ?? NOTHING,
    take: (hoisted?.expression ?? expression).value,
    origin: site.at('select'),
  };
}

export function compileBinding(site: Site, slot: number): Code {
  return store(compileValue(site), slot);
}

export function store({ prepare, take, origin }: Operand<Value>, slot: number): Code {
  return sequence(
    prepare,
    step(origin, (frame) => {
      frame.slots[slot] = take(frame);
    }),
  );
}

/** The scope that follows a local variable or parameter. */
export function bind(site: Site): Binding {
  const name = site.key('name');
  // §11.5. Later versions allow it.
  if (!site.isForwardsCompatible && site.findVariable(name)) {
    const message = `$${site.get('name')} is already declared in this template, and a variable cannot be set again. Give this one another name.`;
    throw errorAt(site, 'xslt:duplicate', message);
  }
  return { name, slot: site.newSlot(), site, outer: site.variables };
}

/** The body of a template or function: its `xsl:param` elements, then the rest. */
export function compileWithParameters(owner: Site): Code {
  const children = owner.children();
  const count = countLeading(children, 'param');
  const parts: Code[] = [];
  let { variables } = owner;
  for (const element of elementsAmong(children.slice(0, count))) {
    const site = owner.child(element, variables);
    checkSyntax(site, ELEMENTS.param as ElementSyntax);
    variables = bind(site);
    parts.push(compileParameter(site, variables));
  }
  parts.push(owner.withVariables(variables).content(children.slice(count)));
  return chain(parts);
}

function compileParameter(site: Site, { name, slot }: Binding): Code {
  const byDefault = compileValue(site);
  const { take } = byDefault;
  return jump(byDefault.origin, (next) => {
    const makeDefault = byDefault.prepare === NOTHING ? undefined : store(byDefault, slot)(next);
    return (frame) => {
      const index = indexOfName(frame.call.parameters, name);
      if (index === -1 && makeDefault) return makeDefault;
      frame.slots[slot] = index === -1 ? take(frame) : (frame.args[index] as Value);
      return next;
    };
  });
}

/** Hot. On a handful of interned names, this is inlined and `indexOf` is not. */
function indexOfName(names: readonly string[], name: string): number {
  let index = names.length - 1;
  while (index >= 0 && names[index] !== name) index--;
  return index;
}
