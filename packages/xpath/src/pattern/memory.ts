import { type Node, TreeNode } from '@active-tags/xml';

/**
 * What was worked out about nodes, kept while it is still true: for a tree, until it is edited. Other nodes do not
 * tell when they change, so for them it is kept while the host is the same object.
 */
export class NodeMemory<Fact> {
  private readonly entries = new WeakMap<Node, { readonly revision: unknown; readonly fact: Fact }>();

  get(node: Node, host: unknown): Fact | undefined {
    const entry = this.entries.get(node);
    return entry !== undefined && entry.revision === revisionOf(node, host) ? entry.fact : undefined;
  }

  set(node: Node, host: unknown, fact: Fact): void {
    const revision = revisionOf(node, host);
    if (revision !== undefined) this.entries.set(node, { revision, fact });
  }
}

function revisionOf(node: Node, host: unknown): unknown {
  if (node instanceof TreeNode) return node.revision;
  return typeof host === 'object' && host !== null ? host : undefined;
}
