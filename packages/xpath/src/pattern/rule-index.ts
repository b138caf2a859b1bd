import type { Node, NodeKind } from '@active-tags/xml';
import type { Pattern } from './pattern.ts';

interface Entry<Host, Rule> {
  readonly pattern: Pattern<Host>;
  readonly rule: Rule;
}

/** The entries worth trying for one kind of node, each list in the order they were added. */
interface Candidates<Host, Rule> {
  readonly byName: Map<string, Entry<Host, Rule>[]>;
  readonly otherwise: Entry<Host, Rule>[];
}

/** Rules indexed by the kind and name of the nodes they can match, so that finding one tries few patterns. */
export class RuleIndex<Host, Rule> {
  private readonly entries: Entry<Host, Rule>[] = [];
  private readonly byKind = new Map<NodeKind, Candidates<Host, Rule>>();

  /** Add rules in the order in which they are to be tried. */
  add(pattern: Pattern<Host>, rule: Rule): void {
    this.entries.push({ pattern, rule });
    this.byKind.clear();
  }

  /** The first rule that `accept` allows and whose pattern matches. */
  find(node: Node, host: Host, accept?: (rule: Rule) => boolean): Rule | undefined {
    const { byName, otherwise } = this.byKind.get(node.kind) ?? this.index(node.kind);
    const entries = byName.size === 0 ? otherwise : (byName.get(node.name.local) ?? otherwise);
    for (const { pattern, rule } of entries) {
      if ((accept === undefined || accept(rule)) && pattern.matches(node, host)) return rule;
    }
    return undefined;
  }

  private index(kind: NodeKind): Candidates<Host, Rule> {
    const byName = new Map<string, Entry<Host, Rule>[]>();
    const otherwise: Entry<Host, Rule>[] = [];
    for (const entry of this.entries) {
      const { kind: only = kind, local } = entry.pattern;
      if (only !== kind) continue;
      if (local === undefined) for (const list of [otherwise, ...byName.values()]) list.push(entry);
      else if (byName.has(local)) byName.get(local)?.push(entry);
      else byName.set(local, [...otherwise, entry]);
    }
    const candidates = { byName, otherwise };
    this.byKind.set(kind, candidates);
    return candidates;
  }
}
