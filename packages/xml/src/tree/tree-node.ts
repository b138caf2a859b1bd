import { type Attribute, type Doctype, NO_ATTRIBUTES } from '../model/events.ts';
import { createName, type Name, NO_NAME } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import type { Node, NodeKind } from '../model/node.ts';
import { Aside, asideOf, findAside } from './aside.ts';
import { IN_TABLE, listAttributes, tableOf } from './attribute-table.ts';
import { baseUriOf } from './base-uri.ts';
import { cloneNode } from './clone.ts';
import { removeAttribute, rename, setAttribute, setValue } from './edit.ts';
import { IdIndex } from './ids.ts';
import { append, insertBeside, remove, replace } from './move.ts';
import { PackedAttributes } from './packed-attributes.ts';
import { columnOf, lineOf } from './position.ts';
import { nextWithin, type Tree, treeOf } from './tree.ts';

/** A node of kind `document`. It may hold several elements, and text. */
export type TreeDocument = TreeNode;

type Content = string | readonly Attribute[] | PackedAttributes;

const NO_NODES: readonly TreeNode[] = [];
/** A table takes several times the memory of a list, so reading makes one only for a very long list. */
const MOST_ATTRIBUTES_SEARCHED = 256;

/**
 * A node of an XML tree. One class serves all kinds, so that the code that walks trees sees one shape.
 * Each field costs megabytes on a large document, so some serve twice. They are only declared, since
 * initializers would write each one twice.
 */
export class TreeNode implements Node {
  declare readonly kind: NodeKind;
  declare name: Name;
  declare parent: TreeNode | undefined;
  declare firstChild: TreeNode | undefined;
  declare nextSibling: TreeNode | undefined;
  declare rank: number;
  /** @internal The previous sibling, or for a first child the last. */
  declare previousOrLast: TreeNode | undefined;
  /** @internal Attributes and namespaces have none, and a lone node may have none. */
  declare tree: Tree | undefined;
  /** @internal The attributes of an element or document, or the value of any other node. */
  declare content: Content;
  /** @internal */
  declare namespacesOrAside: Namespaces | Aside;
  /** @internal See `packPosition`. */
  declare position: number | undefined;

  /** @internal Programs use `createElement` and its like. */
  constructor(kind: NodeKind, name: Name, content: Content, namespaces: Namespaces) {
    this.kind = kind;
    this.name = name;
    this.parent = undefined;
    this.firstChild = undefined;
    this.nextSibling = undefined;
    this.rank = 0;
    this.previousOrLast = undefined;
    this.tree = undefined;
    this.content = content;
    this.namespacesOrAside = namespaces;
    this.position = undefined;
  }

  /** @internal Makes a lone node, for the modules that this one imports. */
  create(kind: NodeKind, name: Name, content: Content): TreeNode {
    return new TreeNode(kind, name, content, Namespaces.NONE);
  }

  get lastChild(): TreeNode | undefined {
    return this.firstChild?.previousOrLast;
  }

  get previousSibling(): TreeNode | undefined {
    return this.parent?.firstChild === this ? undefined : this.previousOrLast;
  }

  /** Its topmost ancestor, or itself. */
  get root(): TreeNode {
    return this.tree?.root ?? this.parent?.root ?? this;
  }

  /** The same for all nodes of a tree, and a number never used before after each change to it: a key for caches. */
  get revision(): number {
    return treeOf(this.root).revision;
  }

  /** The namespaces in scope: for a node that is no element, those of its parent. */
  get namespaces(): Namespaces {
    const held = (this.kind === 'element' ? this : (this.parent ?? this)).namespacesOrAside;
    return held instanceof Aside ? held.namespaces : held;
  }

  get stringValue(): string {
    if (typeof this.content === 'string') return this.content;
    let value = '';
    for (let node = this.firstChild; node !== undefined; node = nextWithin(node, this)) {
      if (node.kind === 'text') value += node.content as string;
    }
    return value;
  }

  get typedValue(): unknown {
    return findAside(this)?.typedValue;
  }

  set typedValue(value: unknown) {
    asideOf(this).typedValue = value;
  }

  /** Where the node starts in its file. An attribute gives its element's; `placeOf` can be more exact. */
  get line(): number | undefined {
    return lineOf(this.position);
  }

  get column(): number | undefined {
    return columnOf(this.position);
  }

  /** What relative references resolve against, given `xml:base` and external entities. */
  get baseUri(): string | undefined {
    return baseUriOf(this);
  }

  /** The list never changes: an element that is changed gets a new one. */
  get attributes(): readonly Attribute[] {
    const content = this.content;
    if (content instanceof PackedAttributes) return content.list();
    return typeof content === 'string' ? NO_ATTRIBUTES : content === IN_TABLE ? listAttributes(this) : content;
  }

