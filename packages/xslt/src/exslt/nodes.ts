import { createName, type Name, Namespaces, NO_ATTRIBUTES } from '@active-tags/xml';
import type { NodeSet } from '@active-tags/xpath';
import { childNodesOf } from '../runtime/nodes.ts';
import { startFragment } from '../runtime/output.ts';

/** A new text node, or none for the empty string. */
export function textNodeOf(text: string): NodeSet {
  const builder = startFragment();
  if (text !== '') builder.text(text);
  builder.endDocument();
  return childNodesOf(builder.document);
}

/** New sibling elements of one name, each with one of the texts. */
export function elementsOf(name: Name | string, texts: Iterable<string>): NodeSet {
  const element = typeof name === 'string' ? createName(name) : name;
  const namespaces = element.uri ? Namespaces.NONE.with(element.prefix, element.uri) : Namespaces.NONE;
  const builder = startFragment();
  for (const text of texts) {
    builder.startElement(element, NO_ATTRIBUTES, namespaces);
    if (text !== '') builder.text(text);
    builder.endElement();
  }
  builder.endDocument();
  return childNodesOf(builder.document);
}
