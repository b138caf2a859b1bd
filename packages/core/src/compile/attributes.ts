import { ActiveTagsError, didYouMean, type Node } from '@active-tags/xml';
import type { Argument, Declarations, Reader } from '../contract/argument.ts';
import { arg } from '../contract/argument-types.ts';
import type { TagDefinition } from '../contract/tag.ts';
import type { Context, Step } from '../run/context.ts';
import { readAll, type Values } from './arguments.ts';
import { compileTemplate, type Site, toOperand } from './operands.ts';

type Bound = { readonly read: Reader<unknown> } | { readonly value: unknown };

export interface BoundAttributes {
  readonly read: Reader<Values>;
  readonly constants: Values;
}

/** All the attributes of a tag: its own, and those that a `result` adds. */
export function declaredAttributes({ attributes, result, dropsUnnamedResult }: TagDefinition): Declarations {
  if (result === undefined) return attributes ?? {};
  const unnamed = dropsUnnamedResult ? '' : ' Without it, the result becomes the current object.';
  return {
    name: arg.property(`The property to set.${unnamed}`).optional(),
    scope: arg.choice(['local', 'global', 'shared'], 'Where to set it.').default('local'),
    ...attributes,
  };
}

/** Checks and compiles the attributes of an active tag; `undefined` if one has a fault. */
export function bindAttributes(site: Site, definition: TagDefinition): BoundAttributes | undefined {
  const { compilation, element, name } = site;
  const errorsBefore = compilation.errors.length;
  const declared = declaredAttributes(definition);
  const bound = new Map<string, Bound | undefined>();
  const unwritten = Object.keys(declared).filter((key) => element.attribute(key) === undefined);
  let hasUnknown = false;
  for (const node of element.attributeNodes()) {
    const { uri, local, qualified } = node.name;
    if (uri === '' && Object.hasOwn(declared, local))
      bound.set(local, bind(site, node, declared[local] as Argument<unknown>));
    else if (definition.otherAttributes && !compilation.registry.isActive(uri))
      bound.set(qualified, bind(site, node, arg.value('')));
    else if (uri === '') {
      const hint = didYouMean(local, unwritten) || ` It takes ${Object.keys(declared).join(', ') || 'none'}.`;
      compilation.report(
        new ActiveTagsError('core:unknown-attribute', `${name.qualified} has no attribute "${local}".${hint}`),
        node,
      );
      hasUnknown = true;
    }
  }
  for (const key of unwritten) {
    const { isRequired, defaultValue, summary } = declared[key] as Argument<unknown>;
    bound.set(key, { value: defaultValue });
    if (isRequired && !hasUnknown)
      site.report('core:missing-attribute', `${name.qualified} needs the attribute "${key}". ${summary}`);
  }
  if (compilation.errors.length > errorsBefore || [...bound.values()].includes(undefined)) return undefined;
  const entries = [...bound] as [string, Bound][];
  const constants = Object.fromEntries(entries.flatMap(([key, one]) => ('value' in one ? [[key, one.value]] : [])));
  const readers = entries.flatMap(([key, one]) => ('read' in one ? [[key, one.read] as const] : []));
  return { read: readAll(readers, constants), constants };
}

/** Puts the foreign attributes of a tag or literal around its step, the first outermost. */
export function applyForeignAttributes(site: Site, step: Step): Step {
  const { compilation, element } = site;
  const foreign = element.attributeNodes().filter((node) => isForeign(site, node));
  return foreign.reduceRight((inner: Step, node): Step => {
    const definition = compilation.attempt(() => compilation.require('attributes', node.name), node);
    const bound = definition && bind(site, node, definition.type);
    if (!bound) return inner;
    const read = 'read' in bound ? bound.read : () => bound.value;
    return (context) => definition.run(read(context), context, inner);
  }, step);
}

export function isForeign({ compilation: { registry } }: Site, { name }: Node): boolean {
  return registry.isActive(name.uri);
}

function bind(site: Site, node: Node, { type, isLazy }: Argument<unknown>): Bound | undefined {
  const pieces = type.syntax === 'plain' ? [node.stringValue] : compileTemplate(site, node, node.stringValue);
  if (!pieces) return undefined;
  const operand = toOperand(pieces);
  const compile = (): Bound => {
    if (operand.constant === undefined && type.syntax === 'constant') {
      throw new ActiveTagsError('core:argument', `"${node.name.qualified}" cannot hold an expression.`);
    }
    const read = type.compile(operand, site);
    if (operand.constant === undefined || type.needsRun) return isLazy ? { value: read } : { read };
    // Constant text reads nothing from a context.
    const value = read(undefined as unknown as Context);
    return { value: isLazy ? () => value : value };
  };
  return site.compilation.attempt(compile, node, 0);
}
