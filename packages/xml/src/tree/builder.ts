import {
  type Attribute,
  type Doctype,
  type DocumentInfo,
  type Handler,
  type Locator,
  NO_ATTRIBUTES,
} from '../model/events.ts';
import { createName, type Name, NO_NAME } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import { asideOf, extendText, type TextSection } from './aside.ts';
import { packIfFew } from './packed-attributes.ts';
import { packPosition } from './position.ts';
import { linkLast, type Tree, treeOf, unlink } from './tree.ts';
import { type TreeDocument, TreeNode } from './tree-node.ts';
import { isWhitespace, preservesSpace } from './whitespace.ts';

export interface TreeBuilderOptions {
  /** Whether to drop the text children of such elements that are only whitespace. `xml:space="preserve"` wins. */
  readonly stripSpace?: ((element: Name) => boolean) | undefined;
  /** With `false`, each text event makes a node, even if empty, and later changes leave adjacent text nodes apart too. */
  readonly mergeText?: boolean | undefined;
}

/** An open element that lies in another entity than its parent, which lies in `from`. */
interface EntityEntry {
  readonly element: TreeNode;
  readonly from: string | undefined;
  readonly outer: EntityEntry | undefined;
}

const LONGEST_SHARED_INDENT = 128;
/** Up to this many nodes, attributes stay in their lists, which are then quicker to ask for. */
const SMALL_TREE = 20_000;

/** Builds a document from events. */
export class TreeBuilder implements Handler {
  readonly document: TreeDocument;
  readonly #tree: Tree;
  readonly #stripSpace: ((element: Name) => boolean) | undefined;
  #parent: TreeNode;
  #rank = 0;
  /** The text node that more text would extend. */
  #openText: TreeNode | undefined = undefined;
  #locator: Locator | undefined = undefined;
  /** The entity that holds the open element. */
  #entityUri: string | undefined = undefined;
  #entered: EntityEntry | undefined = undefined;
  /** For each open element, whether it preserves space. Kept only when stripping. */
  readonly #preserves: boolean[] = [];
  /** The last text of each length that began with a line feed: indentation repeats, and is worth holding once. */
  readonly #indents: (string | undefined)[] = [];

  constructor(options?: TreeBuilderOptions);
  /** @internal Adds to an element that is the last node of its tree, and whose start `locator` is at. */
  constructor(options: undefined, parent: TreeNode, locator: Locator);
  constructor(options?: TreeBuilderOptions, parent?: TreeNode, locator?: Locator) {
    this.#parent = parent ?? new TreeNode('document', NO_NAME, NO_ATTRIBUTES, Namespaces.NONE);
    this.#tree = treeOf(this.#parent);
    this.document = this.#tree.root;
    this.#rank = this.#parent.rank;
    this.#locator = locator;
    this.#entityUri = locator?.uri;
    if (options?.mergeText === false) this.#tree.mergesText = false;
    this.#stripSpace = options?.stripSpace;
  }

  /** @internal */
  get lastRank(): number {
    return this.#rank;
  }

  startDocument({ uri, external, locator, mergeText }: DocumentInfo): void {
    if (mergeText === false) this.#tree.mergesText = false;
    this.#tree.uri = uri ?? locator?.uri;
    this.#entityUri = locator?.uri;
    this.#tree.external = external ?? 'none';
    this.#locator = locator;
  }

  doctype(doctype: Doctype): void {
    this.#tree.doctype = doctype;
    this.#tree.beforeDoctype = this.document.lastChild;
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    this.#endText();
    const element = new TreeNode(
      'element',
      name,
      this.#rank > SMALL_TREE ? packIfFew(attributes) : attributes,
      namespaces,
    );
    const entityUri = this.#add(element);
    if (entityUri !== undefined) {
      this.#entered = { element, from: this.#entityUri, outer: this.#entered };
      this.#entityUri = entityUri;
    }
    if (this.#stripSpace) this.#preserves.push(preservesSpace(attributes, this.#preserves.at(-1) ?? false));
    this.#parent = element;
  }

  endElement(): void {
    this.#endText();
    if (this.#stripSpace) this.#preserves.pop();
    if (this.#entered?.element === this.#parent) {
      this.#entityUri = this.#entered.from;
      this.#entered = this.#entered.outer;
    }
    this.#parent = this.#parent.parent ?? this.document;
  }

  text(value: string): void {
    const { mergesText } = this.#tree;
    if (value === '' && mergesText) return;
    if (!mergesText) this.#endText();
    if (this.#openText !== undefined) this.#addSection('text', value);
    else this.#startText(value.charCodeAt(0) === 0x0a ? this.#share(value) : value);
  }

  cdata(value: string): void {
    this.#addSection('cdata', value);
  }

  rawText(value: string): void {
    this.#addSection('raw', value);
  }

  comment(value: string): void {
    this.#endText();
    this.#add(new TreeNode('comment', NO_NAME, value, Namespaces.NONE));
  }

  processingInstruction(target: string, data: string): void {
    this.#endText();
    this.#add(new TreeNode('instruction', createName(target), data, Namespaces.NONE));
  }

  endDocument(): void {
    this.#endText();
    this.#locator = undefined;
  }

  drain(): undefined {
    return undefined;
  }

  /** Returns the node's entity, when that is not its parent's. */
  #add(node: TreeNode): string | undefined {
    node.tree = this.#tree;
    node.rank = ++this.#rank;
    this.#tree.size++;
    linkLast(this.#parent, node);
    const locator = this.#locator;
    if (locator === undefined) return undefined;
    node.position = packPosition(locator.line, locator.column);
    const uri = locator.uri;
    if (uri === this.#entityUri || uri === undefined) return undefined;
    asideOf(node).entityUri = uri;
    return uri;
  }

  #share(value: string): string {
    if (value.length > LONGEST_SHARED_INDENT) return value;
    const earlier = this.#indents[value.length];
    if (earlier === value) return earlier;
    this.#indents[value.length] = value;
    return value;
  }

  #startText(value: string): TreeNode {
    const node = new TreeNode('text', NO_NAME, value, Namespaces.NONE);
    this.#add(node);
    this.#openText = node;
    return node;
  }

  #addSection(kind: TextSection['kind'], value: string): void {
    // XPath has no empty text nodes.
    if (value === '') return;
    if (!this.#tree.mergesText) this.#endText();
    extendText(this.#openText ?? this.#startText(''), kind, value);
  }

  #endText(): void {
    const text = this.#openText;
    if (text === undefined) return;
    this.#openText = undefined;
    if (this.#stripSpace === undefined || this.#preserves.at(-1) !== false) return;
    if (isWhitespace(text.content as string) && this.#stripSpace(this.#parent.name)) {
      unlink(text);
      this.#tree.size--;
    }
  }
}
