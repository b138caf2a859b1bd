import {
  type Attribute,
  type ContentWriter,
  type Locator,
  type Name,
  Namespaces,
  NO_ATTRIBUTES,
  type NodeKind,
  type TreeNode,
} from '@active-tags/xml';
import type { Activation } from './activation.ts';

/** A node that is being filtered. The frames of its ancestors are `outer`. */
export class Frame implements Locator {
  readonly outer: Frame | undefined;
  readonly kind: NodeKind;
  readonly name: Name;
  readonly uri: string | undefined;
  readonly line: number;
  readonly column: number;
  attributes: readonly Attribute[] = NO_ATTRIBUTES;
  namespaces: Namespaces = Namespaces.NONE;
  /** On a stream, made only once a pattern needs it. */
  node: TreeNode | undefined = undefined;
  /** Whether its content is still to come as events. If not, `node` has it. */
  isOpen = false;
  /** Among all the children of its parent. */
  position = 1;
  /** The index of the first check not yet tried. */
  nextCheck = 0;
  /** The rule that is running on it. */
  activation: Activation | undefined = undefined;
  /** Whether its rule or one above may catch a failure. */
  isProtected: boolean;
  /** Where its children go, once they are being filtered. */
  writer: ContentWriter | undefined = undefined;
  /** Whether that is a document that its rule is building. */
  ownsWriter = false;
  /** Whether its own tags go there too. */
  isCopied = false;
  /** Whether adjacent text nodes among its children are merged. */
  normalizes = false;
  /** The attributes, then the children, still to be filtered, the next one last. */
  attributesLeft: TreeNode[] | undefined = undefined;
  childrenLeft: TreeNode[] | undefined = undefined;
  childrenSeen = 0;
  /** A stream cannot know it. */
  childCount: number = Number.NaN;

  constructor(outer: Frame | undefined, kind: NodeKind, name: Name, uri: string | undefined, line = 0, column = 0) {
    this.outer = outer;
    this.kind = kind;
    this.name = name;
    this.uri = uri;
    this.line = line;
    this.column = column;
    this.isProtected = outer?.isProtected === true;
  }

  /** The frame of a node that has its content. */
  static of(node: TreeNode, outer?: Frame): Frame {
    const uri = node.entityUri ?? (outer ? outer.uri : node.uri);
    const frame = new Frame(outer, node.kind, node.name, uri, node.line, node.column);
    frame.node = node;
    return frame;
  }

  get isLeaf(): boolean {
    return this.kind !== 'element' && this.kind !== 'document';
  }

  /** Its place as a `Spine` takes it. */
  get placeInParent(): Locator {
    return this.uri === this.outer?.uri ? { uri: undefined, line: this.line, column: this.column } : this;
  }
}

/** A node as a message names it. */
export function describe({ kind, name }: { readonly kind: NodeKind; readonly name: Name }): string {
  if (kind === 'element') return `<${name.qualified}>`;
  return kind === 'attribute' ? `@${name.qualified}` : `the ${kind}`;
}
