import { createName, type Name, Namespaces, NO_NAME, type Node, type NodeKind } from '@active-tags/xml';
import { asString, type Value } from '@active-tags/xpath';
import { childShapesOf, isScalar } from './javascript.ts';
import type { ObjectShape, Update } from './shape.ts';

const ITEM = createName('item');

const nameOf = ({ name = ITEM }: ObjectShape): Name => (typeof name === 'string' ? createName(name) : name);

/** An object as a node. Its children and attributes are computed when first asked for. */
export class ObjectNode implements Node {
  readonly kind: NodeKind;
  name: Name;
  readonly shape: ObjectShape;
  #parent: ObjectNode | undefined;
  /** -1 until the parent has listed this node. */
  #rank = -1;
  #children: ObjectNode[] | undefined;
  #attributes: ObjectNode[] | undefined;
  /** After an update the lists are made again only when read, so that many updates in a row take linear time. */
  #isStale = false;
  /** The child that this node was reached from, which stands in the list of children for its namesake. */
  #reachedFrom: ObjectNode | undefined;

  constructor(shape: ObjectShape, kind: NodeKind = 'element', parent?: ObjectNode) {
    this.shape = shape;
    this.kind = shape.kind ?? kind;
    this.name = nameOf(shape);
    this.#parent = parent;
  }

  get parent(): ObjectNode | undefined {
    if (this.#parent || !this.shape.parent) return this.#parent;
    const shape = this.shape.parent();
    if (shape) {
      this.#parent = new ObjectNode(shape);
      this.#parent.#reachedFrom = this;
    }
    return this.#parent;
  }

  get firstChild(): ObjectNode | undefined {
    return this.childNodes()[0];
  }

  get lastChild(): ObjectNode | undefined {
    return this.childNodes().at(-1);
  }

  get nextSibling(): ObjectNode | undefined {
    return this.#sibling(1);
  }

  get previousSibling(): ObjectNode | undefined {
    return this.#sibling(-1);
  }

  get rank(): number {
    if (this.#parent) this.#parent.#refresh();
    if (this.#rank === -1) this.parent?.childNodes();
    return this.#rank;
  }

  get namespaces(): Namespaces {
    const names = [this.name, ...this.attributeNodes().map(({ name }) => name)];
    return names.reduce(
      (scope, { prefix, uri }) => (!uri || scope.lookup(prefix) === uri ? scope : scope.with(prefix, uri)),
      Namespaces.NONE,
    );
  }

  get typedValue(): unknown {
    return this.shape.value;
  }

  get stringValue(): string {
    let text = this.#ownText();
    if (text !== undefined) return text;
    text = '';
    const pending = this.childNodes().toReversed();
    for (let node = pending.pop(); node; node = pending.pop()) {
      const own = node.#ownText();
      if (own !== undefined) text += own;
      else for (const child of node.childNodes().toReversed()) pending.push(child);
    }
    return text;
  }

  attributeNodes(): readonly ObjectNode[] {
    this.#refresh();
    this.#attributes ??= this.#link(this.shape.attributes?.() ?? [], 'attribute');
    return this.#attributes;
  }

  attribute(local: string, uri = ''): string | undefined {
    return this.attributeNodes().find(({ name }) => name.local === local && name.uri === uri)?.stringValue;
  }

  childNodes(): readonly ObjectNode[] {
    this.#refresh();
    this.#children ??= this.#link(this.#childShapes(), 'element');
    return this.#children;
  }

  /** Applies a change, if the object allows it. */
  update(change: Update): boolean {
    if (!this.shape.update?.(change)) return false;
    this.name = nameOf(this.shape);
    this.#isStale = true;
    if (this.#parent) this.#parent.#isStale = true;
    return true;
  }

  #refresh(): void {
    if (!this.#isStale) return;
    this.#isStale = false;
    this.#children &&= this.#link(this.#childShapes(), 'element', this.#children);
    this.#attributes &&= this.#link(this.shape.attributes?.() ?? [], 'attribute', this.#attributes);
  }

  #sibling(step: number): ObjectNode | undefined {
    if (this.kind === 'attribute' || this.rank === -1) return undefined;
    return this.parent?.childNodes()[this.rank + step];
  }

  #ownText(): string | undefined {
    const { shape } = this;
    if (shape.text) return shape.text();
    const { value } = shape;
    if (!isScalar(value)) return undefined;
    return value instanceof Date ? (value.toJSON() ?? '') : typeof value === 'number' ? asString(value) : String(value);
  }

  #childShapes(): Iterable<ObjectShape> {
    if (this.shape.children) return this.shape.children();
    const { value } = this.shape;
    if (value === undefined || isScalar(value)) {
      const text = this.kind === 'element' && (this.shape.text || value !== undefined) ? this.#ownText() : undefined;
      return text ? [{ kind: 'text', name: NO_NAME, value: text }] : [];
    }
    // An object that contains itself would make the descendant axis endless.
    for (let above = this.#parent; above; above = above.#parent) if (above.shape.value === value) return [];
    return childShapesOf(value);
  }

  /** Nodes for the shapes. A shape that already has a node keeps it, so that identity survives an update. */
  #link(shapes: Iterable<ObjectShape>, kind: NodeKind, earlier?: readonly ObjectNode[]): ObjectNode[] {
    let byShape: Map<ObjectShape, ObjectNode> | undefined;
    const known = (shape: ObjectShape, rank: number): ObjectNode | undefined => {
      if (!earlier || earlier[rank]?.shape === shape) return earlier?.[rank];
      byShape ??= new Map(earlier.map((node) => [node.shape, node]));
      return byShape.get(shape);
    };
    const reachedFrom = kind === 'element' ? this.#reachedFrom : undefined;
    for (const node of earlier ?? []) node.#rank = -1;
    const nodes: ObjectNode[] = [];
    for (const shape of shapes) {
      const isReachedFrom = reachedFrom && shape.name === reachedFrom.shape.name;
      const node = isReachedFrom ? reachedFrom : (known(shape, nodes.length) ?? new ObjectNode(shape, kind, this));
      node.#rank = nodes.length;
      nodes.push(node);
    }
    return nodes;
  }
}

/** Lets XPath cross any object. */
export function objectNode(shape: ObjectShape): Node {
  return new ObjectNode(shape);
}

/** Applies an update to a node made by `objectNode`. False when the node is none, or refuses that change. */
export function updateObject(node: Node, change: Update): boolean {
  return node instanceof ObjectNode && node.update(change);
}

/** A node-set that keeps its order: one node named `name` for each item, which it holds. */
export function sequence(items: Iterable<unknown>, name: string | Name = ITEM): Value & readonly Node[] {
  const itemName = typeof name === 'string' ? createName(name) : name;
  const shapes = Array.from(items, (value) => ({ name: itemName, value }));
  return markAsSequence(new ObjectNode({ name: 'sequence', children: () => shapes }).childNodes());
}

const IS_SEQUENCE = Symbol('sequence');

/** Marks a new array of nodes as a list, for formats in which a list of one item differs from the item. */
export function markAsSequence(nodes: readonly Node[]): readonly Node[] {
  return Object.defineProperty(nodes, IS_SEQUENCE, { value: true });
}

/** Whether the nodes come from `sequence` or `markAsSequence`. */
export function isSequence(nodes: readonly Node[]): boolean {
  return IS_SEQUENCE in nodes;
}
