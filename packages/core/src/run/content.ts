import {
  ActiveTagsError,
  ContentWriter,
  checkCharacters,
  createName,
  isNCName,
  type Name,
  type Node,
} from '@active-tags/xml';
import { asString, isNodeSet, type Value } from '@active-tags/xpath';
import { toValue } from '../values/convert.ts';
import { holdsNodes, isNode } from '../values/javascript.ts';
import { ObjectNode } from '../values/object-node.ts';

/** For a node that holds only text, where an attribute can mean nothing but its value. */
export class TextWriter extends ContentWriter {
  override attribute(name: Name, value: string): boolean {
    if (this.depth > 0) return super.attribute(name, value);
    this.text(value);
    return true;
  }
}

/** Adds a value to what is being built. */
export function addContent(writer: ContentWriter, value: Value): void {
  if (!isNodeSet(value)) addText(writer, asString(value));
  else for (const node of value) addNode(writer, node);
}

/** Starts an element whose name and attributes come from JavaScript. One that is `undefined` or `null` is left out. */
export function startElement(
  writer: ContentWriter | undefined,
  name: string | Name,
  attributes: Readonly<Record<string, unknown>>,
): ContentWriter {
  const elementName = typeof name === 'string' ? plainName(name) : name;
  if (!writer) {
    const message = `This tag adds <${elementName.qualified}>, but nothing is being built here. Put it inside xcl:document.`;
    throw new ActiveTagsError('core:stray-literal', message);
  }
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== null);
  writer.startElement(
    elementName,
    undefined,
    given.map(([key, value]) => ({ name: plainName(key), value: checkCharacters(asString(toValue(value))) })),
  );
  return writer;
}

function plainName(local: string): Name {
  if (isNCName(local) && local !== 'xmlns') return createName(local);
  throw new ActiveTagsError('core:name', `XML forbids "${local}" as a name in no namespace.`);
}

function addText(writer: ContentWriter, text: string): void {
  if (text !== '') writer.text(checkCharacters(text));
}

function addNode(writer: ContentWriter, node: Node): void {
  if (node.kind === 'attribute') {
    if (!isNCName(node.name.local)) {
      throw new ActiveTagsError('core:name', `XML forbids "${node.name.local}" as the name of an attribute.`);
    }
    if (!writer.attribute(node.name, checkCharacters(node.stringValue))) throw misplaced(node, writer);
  } else if (!(node instanceof ObjectNode)) {
    if (!writer.copy(node)) throw misplaced(node, writer);
  } else if (isNode(node.typedValue)) addNode(writer, node.typedValue);
  else if (holdsNodes(node.typedValue)) addContent(writer, node.typedValue);
  else addText(writer, node.stringValue);
}

function misplaced({ kind, name }: Node, writer: ContentWriter): ActiveTagsError {
  const why = writer.depth > 0 ? 'comes after the content of the element being built' : 'has no element to go on';
  return new ActiveTagsError(
    'core:misplaced-attribute',
    `The ${kind} "${name.qualified}" ${why}. To add its value as text, wrap the expression in string().`,
  );
}