  attribute(local: string, uri = ''): string | undefined {
    const attributes = this.content;
    if (typeof attributes === 'string') return undefined;
    if (attributes instanceof PackedAttributes) return attributes.get(local, uri);
    if (attributes === IN_TABLE || attributes.length > MOST_ATTRIBUTES_SEARCHED) {
      return tableOf(this).get(createName(local, uri))?.stringValue;
    }
    for (let index = 0; index < attributes.length; index++) {
      const { name, value } = attributes[index] as Attribute;
      if (name.local === local && name.uri === uri) return value;
    }
    return undefined;
  }

  attributeNodes(): readonly TreeNode[] {
    const known = this.content === IN_TABLE ? undefined : findAside(this)?.attributeNodes;
    if (known !== undefined) return known;
    const attributes = this.attributes;
    if (attributes.length === 0) return NO_NODES;
    const aside = asideOf(this);
    aside.attributeNodes ??= attributes.map(({ name, value }, rank) => {
      const node = new TreeNode('attribute', name, value, Namespaces.NONE);
      node.parent = this;
      node.rank = rank;
      node.position = this.position;
      return node;
    });
    return aside.attributeNodes;
  }

  /** The children it has now, so the loop may change the tree. */
  children(): TreeNode[] {
    const children: TreeNode[] = [];
    for (let child = this.firstChild; child !== undefined; child = child.nextSibling) children.push(child);
    return children;
  }

  /** The URI of the node's document. */
  get uri(): string | undefined {
    return this.root.tree?.uri;
  }

  get doctype(): Doctype | undefined {
    return this.root.tree?.doctype;
  }

  /** The comment or instruction that the DOCTYPE comes after. */
  get beforeDoctype(): TreeNode | undefined {
    return this.root.tree?.beforeDoctype;
  }

  /** False in a document that keeps adjacent text nodes apart. */
  get mergesText(): boolean {
    return this.root.tree?.mergesText ?? true;
  }

  /** The external entity that holds the node, when its parent lies in another. */
  get entityUri(): string | undefined {
    return findAside(this)?.entityUri;
  }

  /** What the node's document may cause to be loaded, besides the catalogs. */
  get external(): 'none' | 'local' {
    return this.root.tree?.external ?? 'none';
  }

  /** The text of the node's document, if it was parsed with `keepSource`. */
  get sourceText(): string | undefined {
    return this.root.tree?.sourceText;
  }

  set sourceText(text: string | undefined) {
    treeOf(this.root).sourceText = text;
  }

  /** The first element at the top of the node's tree. */
  get documentElement(): TreeNode | undefined {
    const root = this.root;
    let node = root.kind === 'document' ? root.firstChild : root;
    while (node !== undefined && node.kind !== 'element') node = node.nextSibling;
    return node;
  }

  /** The first element of the node's tree with that `xml:id`, or that value in an attribute of type ID. */
  elementById(id: string): TreeNode | undefined {
    const tree = treeOf(this.root);
    tree.ids ??= new IdIndex(tree);
    return tree.ids.find(id);
  }

  /**
   * Adds a last child. Here and below, a node moves from where it was, a document gives up its children,
   * and text that lands beside other text is merged into it. An attribute is set on the element.
   */
  append(content: TreeNode | string): void {
    append(this, toNode(content));
  }

  /** Adds a previous sibling. */
  insertBefore(content: TreeNode | string): void {
    insertBeside(this, toNode(content), this);
  }

  /** Adds a next sibling. */
  insertAfter(content: TreeNode | string): void {
    insertBeside(this, toNode(content), this.nextSibling);
  }

  replaceWith(content: TreeNode | string): void {
    replace(this, toNode(content));
  }

  /** Takes the node from its parent, if it has one. It becomes the root of a tree of its own. */
  remove(): void {
    remove(this);
  }

  /** Declares the name's namespace where needed. A string is a qualified name, read with the namespaces in scope. */
  rename(name: Name | string): void {
    rename(this, name);
  }

  /** Sets the value. For an element or document, the text replaces the children. */
  setValue(text: string): void {
    setValue(this, text);
  }

  /** An attribute of the same name keeps its place, and a new one comes last. */
  setAttribute(name: Name | string, value: string): void {
    setAttribute(this, name, value);
  }

  removeAttribute(name: Name | string): void {
    removeAttribute(this, name);
  }

  /** A deep copy with no parent. */
  clone(): TreeNode {
    return cloneNode(this);
  }
}

function toNode(content: TreeNode | string): TreeNode {
  return typeof content === 'string' ? new TreeNode('text', NO_NAME, content, Namespaces.NONE) : content;
}
