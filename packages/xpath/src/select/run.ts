import type { Node } from '@active-tags/xml';

/**
 * Takes one node through the rest of a path, and returns true to stop the whole walk. A path is a chain of these,
 * linked once, so nodes flow through it one at a time and no step builds a list.
 */
export type Visit<Host> = (node: Node, run: Run<Host>) => boolean;

/** The state of one evaluation of a chain. */
export class Run<Host> {
  readonly host: Host;
  readonly found: Node[] = [];
  /** The walk stops when it has found this many. */
  readonly limit: number;
  /** Only nodes that pass it count as found. */
  readonly test: ((node: Node) => boolean) | undefined;
  /** How many nodes are wanted in document order, of a walk that finds them in another. */
  wanted: number = Infinity;
  /** A node after which none of those lies. */
  horizon: Node | undefined = undefined;
  private seen: Map<object, Set<Node>> | undefined = undefined;

  constructor(host: Host, limit: number, test?: (node: Node) => boolean) {
    this.host = host;
    this.limit = limit;
    this.test = test;
  }

  /** The nodes that one link of the chain has met in this run. */
  seenBy(link: object): Set<Node> {
    this.seen ??= new Map();
    let nodes = this.seen.get(link);
    if (nodes === undefined) {
      nodes = new Set();
      this.seen.set(link, nodes);
    }
    return nodes;
  }
}

/** The end of every chain. */
export function collect<Host>(node: Node, run: Run<Host>): boolean {
  return (run.test === undefined || run.test(node)) && run.found.push(node) >= run.limit;
}

/** Adds the node, and tells whether it is new. */
export function addNew(seen: Set<Node>, node: Node): boolean {
  const { size } = seen;
  return seen.add(node).size > size;
}
