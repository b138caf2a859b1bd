import { arg, defineFunction, type FunctionDefinition } from '@active-tags/core';
import {
  ContentWriter,
  checkCharacters,
  createAttribute,
  createName,
  mendName,
  type Name,
  type Node,
  TreeBuilder,
  TreeNode,
} from '@active-tags/xml';

function mend({ local, uri, prefix }: Name): Name {
  return createName(local === 'xmlns' ? '_xmlns' : mendName(local), uri, prefix);
}

/** Writes the start of a node, and says whether its children follow. */
function open(node: Node, writer: ContentWriter): boolean {
  if (node.kind === 'text') writer.text(checkCharacters(node.stringValue));
  else if (node.kind === 'element') {
    writer.startElement(mend(node.name));
    for (const { name, stringValue } of node.attributeNodes())
      writer.attribute(mend(name), checkCharacters(stringValue));
  } else if (node.kind !== 'document') writer.copy((node.typedValue as Node[] | undefined)?.[0] ?? node);
  return node.kind === 'element' || node.kind === 'document';
}

export function toXml(top: Node): Node {
  if (top instanceof TreeNode) return top.clone();
  if (top.kind === 'attribute') return createAttribute(mend(top.name), checkCharacters(top.stringValue));
  const builder = new TreeBuilder();
  const writer = new ContentWriter(builder);
  builder.startDocument({});
  for (let node: Node | undefined = top; node; ) {
    const child: Node | undefined = open(node, writer) ? node.firstChild : undefined;
    node = child ?? close(node, top, writer);
  }
  writer.flush();
  builder.endDocument();
  return top.kind === 'document' ? builder.document : (builder.document.firstChild ?? builder.document);
}

/** Ends `last` and each ancestor that it ends, and gives the node that comes next. */
function close(last: Node, top: Node, writer: ContentWriter): Node | undefined {
  for (let node: Node | undefined = last; node; node = node.parent) {
    if (node.kind === 'element') writer.endElement();
    if (node === top) break;
    if (node.nextSibling) return node.nextSibling;
  }
  return undefined;
}

export const asNode: FunctionDefinition = defineFunction({
  summary: 'A copy of any object as XML. A name that XML forbids is mended with `_`.',
  parameters: { object: arg.nodes('The objects to copy.') },
  returns: 'nodes',
  run: ({ object }) => object.map(toXml),
});
