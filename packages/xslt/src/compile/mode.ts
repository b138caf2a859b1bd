import { type Pattern, RuleIndex } from '@active-tags/xpath';
import { type Call, type Frame, NONE } from '../runtime/frame.ts';
import { childNodesOf } from '../runtime/nodes.ts';
import type { Procedure } from '../runtime/procedure.ts';
import { RETURN, type Step } from '../runtime/step.ts';
import { isXslt } from '../syntax/content.ts';
import { explainLaterFeature } from '../syntax/later-versions.ts';
import { errorAt, type Origin } from '../syntax/origin.ts';
import { mayMatchAttribute, patternsOf } from './expressions.ts';
import type { Precedence } from './modules.ts';
import type { Site } from './site.ts';

/** A template with a `match` attribute. */
export interface Rule {
  readonly template: Procedure;
  readonly mode: Mode;
  readonly match: string;
  readonly precedence: Precedence;
  readonly priority: number | undefined;
}

/** One of the patterns that `|` joins in a rule. */
interface Alternative {
  readonly pattern: Pattern<Frame>;
  readonly rule: Rule;
  readonly priority: number;
}

/** The template rules of one mode (§5.7). Their patterns are compiled when the mode is first used. */
export class Mode {
  readonly #rules: Rule[] = [];
  readonly #builtInCall: Call;
  #index: RuleIndex<Frame, Rule> | undefined;
  /** Those that may match an attribute, the best first. */
  #forAttributes: readonly Alternative[] = [];
  readonly #copiedAttributes = new Map<string, boolean>();

  constructor(origin: Origin) {
    this.#builtInCall = this.call(origin, NONE);
  }

  /** Rules are added in the order of the stylesheet. */
  add(rule: Rule): void {
    this.#rules.push(rule);
  }

  /** A call that applies the best rule to each of its nodes. */
  call(origin: Origin, parameters: readonly string[]): Call {
    return { origin, parameters, visit: (frame) => this.apply(frame) };
  }

  /** Starts the best rule for the frame's node, among those that `accept` takes. */
  apply(frame: Frame, accept?: (rule: Rule) => boolean): Step {
    frame.procedure = undefined;
    const rule = (this.#index ?? this.#buildIndex()).find(frame.node, frame, accept);
    frame.rule = rule;
    return rule ? rule.template.start(frame) : this.#applyBuiltIn(frame);
  }

  /** Whether every attribute of that local name gets a rule that is nothing but `xsl:copy`. */
  onlyCopiesAttribute(local: string): boolean {
    let isCopied = this.#copiedAttributes.get(local);
    if (isCopied === undefined) {
      this.#index ??= this.#buildIndex();
      const best = this.#forAttributes.find(({ pattern }) => (pattern.local ?? local) === local);
      // Only a pattern without a name or any condition has this default priority.
      const content = best?.pattern.defaultPriority === -0.5 ? best.rule.template.site.children() : [];
      isCopied = content.length === 1 && isXslt(content[0], 'copy');
      // A stylesheet outlives its inputs, which may bring new names without end.
      if (this.#copiedAttributes.size < 1000) this.#copiedAttributes.set(local, isCopied);
    }
    return isCopied;
  }

  /** §5.8. */
  #applyBuiltIn(frame: Frame): Step {
    const { node } = frame;
    const { kind } = node;
    if (kind === 'text' || kind === 'attribute') frame.transformation.output.text(node.stringValue);
    else if (node.firstChild) return frame.enter(this.#builtInCall, RETURN).visit(childNodesOf(node));
    return RETURN;
  }

  /** §5.5: by precedence, then priority; and of equals, the last in the stylesheet. */
  #buildIndex(): RuleIndex<Frame, Rule> {
    const alternatives: Alternative[] = [];
    for (const rule of this.#rules) {
      for (const pattern of patternsOf(rule.template.site, 'match', rule.match)) {
        alternatives.push({ pattern, rule, priority: rule.priority ?? pattern.defaultPriority });
      }
    }
    alternatives.reverse().sort((a, b) => b.rule.precedence.level - a.rule.precedence.level || b.priority - a.priority);
    this.#forAttributes = alternatives.filter(({ pattern }) => mayMatchAttribute(pattern));
    this.#index = new RuleIndex();
    for (const { pattern, rule } of alternatives) this.#index.add(pattern, rule);
    return this.#index;
  }
}

/** The key of the mode that an element names. */
export function modeNameOf(site: Site): string {
  const name = site.get('mode')?.trim();
  if (name === undefined) return '';
  if (!/^#|\s/.test(name)) return site.key('mode');
  const error = errorAt(site.at('mode'), 'xslt:later-version', explainLaterFeature(`mode="${name}"`));
  if (!site.isForwardsCompatible) throw error;
  site.program.warn(error);
  return '';
}
