// What macros, functions and properties have in common as elements of a module.
import { type Argument, arg, STANDARD_NAMESPACES, type Tag, type TreeNode } from '@active-tags/core';
import { splitQName } from '@active-tags/xml';

export function isExp({ name }: Pick<Tag, 'name'>, ...locals: string[]): boolean {
  return name.uri === STANDARD_NAMESPACES.exp && locals.includes(name.local);
}

export function isXcl({ name }: Pick<Tag, 'name'>, ...locals: string[]): boolean {
  return name.uri === STANDARD_NAMESPACES.xcl && locals.includes(name.local);
}

export const definingAttributes: Readonly<Record<'name' | 'summary', Argument<string | undefined>>> = {
  name: arg.text('Its name, with the prefix of the target or with none.'),
  summary: arg.text('One sentence for its reference page.').optional(),
};

/** The namespace that the `target` of an `exp:module` stands for. */
export function targetOf(module: TreeNode): string | undefined {
  const prefix = module.attribute('target')?.trim();
  return prefix ? module.namespaces.lookup(prefix) : undefined;
}

/** The local name that an element defines, if its `name` is one of the namespace `target`. */
export function definedName(element: TreeNode, target: string): string | undefined {
  const [prefix, local] = splitQName(element.attribute('name')?.trim() ?? '') ?? [];
  return !prefix || element.namespaces.lookup(prefix) === target ? local : undefined;
}

/** The macro, function or property that `tag` stands in, which must be one of `kinds`. */
export function enclosingDefinition(tag: Tag, ...kinds: string[]): Tag | undefined {
  for (let outer = tag.parent; outer; outer = outer.parent) if (isExp(outer, ...kinds)) return outer;
  const allowed = kinds.map((kind) => `exp:${kind}`).join(' or ');
  tag.report('exp:misplaced-tag', `${tag.name.qualified} must stand in ${allowed}.`);
  return undefined;
}

export function descendantsOf<T>(root: T, childrenOf: (parent: T) => Iterable<T>): T[] {
  const found = [...childrenOf(root)];
  for (const parent of found) for (const child of childrenOf(parent)) found.push(child);
  return found;
}
