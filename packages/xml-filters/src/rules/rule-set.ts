import { Slot, type Tag } from '@active-tags/core';
import type { NodeKind } from '@active-tags/xml';
import type { Needs, Obstacle, Stored } from '../analysis/needs.ts';
import type { Alternative, StreamPattern } from '../analysis/pattern.ts';
import { join, OUTSIDE, type Reach } from '../analysis/reach.ts';
import { isGuarded, mayRecover, needsOfBody } from '../analysis/rule-body.ts';

/** An `xcl:rule`, as it was compiled. */
export interface RuleDeclaration {
  readonly tag: Tag;
  readonly alternatives: readonly Alternative[];
  readonly priority: number | undefined;
}

export const ruleSlot: Slot<RuleDeclaration> = new Slot();

export interface Rule {
  readonly tag: Tag;
  /** It drops its node, and has nothing to run. */
  readonly isEmpty: boolean;
  readonly looksInside: boolean;
  readonly mayRecover: boolean;
}

/** A pattern to try on a node: that of a rule, or else one that counts siblings. */
export interface Check {
  readonly pattern: StreamPattern;
  readonly rule: Rule;
  readonly isCounter: boolean;
}

/** The checks that may concern the nodes of one kind, in the order in which they are tried. */
export class CheckIndex {
  readonly isEmpty: boolean;
  readonly #byName = new Map<string, readonly Check[]>();
  readonly #otherwise: readonly Check[];

  constructor(all: readonly Check[], kind: NodeKind) {
    const isChild = kind !== 'document' && kind !== 'attribute';
    const checks = all.filter(({ pattern }) => (pattern.kind === undefined ? isChild : pattern.kind === kind));
    const forName = (local?: string) => checks.filter(({ pattern }) => (pattern.local ?? local) === local);
    for (const { pattern } of checks) {
      if (pattern.local !== undefined && !this.#byName.has(pattern.local)) {
        this.#byName.set(pattern.local, forName(pattern.local));
      }
    }
    this.#otherwise = forName();
    this.isEmpty = checks.length === 0;
  }

  for(local: string): readonly Check[] {
    return this.#byName.get(local) ?? this.#otherwise;
  }
}

/** The rules of a filter, with what they need of the input. Make it once the whole sheet is compiled. */
export class RuleSet {
  readonly checks: Readonly<Record<NodeKind, CheckIndex>>;
  /** The first expression that needs the whole tree. */
  obstacle: Obstacle | undefined = undefined;
  /** The first that needs it unless the document has one root. */
  rootPath: Obstacle | undefined = undefined;
  /** Whether some rule has its own `normalize`. */
  readonly setsNormalize: boolean;

  constructor(declarations: readonly RuleDeclaration[]) {
    const counters: Check[] = [];
    const ranked: (Check & { priority: number })[] = [];
    const stored = new Map<string, Reach>();
    for (const { tag, alternatives, priority } of declarations) {
      const body = needsOfBody(tag);
      for (const [name, reach] of body.stored) stored.set(name, join(stored.get(name) ?? OUTSIDE, reach));
      const isEmpty = !tag.hasContent && !isGuarded(tag);
      const rule = { tag, isEmpty, looksInside: body.looksInside, mayRecover: mayRecover(tag) };
      for (const alternative of alternatives) {
        const { pattern, defaultPriority } = alternative;
        for (const counter of alternative.counters) counters.push({ pattern: counter, rule, isCounter: true });
        ranked.push({ pattern, rule, isCounter: false, priority: priority ?? defaultPriority });
        this.#addNeeds(alternative.needs(), pattern.kind);
        this.#addNeeds(body, pattern.kind);
      }
    }
    // Under a path from the root, a stream's document shows its root alone, and would hide a comment from others too.
    if (stored.size > 0)
      this.obstacle ??= obstacleOfStored(this.rootPath ? rulesOfSheet(declarations) : declarations, stored);
    const all = [...counters, ...ranked.sort((a, b) => b.priority - a.priority)];
    const index = (kind: NodeKind) => new CheckIndex(all, kind);
    this.checks = {
      document: index('document'),
      element: index('element'),
      attribute: index('attribute'),
      namespace: new CheckIndex([], 'namespace'),
      text: index('text'),
      comment: index('comment'),
      instruction: index('instruction'),
    };
    this.setsNormalize = declarations.some(({ tag }) => tag.element.attribute('normalize') !== undefined);
  }

  #addNeeds({ obstacle, rootPath, firstLookInside }: Needs, kind: NodeKind | undefined): void {
    const mayPrecedeRoot = kind !== 'element' && kind !== 'attribute' && kind !== 'text';
    this.obstacle ??= obstacle ?? (mayPrecedeRoot ? rootPath : undefined);
    if (kind === 'document') this.obstacle ??= firstLookInside;
    this.rootPath ??= rootPath;
  }
}

function rulesOfSheet([first]: readonly RuleDeclaration[]): RuleDeclaration[] {
  return [...(first?.tag.root.reachable() ?? [])].flatMap((tag) => tag.get(ruleSlot) ?? []);
}

/** The first expression that needs the tree only because it reaches around a node that a rule has stored. */
function obstacleOfStored(rules: readonly RuleDeclaration[], stored: Stored): Obstacle | undefined {
  const analyses = rules.flatMap(({ tag, alternatives }) => [
    (known?: Stored) => needsOfBody(tag, known),
    ...alternatives.map(({ needs }) => needs),
  ]);
  return analyses.find((needs) => needs(stored).obstacle && !needs().obstacle)?.(stored).obstacle;
}
