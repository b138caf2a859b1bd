import { ActiveTagsError, type Node, TreeNode } from '@active-tags/xml';
import { asBoolean, evaluate, type NodeSet, partsOf, type Syntax, type Value } from '@active-tags/xpath';

/** The element names that the expression tests without a prefix. */
function unprefixedNames(syntax: Syntax): Set<string> {
  const names = new Set<string>();
  const pending = [syntax];
  for (let part = pending.pop(); part; part = pending.pop()) {
    for (const { axis, test } of part.type === 'path' ? part.steps.toReversed() : []) {
      if (test.type === 'name' && !test.prefix && axis !== 'attribute' && axis !== 'namespace') names.add(test.local);
    }
    for (const inner of partsOf(part)) pending.push(inner);
  }
  return names;
}

/** A warning, when a query found nothing because a name in it exists only in a default namespace. */
export function defaultNamespaceHint(syntax: Syntax, root: Node, value: Value): ActiveTagsError | undefined {
  if (asBoolean(value) || !(root instanceof TreeNode)) return undefined;
  for (const local of unprefixedNames(syntax)) {
    const namesakes = evaluate('//*[local-name() = $local]', root, { variables: { local } }) as NodeSet;
    const hidden = namesakes.every(({ name }) => name.uri) ? namesakes.find(({ name }) => !name.prefix) : undefined;
    if (!hidden) continue;
    const { uri } = hidden.name;
    const message =
      `"${local}" finds nothing, because in the input it is in the default namespace ${uri}, and in XPath a name ` +
      `without a prefix is in none. Add --ns d=${uri} and write d:${local}.`;
    return new ActiveTagsError('cli:default-namespace', message);
  }
  return undefined;
}
