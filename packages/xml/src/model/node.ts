import type { Name } from './name.ts';
import type { Namespaces } from './namespaces.ts';

/** The seven kinds of XPath 1.0 §5. A fragment is a document that may hold several elements and text. */
export type NodeKind = 'document' | 'element' | 'attribute' | 'namespace' | 'text' | 'comment' | 'instruction';

/**
 * The one node interface: all that XPath knows of XML trees and of objects such as directories and rows.
 * A node keeps its identity: asking twice for the same child or attribute gives the same object.
 */
export interface Node {
  readonly kind: NodeKind;
  /** An instruction's target and a namespace node's prefix are its `local`. Other nameless kinds have `NO_NAME`. */
  readonly name: Name;
  /** For an attribute or a namespace node, its element. */
  readonly parent: Node | undefined;
  /** An attribute has children only when it holds an object. */
  readonly firstChild: Node | undefined;
  readonly lastChild: Node | undefined;
  readonly nextSibling: Node | undefined;
  readonly previousSibling: Node | undefined;
  /** Its rank among its parent's children, or attributes, or namespaces: later ones have higher numbers. */
  readonly rank: number;
  readonly namespaces: Namespaces;
  /** XPath 1.0 §5. */
  readonly stringValue: string;
  /** What it holds: an object's value, the typed value given by a schema, or else `undefined`. */
  readonly typedValue: unknown;
  attributeNodes(): readonly Node[];
  /** The string value of one attribute. Faster than `attributeNodes`, since it need not make nodes. */
  attribute(local: string, uri?: string): string | undefined;
}
