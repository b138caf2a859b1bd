import {
  ActiveTagsError,
  type Name,
  type Node,
  sendDocument,
  TreeBuilder,
  TreeNode,
  XML_NAMESPACE,
} from '@active-tags/xml';
import { isWhitespace } from '../syntax/text.ts';
import { nextBelow, rootOf } from './nodes.ts';

export type StripSpace = (element: Name) => boolean;

/**
 * The document that a run sees (§3): the node itself where it can be, or else a copy, since the source never changes.
 * An element stands for a document that holds only it.
 */
export function asSourceDocument(node: Node, stripSpace: StripSpace | undefined): Node {
  if (node.kind !== 'document' && node.kind !== 'element') {
    throw new ActiveTagsError(
      'xslt:source',
      `The source must be a document or an element, but its kind is "${node.kind}".`,
    );
  }
  if (node.kind === 'document' && !(stripSpace && hasSpaceToStrip(node, stripSpace))) return node;
  const builder = new TreeBuilder(stripSpace && { stripSpace });
  sendDocument(node, builder);
  return builder.document;
}

function hasSpaceToStrip(document: Node, stripSpace: StripSpace): boolean {
  for (let node = document.firstChild; node; node = nextBelow(node, document)) {
    const { parent } = node;
    if (node.kind !== 'text' || parent?.kind !== 'element' || !isWhitespace(node.stringValue)) continue;
    if (stripSpace(parent.name) && parent.attribute('space', XML_NAMESPACE) !== 'preserve') return true;
  }
  return false;
}

/** What a reference in this node's document may cause to be loaded. */
export function externalRuleOf(node: Node): 'none' | 'local' {
  const root = rootOf(node);
  return root instanceof TreeNode ? root.external : 'none';
}
