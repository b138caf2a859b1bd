import type { Node } from '@active-tags/xml';
import type { Context } from '../types.ts';

import { NodeMemory } from './memory.ts';

/** Among fewer siblings than this, counting again is cheaper than remembering. */
const FEW_SIBLINGS = 16;

/** What is known of the children of one parent. */
interface Counts {
  readonly positions: Map<Node, number>;
  size: number | undefined;
}

/** Counts the siblings, or fellow attributes, that a step keeps before one of its predicates. */
export class SiblingCounter<Host> {
  private readonly isKept: (node: Node, host: Host) => boolean;
  private readonly memory: NodeMemory<Counts> | undefined;

  /** Counts that depend on variables or on the host's functions cannot be remembered. */
  constructor(isKept: (node: Node, host: Host) => boolean, usesHost: boolean) {
    this.isKept = isKept;
    this.memory = usesHost ? undefined : new NodeMemory();
  }

  /** Whether its position is higher than `highest`. Looks no further than it must. */
  isBeyond(node: Node, host: Host, highest: number): boolean {
    if (node.kind === 'attribute') return this.position(node, host) > highest;
    let position = 1;
    for (let other = node.previousSibling; other !== undefined && position <= highest; other = other.previousSibling) {
      if (this.isKept(other, host)) position++;
    }
    return position > highest;
  }

  isLast(node: Node, host: Host): boolean {
    if (node.kind === 'attribute') return this.attributes(node, host).at(-1) === node;
    let other = node.nextSibling;
    while (other !== undefined && !this.isKept(other, host)) other = other.nextSibling;
    return other === undefined;
  }

  position(node: Node, host: Host): number {
    if (node.kind === 'attribute') return this.attributes(node, host).indexOf(node) + 1;
    const known = this.recall(node, host)?.positions;
    const uncounted: Node[] = [];
    let position: number | undefined;
    let steps = 0;
    for (let other: Node | undefined = node; other !== undefined; other = other.previousSibling, steps++) {
      position = known?.get(other);
      if (position !== undefined) break;
      if (other === node || this.isKept(other, host)) uncounted.push(other);
    }
    const last = (position ?? 0) + uncounted.length;
    const positions = known ?? (steps < FEW_SIBLINGS ? undefined : this.countsFor(node, host)?.positions);
    if (positions) for (const [index, other] of uncounted.entries()) positions.set(other, last - index);
    return last;
  }

  size(node: Node, host: Host): number {
    if (node.kind === 'attribute') return this.attributes(node, host).length;
    const known = this.recall(node, host)?.size;
    if (known !== undefined) return known;
    let [size, steps] = [0, 0];
    for (
      let other: Node | undefined = node.parent?.firstChild ?? node;
      other !== undefined;
      other = other.nextSibling, steps++
    ) {
      if (this.isKept(other, host)) size++;
    }
    const counts = steps < FEW_SIBLINGS ? undefined : this.countsFor(node, host);
    if (counts) counts.size = size;
    return size;
  }

  private recall({ parent }: Node, host: Host): Counts | undefined {
    return parent && this.memory?.get(parent, host);
  }

  private countsFor(node: Node, host: Host): Counts | undefined {
    if (!this.memory || !node.parent) return undefined;
    const counts = this.recall(node, host) ?? { positions: new Map(), size: undefined };
    this.memory.set(node.parent, host, counts);
    return counts;
  }

  private attributes(node: Node, host: Host): Node[] {
    return (node.parent?.attributeNodes() ?? [node]).filter((other) => this.isKept(other, host));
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
