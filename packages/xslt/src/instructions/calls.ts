import { ActiveTagsError, didYouMean, type Node } from '@active-tags/xml';
import type { NodeSet, Value } from '@active-tags/xpath';
import { expressionOf } from '../compile/expressions.ts';
import { modeNameOf } from '../compile/mode.ts';
import type { Site } from '../compile/site.ts';
import { type Call, type Frame, NONE } from '../runtime/frame.ts';
import { childNodesOf } from '../runtime/nodes.ts';
import { type Code, chain, failure, jump, NOTHING, STOP, sequence } from '../runtime/step.ts';
import { checkSyntax, unexpectedChild } from '../syntax/check.ts';
import { childrenOf, elementsAmong, isXslt } from '../syntax/content.ts';
import { spellNames } from '../syntax/names.ts';
import { errorAt, locate, type Origin } from '../syntax/origin.ts';
import { ELEMENTS, type ElementSyntax } from '../syntax/vocabulary.ts';
import { compileAttributeShortcut } from './attribute-shortcut.ts';
import { compileSorting } from './sort.ts';
import { compileValue, store } from './variables.ts';

interface Arguments {
  readonly names: readonly string[];
  readonly prepare: Code;
  readonly take: (frame: Frame) => readonly Value[];
}

/** The children of a call, which may only be the given XSLT elements. */
function childrenAmong(site: Site, allowed: readonly string[]): Node[] {
  const children = childrenOf(site.element, false);
  const other = children.find((child) => !allowed.some((local) => isXslt(child, local)));
  if (!other) return elementsAmong(children);
  const rule = `${site.element.name.qualified} holds only ${allowed.map((local) => `xsl:${local}`).join(' and ')}`;
  throw unexpectedChild(other, rule, allowed);
}

function compileArguments(caller: Site, elements: readonly Node[]): Arguments {
  const names: string[] = [];
  const origins: Origin[] = [];
  const parts: Code[] = [];
  const readers = elements.map((element): ((frame: Frame) => Value) => {
    const site = caller.child(element);
    checkSyntax(site, ELEMENTS['with-param'] as ElementSyntax);
    const name = site.key('name');
    if (names.includes(name))
      throw errorAt(site, 'xslt:duplicate', `The parameter "${site.get('name')}" is passed twice.`);
    names.push(name);
    const value = compileValue(site);
    origins.push(value.origin);
    if (value.prepare === NOTHING) return value.take;
    const slot = site.newSlot();
    parts.push(store(value, slot));
    return (frame) => frame.slots[slot] as Value;
  });
  const take = (frame: Frame): Value[] => {
    const values: Value[] = new Array(readers.length);
    let index = 0;
    try {
      for (; index < readers.length; index++) values[index] = (readers[index] as (frame: Frame) => Value)(frame);
    } catch (error) {
      throw locate(error, origins[index] as Origin);
    }
    return values;
  };
  return { names, prepare: chain(parts), take: readers.length > 0 ? take : () => NONE };
}

/** §5.4. */
export function compileApplyTemplates(site: Site): Code {
  const children = childrenAmong(site, ['sort', 'with-param']);
  const hasSelect = site.get('select') !== undefined;
  const sorts = children.filter((child) => isXslt(child, 'sort'));
  const select = compileSorting(
    site,
    sorts,
    hasSelect ? expressionOf(site, 'select').nodes : (frame): NodeSet => childNodesOf(frame.node),
  );
  const { names, prepare, take } = compileArguments(
    site,
    children.filter((child) => isXslt(child, 'with-param')),
  );
  const mode = site.program.mode(modeNameOf(site));
  const call = mode.call(site, names);
  const shortcut = sorts.length === 0 ? compileAttributeShortcut(site, mode) : undefined;
  return sequence(
    prepare,
    jump(site.at('select'), (next) => (frame) => {
      const copied = shortcut ? shortcut.copyAttributes(frame) : -1;
      const nodes = shortcut && copied >= 0 ? shortcut.selectRest(frame) : select(frame);
      if (nodes.length === 0) return next;
      const args = take(frame);
      const callee = frame.enter(call, next);
      callee.args = args;
      return callee.visit(nodes, Math.max(copied, 0));
    }),
  );
}

/** §6. */
export function compileCallTemplate(site: Site): Code {
  const { templates } = site.program;
  const template = templates.get(site.key('name'));
  const { names, prepare, take } = compileArguments(site, childrenAmong(site, ['with-param']));
  if (!template) {
    const name = site.get('name') ?? '';
    const hint = didYouMean(name, spellNames(templates.keys(), site.element.namespaces));
    const createError = () =>
      errorAt(site.at('name'), 'xslt:unknown-template', `No template is named "${name}".${hint}`);
    site.program.tolerate(createError());
    return failure(site, createError);
  }
  const call: Call = { origin: site, parameters: names, visit: () => STOP };
  return sequence(
    prepare,
    jump(site, (next) => (frame) => {
      const args = take(frame);
      const callee = frame.enter(call, next);
      callee.args = args;
      callee.rule = frame.rule;
      return template.start(callee);
    }),
  );
}

/** §5.6. */
export function compileApplyImports(site: Site): Code {
  const call: Call = { origin: site, parameters: NONE, visit: () => STOP };
  return jump(site, (next) => (frame) => {
    if (!frame.rule) {
      const message =
        'xsl:apply-imports needs a current template rule, and there is none inside xsl:for-each or a global variable.';
      throw new ActiveTagsError('xslt:misplaced', message);
    }
    const { lowestImported, level } = frame.rule.precedence;
    return frame.rule.mode.apply(
      frame.enter(call, next),
      ({ precedence }) => precedence.level >= lowestImported && precedence.level < level,
    );
  });
}
