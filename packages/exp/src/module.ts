import {
  arg,
  defineTag,
  type Engine,
  type Module,
  Slot,
  type Tag,
  type TagDefinition,
  type TreeNode,
} from '@active-tags/core';
import type { Body } from './call.ts';
import { defineXmlFunction, defineXmlProperty } from './functions.ts';
import { defineMacro } from './macros.ts';
import { definedName, isExp, isXcl, targetOf } from './syntax.ts';

interface XmlModule extends Module {
  readonly uri: string | undefined;
}

/** On a module's root: its compiled children, by their elements. */
const bodiesSlot = new Slot<ReadonlyMap<TreeNode, Tag>>();
/** On a module's root: what its own uses of its macros are waiting to do. */
const linksSlot = new Slot<(() => void)[]>();

export const moduleTag: TagDefinition = defineTag({
  summary: 'The root of a module written in XML.',
  example:
    '<exp:module xmlns:exp="http://ns.inria.org/active-tags/exp" xmlns:ui="urn:acme:ui" target="ui">\n  …\n</exp:module>',
  attributes: {
    target: arg.text('The declared prefix of the namespace that it defines.'),
    summary: arg.text('One sentence for its reference page.').optional(),
  },
  content: '`exp:element`, `exp:function` and `exp:property`; also `exp:import` and `xcl:logic`, for its own use.',
  // A module sees its own names while it compiles, so that they can use each other.
  provideModules: (element, engine) =>
    targetOf(element) && !isLoaded(engine, element.root.uri) ? [describeModule(element, (site) => site.root)] : [],
  compile(tag) {
    if (tag.parent) tag.report('exp:misplaced-tag', `${tag.name.qualified} must be the root of its file.`);
    checkDefinitions(tag);
    tag.set(bodiesSlot, new Map(tag.children.map((child) => [child.element, child])));
    for (const link of tag.get(linksSlot) ?? []) link();
    return () => describeModule(tag.element, () => tag);
  },
});

/** Whether the engine already has the module of this file, whose names must not be defined a second time. */
export function isLoaded({ modules }: Engine, uri: string | undefined): boolean {
  return uri !== undefined && modules.some((module) => (module as XmlModule).uri === uri);
}

function describeModule(root: TreeNode, compiledRoot: (site: Tag) => Tag): XmlModule {
  const namespace = targetOf(root) ?? '';
  const table = <T>(kind: string, define: (element: TreeNode, body: Body) => T): Record<string, T> =>
    Object.fromEntries(
      [...root.children()].flatMap((element) => {
        const name = isExp(element, kind) ? definedName(element, namespace) : undefined;
        return name === undefined ? [] : [[name, define(element, bodyOf(element, compiledRoot))]];
      }),
    );
  return {
    namespace,
    prefix: root.attribute('target')?.trim() ?? '',
    summary: root.attribute('summary'),
    uri: root.root.uri,
    tags: table('element', defineMacro),
    functions: table('function', defineXmlFunction),
    properties: table('property', defineXmlProperty),
  };
}

function bodyOf(element: TreeNode, compiledRoot: (site: Tag) => Tag): Body {
  const of = (site: Tag): Tag => compiledRoot(site).get(bodiesSlot)?.get(element) as Tag;
  return {
    of,
    whenCompiled(site, link) {
      const root = compiledRoot(site);
      if (root.get(bodiesSlot)) return link(of(site));
      const links = root.get(linksSlot) ?? [];
      links.push(() => link(of(site)));
      root.set(linksSlot, links);
    },
  };
}

function checkDefinitions(module: Tag): void {
  const prefix = module.element.attribute('target');
  const target = targetOf(module.element);
  if (!target) {
    const message = `The target must be a declared prefix, as in target="ui" xmlns:ui="urn:acme:ui". "${prefix}" is not.`;
    module.report('exp:name', message, 'target');
    return;
  }
  const defined = new Set<string>();
  for (const child of module.children) {
    if (isExp(child, 'element', 'function', 'property')) checkName(child, target, defined);
    else if (!isExp(child, 'import') && !isXcl(child, 'logic')) {
      const message = `${child.name.qualified} would never run here. Put it in a macro, a function or a property.`;
      child.report('exp:misplaced-tag', message);
    }
  }
}

function checkName(definition: Tag, target: string, defined: Set<string>): void {
  const written = definition.element.attribute('name');
  if (written === undefined) return;
  const name = definedName(definition.element, target);
  const key = `${definition.name.local} ${name}`;
  if (name === undefined) {
    definition.report('exp:name', `"${written}" is not a name in the module's target, ${target}.`, 'name');
  } else if (defined.has(key)) {
    definition.report('exp:duplicate-name', `The ${definition.name.local} "${written}" is already defined.`, 'name');
  }
  defined.add(key);
}
