import type { Node } from '@active-tags/xml';
import type { Context } from '../types.ts';

/** Counts the siblings, or fellow attributes, that a step keeps before one of its predicates. */
export class SiblingCounter<Host> {
  private readonly counts: (node: Node, host: Host) => boolean;

  constructor(counts: (node: Node, host: Host) => boolean, _usesHost: boolean) {
    this.counts = counts;
  }

  position(node: Node, host: Host): number {
    if (node.kind === 'attribute') return this.attributes(node, host).indexOf(node) + 1;
    let position = 1;
    for (let other = node.previousSibling; other; other = other.previousSibling)
      if (this.counts(other, host)) position++;
    return position;
  }

  size(node: Node, host: Host): number {
    if (node.kind === 'attribute') return this.attributes(node, host).length;
    let size = this.position(node, host);
    for (let other = node.nextSibling; other; other = other.nextSibling) if (this.counts(other, host)) size++;
    return size;
  }

  private attributes(node: Node, host: Host): Node[] {
    return (node.parent?.attributeNodes() ?? [node]).filter((other) => this.counts(other, host));
  }
}

/** The context of a predicate in a pattern. It looks at siblings only when the position or size is read. */
export class SiblingContext<Host> implements Context<Host> {
  readonly node: Node;
  readonly host: Host;
  private readonly counter: SiblingCounter<Host>;

  constructor(node: Node, host: Host, counter: SiblingCounter<Host>) {
    this.node = node;
    this.host = host;
    this.counter = counter;
  }

  get position(): number {
    return this.counter.position(this.node, this.host);
  }

  get size(): number {
    return this.counter.size(this.node, this.host);
  }
}
