import type { Attribute, Handler } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';
import type { Node } from '../model/node.ts';
import { findAside, type TextSection } from './aside.ts';
import { TreeNode } from './tree-node.ts';

/** What a walk tells: the part of `ContentWriter` that a copy needs. */
export interface Visitor
  extends Pick<Handler, 'endElement' | 'text' | 'cdata' | 'rawText' | 'comment' | 'processingInstruction'> {
  startElement(name: Name, namespaces: Namespaces, attributes: readonly Attribute[]): void;
}

/** The parts of a text node, which merges CDATA sections and raw text with the text around them. */
export function textSections(node: Node): readonly TextSection[] {
  const sections = node instanceof TreeNode ? findAside(node)?.sections : undefined;
  return sections ?? [{ kind: 'text', value: node.stringValue }];
}

function attributesOf(element: Node): readonly Attribute[] {
  if (element instanceof TreeNode) return element.attributes;
  return element.attributeNodes().map(({ name, stringValue }) => ({ name, value: stringValue }));
}

export function visitText(node: Node, visitor: Visitor): void {
  const sections = node instanceof TreeNode ? findAside(node)?.sections : undefined;
  if (sections === undefined) {
    visitor.text(node.stringValue);
    return;
  }
  for (const { kind, value } of sections) {
    if (kind === 'text') visitor.text(value);
    else if (kind === 'cdata') visitor.cdata(value);
    else visitor.rawText(value);
  }
}

/** A walk through a subtree in document order, which can pause, and uses no stack. */
export class Walk {
  /** The node being visited, or the next to be. */
  node: Node | undefined;
  readonly #top: Node;
  readonly #visitor: Visitor;

  constructor(top: Node, visitor: Visitor) {
    this.node = this.#top = top;
    this.#visitor = visitor;
  }

  /** Visits up to `count` nodes. An attribute or a namespace, which can only be the top, gives its value as text. */
  advance(count: number): void {
    const visitor = this.#visitor;
    for (let node = this.node; node !== undefined && count > 0; node = this.node, count--) {
      const kind = node.kind;
      if (kind === 'element') visitor.startElement(node.name, node.namespaces, attributesOf(node));
      else if (kind === 'comment') visitor.comment(node.stringValue);
      else if (kind === 'instruction') visitor.processingInstruction(node.name.local, node.stringValue);
      else if (kind !== 'document') visitText(node, visitor);
      this.node = (kind === 'element' || kind === 'document' ? node.firstChild : undefined) ?? this.#leave(node);
    }
  }

  /** Ends `node` and the ancestors whose last child it is, and returns what follows. */
  #leave(node: Node): Node | undefined {
    for (; ; node = node.parent as Node) {
      if (node.kind === 'element') this.#visitor.endElement(node.name);
      if (node === this.#top) return undefined;
      const next = node.nextSibling;
      if (next !== undefined) return next;
    }
  }
}
