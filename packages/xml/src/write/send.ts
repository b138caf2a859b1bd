import type { Attribute, Handler, Locator } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';
import type { Node } from '../model/node.ts';
import { findAside } from '../tree/aside.ts';
import { fileOf } from '../tree/base-uri.ts';
import { TreeNode } from '../tree/tree-node.ts';
import { type Visitor, Walk } from '../tree/walk.ts';
import { ContentWriter } from './content-writer.ts';

const NODES_BETWEEN_DRAINS = 1024;

/** Passes on what a walk finds in a tree, whose namespaces need no fixing. */
class Relay implements Visitor {
  readonly #handler: Handler;

  constructor(handler: Handler) {
    this.#handler = handler;
  }

  startElement(name: Name, namespaces: Namespaces, attributes: readonly Attribute[]): void {
    this.#handler.startElement(name, attributes, namespaces);
  }

  endElement(name: Name): void {
    this.#handler.endElement(name);
  }

  text(value: string): void {
    this.#handler.text(value);
  }

  cdata(value: string): void {
    this.#handler.cdata(value);
  }

  rawText(value: string): void {
    this.#handler.rawText(value);
  }

  comment(value: string): void {
    this.#handler.comment(value);
  }

  processingInstruction(target: string, data: string): void {
    this.#handler.processingInstruction(target, data);
  }
}

/** Objects need not declare the namespaces of their names, so theirs go through a writer that does. */
function walkTo(node: Node, handler: Handler): Walk {
  return new Walk(node, node instanceof TreeNode ? new Relay(handler) : new ContentWriter(handler));
}

/** Follows a walk through a tree. It works only when asked, since few handlers ask. */
class WalkLocator implements Locator {
  readonly #walk: Walk;
  /** The last node asked about and its ancestors, each with its file, so that no answer climbs far. */
  readonly #path: { node: TreeNode; uri: string | undefined }[];

  constructor(walk: Walk, top: TreeNode) {
    this.#walk = walk;
    this.#path = [{ node: top, uri: fileOf(top) }];
  }

  get uri(): string | undefined {
    const node = this.#walk.node as TreeNode | undefined;
    const path = this.#path;
    while (path.length > 1 && path.at(-1)?.node !== node && path.at(-1)?.node !== node?.parent) path.pop();
    const nearest = path.at(-1);
    if (node === undefined || nearest?.node === node) return nearest?.uri;
    const uri = nearest?.node === node.parent ? (findAside(node)?.entityUri ?? nearest?.uri) : fileOf(node);
    path.push({ node, uri });
    return uri;
  }

  get line(): number {
    return (this.#walk.node as TreeNode | undefined)?.line ?? 0;
  }

  get column(): number {
    return (this.#walk.node as TreeNode | undefined)?.column ?? 0;
  }
}

/** Sends the events of a node, with no start or end of document. A document sends its children. */
export function sendNode(node: Node, handler: Handler): void {
  walkTo(node, handler).advance(Number.POSITIVE_INFINITY);
}

/** Sends the events up to and with the DOCTYPE, and returns the walk that sends the rest. */
export function startSending(node: Node, handler: Handler): Walk {
  const walk = walkTo(node, handler);
  if (!(node instanceof TreeNode)) {
    handler.startDocument({});
    return walk;
  }
  const locator = new WalkLocator(walk, node);
  // An element that becomes a document keeps its base URI.
  const uri = findAside(node)?.entityUri ?? node.parent?.baseUri ?? node.uri;
  handler.startDocument({ uri, external: node.external, locator, mergeText: node.mergesText });
  if (node.kind !== 'document' || node.doctype === undefined) return walk;
  const before = node.beforeDoctype;
  walk.advance(1);
  for (let child = node.firstChild; before && child && child.rank <= before.rank; child = child.nextSibling) {
    if (child.kind === 'element') break;
    walk.advance(1);
  }
  handler.doctype(node.doctype);
  return walk;
}

/** Sends a node as a whole document, pausing when the handler asks. Returns no promise if it never had to wait. */
export function sendDocument(node: Node, handler: Handler): PromiseLike<void> | undefined {
  const walk = startSending(node, handler);
  let isDone = false;
  const sendUntilPaused = (): PromiseLike<void> | undefined => {
    let pause: PromiseLike<void> | undefined;
    while (pause === undefined && !isDone) {
      walk.advance(NODES_BETWEEN_DRAINS);
      isDone = walk.node === undefined;
      if (isDone) handler.endDocument();
      pause = handler.drain();
    }
    return pause;
  };
  const sendRest = async (first: PromiseLike<void>): Promise<void> => {
    for (let pause: PromiseLike<void> | undefined = first; pause !== undefined; pause = sendUntilPaused()) await pause;
  };
  const pause = sendUntilPaused();
  return pause && sendRest(pause);
}
