// Prepares a pattern for nodes that come one at a time.
import { type Context, Slot, type Tag } from '@active-tags/core';
import type { Node } from '@active-tags/xml';
import {
  asBoolean,
  compileExpression,
  compilePattern,
  type Pattern,
  type StaticContext,
  type StepSyntax,
  type Syntax,
  type XPathFunction,
} from '@active-tags/xpath';
import { Needs, type Site, type Stored } from './needs.ts';
import { ANCESTORS, MATCHED } from './reach.ts';

export interface StreamPattern extends Pick<Pattern<Context>, 'kind' | 'local' | 'matches'> {
  /** For a pattern that looks inside its node: whether it can match, judged without looking. */
  readonly mayMatch: ((node: Node, context: Context) => boolean) | undefined;
}

/** One alternative of a rule's pattern. */
export interface Alternative {
  readonly pattern: StreamPattern;
  readonly defaultPriority: number;
  /** For each test of a position, the siblings that count. Each must be tried on every node, in this order. */
  readonly counters: readonly StreamPattern[];
  /** `stored` is what rules leave in properties. */
  needs(stored?: Stored): Needs;
}

/** For each open node, how many of its children each counter has matched. */
export type Counts = Map<Node, Map<StreamPattern, number>>;
export const countsSlot: Slot<Counts> = new Slot();

type Path = Syntax & { readonly type: 'path' };

interface Predicate {
  readonly syntax: Syntax;
  /** Set when it tests the position. */
  readonly counter: StreamPattern | undefined;
}

export function compileAlternatives(tag: Tag, text: string): Alternative[] {
  const site = { tag, attribute: 'pattern', text };
  return compilePattern(text, tag.statics('pattern')).map((pattern) => {
    const { syntax, defaultPriority } = pattern;
    const needs = (stored?: Stored): Needs => needsOfPattern(site, syntax, stored);
    // With the whole tree at hand, siblings are there to be counted.
    if (needs().obstacle || syntax.type !== 'path') {
      return { pattern: { ...pattern, mayMatch: undefined }, defaultPriority, counters: [], needs };
    }
    const rewriter = new Rewriter(site);
    return { pattern: rewriter.compile(syntax), defaultPriority, counters: rewriter.counters, needs };
  });
}

function needsOfPattern(site: Site, syntax: Syntax, stored: Stored | undefined): Needs {
  const needs = new Needs(site, stored);
  if (syntax.type !== 'path' || typeof syntax.start !== 'string') needs.needsTree('every ID');
  const steps = syntax.type === 'path' ? syntax.steps : [];
  for (const step of steps) {
    const focus = { reach: step === steps.at(-1) ? MATCHED : ANCESTORS, isAmongSiblings: step.axis === 'child' };
    for (const predicate of step.predicates) needs.follow(predicate, focus);
  }
  return needs;
}

/** Puts a counter behind each test of a position, since the siblings that XPath would count are gone. */
class Rewriter {
  readonly counters: StreamPattern[] = [];
  readonly #site: Site;
  readonly #statics: StaticContext<Context>;
  /** The functions that stand for those tests, under names that no sheet can write. */
  readonly #tests = new Map<string, XPathFunction<Context>>();

  constructor(site: Site) {
    const statics = site.tag.statics(site.attribute);
    this.#site = site;
    this.#statics = { ...statics, function: (name) => this.#tests.get(name.local) ?? statics.function?.(name) };
  }

  compile(path: Path): StreamPattern {
    let outer: Path = { ...path, steps: [] };
    for (const step of path.steps) {
      const predicates: Predicate[] = [];
      for (const syntax of step.predicates) {
        const isCounted = step.axis === 'child' && this.#isPositional(syntax);
        const counter = isCounted ? this.#compileStep(outer, step, predicates) : undefined;
        if (counter) this.counters.push(counter);
        predicates.push({ syntax, counter });
      }
      if (step === path.steps.at(-1)) return this.#compileStep(outer, step, predicates);
      outer = this.#extend(outer, step, predicates);
    }
    return this.#compileStep(outer, undefined, []);
  }

  #compileStep(outer: Path, step: StepSyntax | undefined, predicates: readonly Predicate[]): StreamPattern {
    const compile = (kept: readonly Predicate[]): Pattern<Context> =>
      compilePattern(step ? this.#extend(outer, step, kept) : outer, this.#statics)[0] as Pattern<Context>;
    const { kind, local, matches } = compile(predicates);
    const first = predicates.findIndex(({ syntax }) => this.#needsOf(syntax).looksInside);
    if (first === -1) return { kind, local, matches, mayMatch: undefined };
    // A position that is counted after a look inside is not known before it.
    const known = predicates.filter(({ counter }, index) => !counter || index <= first);
    const relaxed = compile(known.map(({ syntax, counter }) => ({ syntax: this.#relax(syntax, true), counter })));
    return { kind, local, matches, mayMatch: orOnFailure(relaxed.matches) };
  }

  #extend(outer: Path, step: StepSyntax, predicates: readonly Predicate[]): Path {
    const rewritten = predicates.map(({ syntax, counter }) => (counter ? this.#testAt(counter, syntax) : syntax));
    return { ...outer, steps: [...outer.steps, { ...step, predicates: rewritten }] };
  }

  /** The predicate, as a call that evaluates it at the position that `counter` has reached. */
  #testAt(counter: StreamPattern, predicate: Syntax): Syntax {
    const { value } = compileExpression(predicate, this.#statics);
    const name = `#${this.#tests.size}`;
    this.#tests.set(name, {
      minArguments: 0,
      maxArguments: 0,
      returns: 'boolean',
      ignoresPosition: true,
      compile:
        () =>
        ({ node, host }) => {
          const position = (node.parent && host.get(countsSlot)?.get(node.parent)?.get(counter)) ?? 0;
          const result = value({ node, position, size: Number.NaN, host });
          return typeof result === 'number' ? result === position : asBoolean(result);
        },
    });
    return { type: 'call', name, operands: [], offset: predicate.offset };
  }

  /** The condition, with `assumed` in place of each part that looks inside the node. */
  #relax(syntax: Syntax, assumed: boolean): Syntax {
    if (!this.#needsOf(syntax).looksInside) return syntax;
    const isNegation = syntax.type === 'call' && syntax.name === 'not';
    if (isNegation || syntax.type === 'and' || syntax.type === 'or') {
      return { ...syntax, operands: syntax.operands.map((operand) => this.#relax(operand, assumed !== isNegation)) };
    }
    return { type: 'call', name: String(assumed), operands: [], offset: syntax.offset };
  }

  #isPositional(predicate: Syntax): boolean {
    const { type } = compileExpression(predicate, this.#statics);
    return type === 'number' || type === 'any' || this.#needsOf(predicate).readsPosition;
  }

  #needsOf(predicate: Syntax): Needs {
    const needs = new Needs(this.#site);
    needs.follow(predicate, { reach: MATCHED, isAmongSiblings: true });
    return needs;
  }
}

/** A relaxed pattern may reach a part that the real one never would. If that fails, the real one decides. */
function orOnFailure(matches: StreamPattern['matches']): StreamPattern['matches'] {
  return (node, context) => {
    try {
      return matches(node, context);
    } catch {
      return true;
    }
  };
}
