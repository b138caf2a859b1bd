import type { Namespaces, TreeNode } from '@active-tags/xml';

/** A scheme at the start of a value, of a string in an expression, or after another scheme. */
const SCHEME = /(?<=^|['"]|^[a-z]+:)[a-z][a-z0-9+.-]+:/g;

/** The keys of the modules that a sheet may need: the namespaces it declares, and the schemes it seems to use. */
export function findNeeds(root: TreeNode): Set<string> {
  const keys = new Set<string>();
  const seen = new Set<Namespaces>();
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    for (let scope = node.namespaces; scope.outer && !seen.has(scope); scope = scope.outer) {
      seen.add(scope);
      if (scope.uri) keys.add(scope.uri);
    }
    const values = node.kind === 'text' ? [node.stringValue] : node.attributes.map(({ value }) => value);
    for (const value of values) for (const scheme of value.match(SCHEME) ?? []) keys.add(scheme);
    for (const child of node.children()) pending.push(child);
  }
  return keys;
}
