import type { Node, NodeKind } from '@active-tags/xml';

/** §2.3. `undefined` stands for any. It is data and not a closure, so that the engine inlines the check in each walk. */
export interface NodeTest {
  readonly kind: NodeKind | undefined;
  readonly local: string | undefined;
  readonly uri: string | undefined;
}

export const ANY_NODE: NodeTest = { kind: undefined, local: undefined, uri: undefined };

export function passes({ kind, local, uri }: NodeTest, node: Node): boolean {
  if (kind === undefined) return true;
  if (node.kind !== kind) return false;
  return (local === undefined || node.name.local === local) && (uri === undefined || node.name.uri === uri);
}
