import type { Name, NodeKind } from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';

/** A change asked of an object by an update tag. */
export type Update =
  | { readonly type: 'append' | 'insert-before' | 'insert-after' | 'replace' | 'update'; readonly value: Value }
  | { readonly type: 'attribute'; readonly name: Name; readonly value: Value }
  | { readonly type: 'rename'; readonly name: Name }
  | { readonly type: 'remove' };

/** How an object looks to XPath. Every part is optional, and is asked for only when an expression needs it. */
export interface ObjectShape {
  /** Any string; `item` by default. */
  readonly name?: string | Name;
  /** By default an element, or an attribute when listed by `attributes`. */
  readonly kind?: NodeKind;
  /** What the node holds. Without `children` and `text`, they are those of this JavaScript value. */
  readonly value?: unknown;
  text?(): string;
  children?(): Iterable<ObjectShape>;
  attributes?(): Iterable<ObjectShape>;
  /** For an object that is not reached from above. It takes the place of the parent's child with the same `name`. */
  parent?(): ObjectShape | undefined;
  /** Applies a change and returns true, or refuses it. */
  update?(change: Update): boolean;
}
