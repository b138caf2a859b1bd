import { type Attribute, type DocumentInfo, type Handler, type Locator, NO_ATTRIBUTES } from '../model/events.ts';
import { type Name, NO_NAME } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import type { NodeKind } from '../model/node.ts';
import { asideOf, extendText, type TextSection } from './aside.ts';
import { TreeBuilder } from './builder.ts';
import { packPosition } from './position.ts';
import { Tree } from './tree.ts';
import { type TreeDocument, TreeNode } from './tree-node.ts';

export interface SpineOptions {
  /** Called when something asks a node for what the stream has not kept. It throws. */
  onMissing(node: TreeNode, part: 'content' | 'siblings'): never;
  /**
   * Called when something asks the document for its children. It may allow them to be the last top-level element
   * added, alone, so that a path such as `/a/@b` works.
   */
  showsRoot?(): boolean;
}

class SpineTree extends Tree {
  readonly options: SpineOptions;
  topElement: TreeNode | undefined = undefined;

  constructor(root: TreeNode, options: SpineOptions) {
    super(root);
    this.options = options;
    // So that it is never thought worth numbering again, which would walk all of it.
    this.size = Number.POSITIVE_INFINITY;
  }
}

/** A node whose links to what was not kept fail, where those of a plain node would say that nothing is there. */
class SpineNode extends TreeNode {
  declare tree: SpineTree;
  declare hasContent: boolean;
  declare keptChild: TreeNode | undefined;

  // TypeScript lets no accessor override a field.
  static {
    Object.defineProperties(SpineNode.prototype, {
      firstChild: {
        get(this: SpineNode) {
          return this.hasContent ? this.keptChild : this.rootOrMissing();
        },
        set(this: SpineNode, child: TreeNode | undefined) {
          this.keptChild = child;
        },
      },
      nextSibling: {
        get(this: SpineNode) {
          const { topElement, options } = this.tree;
          const isLast = this.kind === 'document' || (this === topElement && options.showsRoot?.());
          return isLast ? undefined : options.onMissing(this, 'siblings');
        },
        set() {},
      },
    });
  }

  override get previousSibling(): undefined {
    return this.kind === 'document' ? undefined : this.tree.options.onMissing(this, 'siblings');
  }

  override get lastChild(): TreeNode | undefined {
    return this.hasContent ? this.keptChild?.previousOrLast : this.tree.options.onMissing(this, 'content');
  }

  rootOrMissing(): TreeNode {
    const { topElement, options } = this.tree;
    const isShown = this.kind === 'document' && topElement !== undefined && options.showsRoot?.();
    return isShown ? topElement : options.onMissing(this, 'content');
  }
}

/**
 * Nodes for the events of a stream, on which XPath works. Each knows its ancestors, and no ancestor knows it, so it
 * lives only as long as it is used. Add nodes in document order; any may be left out, except the parent of another.
 */
export class Spine {
  readonly document: TreeDocument;
  readonly #tree: SpineTree;
  #rank = 0;
  #builder: TreeBuilder | undefined = undefined;

  constructor({ uri, external, mergeText }: DocumentInfo, options: SpineOptions) {
    const document = new SpineNode('document', NO_NAME, NO_ATTRIBUTES, Namespaces.NONE);
    document.hasContent = false;
    this.document = document;
    this.#tree = document.tree = new SpineTree(document, options);
    this.#tree.uri = uri;
    this.#tree.external = external ?? 'none';
    this.#tree.mergesText = mergeText ?? true;
  }

  /** `at` has a `uri` only for a node that lies in another entity than its parent. */
  addElement(
    parent: TreeNode,
    name: Name,
    attributes: readonly Attribute[],
    namespaces: Namespaces,
    at: Locator,
  ): TreeNode {
    const element = this.#add(parent, new SpineNode('element', name, attributes, namespaces), at);
    if (parent === this.document) this.#tree.topElement = element;
    return element;
  }

  /** A text node, comment or instruction. The last two have one section. */
  addLeaf(parent: TreeNode, kind: NodeKind, name: Name, sections: readonly TextSection[], at: Locator): TreeNode {
    const leaf = this.#add(parent, new SpineNode(kind, name, '', Namespaces.NONE), at);
    for (const section of sections) extendText(leaf, section.kind, section.value);
    return leaf;
  }

  /** Gives the element added last its content: send the events between its tags to the handler. */
  keepContent(element: TreeNode, locator: Locator): Handler {
    (element as SpineNode).hasContent = true;
    this.#builder = new TreeBuilder(undefined, element, locator);
    return this.#builder;
  }

  #add(parent: TreeNode, node: SpineNode, { uri, line, column }: Locator): TreeNode {
    node.rank = this.#rank = (this.#builder?.lastRank ?? this.#rank) + 1;
    this.#builder = undefined;
    node.hasContent = node.kind !== 'element';
    node.parent = parent;
    node.tree = this.#tree;
    node.position = packPosition(line, column);
    if (uri !== undefined) asideOf(node).entityUri = uri;
    return node;
  }
}
