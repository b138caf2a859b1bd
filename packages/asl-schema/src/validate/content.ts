import { isBlank, Refusal } from '../datatypes/datatype.ts';
import { EMPTY, type Item, measuredBy, mentions, NO_MATCH, WHOLE } from '../model/candidate.ts';
import { Cursor } from '../model/cursor.ts';
import type { Matcher, Particle, TextMatcher } from '../model/rules.ts';
import { anyOf, describeElement, describeMatcher, quote } from '../model/wording.ts';
import { type Child, ElementItem, TextItem } from './items.ts';
import type { Validation } from './validation.ts';

/** The matcher that took a child; `skipped` if none will; `later` if a step that has not yet run may. */
export type Placement = Matcher | 'skipped' | 'later';

/** What is remembered after an error, so that one mistake is reported once. */
interface Recovery {
  /** The last child or end that did not match, and the last child that was reported. */
  stuckAt?: Item;
  reported?: Child;
  /** What came just before, if it did not match: a child that the model has elsewhere, or one that it lacks. */
  previous?: 'misplaced' | 'foreign' | undefined;
  /** The matchers that were jumped over. Their children may still come, in the wrong order. */
  readonly owed: Set<Matcher>;
}

/** Matches the children of one element. Call its methods inside `settle` if the schema computes anything. */
export class ContentCheck {
  readonly cursor: Cursor;
  readonly element: ElementItem;
  readonly #validation: Validation;
  #recovery: Recovery | undefined;

  constructor(validation: Validation, element: ElementItem, steps?: readonly Particle[]) {
    this.cursor = new Cursor(steps);
    this.element = element;
    this.#validation = validation;
  }

  get hasFailed(): boolean {
    return this.#recovery !== undefined;
  }

  isStuckAt(item: Item): boolean {
    return this.#recovery?.stuckAt === item;
  }

  place(child: Child): Placement {
    const { cursor } = this;
    const matcher = cursor.advance(child);
    if (matcher) return this.#accept(child, matcher);
    if (cursor.isGrowing && cursor.mayEnd(child)) return 'later';
    if (child instanceof TextItem && isBlank(child.text)) return 'skipped';
    this.#recovery ??= { owed: new Set() };
    return this.#recover(child, this.#recovery);
  }

  /** Reports what is missing, unless the last child stood in its place. */
  end(end: Item): void {
    if (this.cursor.mayEnd(end) || this.isStuckAt(end)) return;
    if (!this.#recovery?.previous) {
      const expected = anyOf(this.cursor.expected(end).map((matcher) => describeMatcher(matcher)));
      const found = `the end of ${describeElement(this.element.name)}`;
      this.#validation.report(
        `Found ${found}, where ${expected} was expected.${this.#explainCount(end)}`,
        this.element,
      );
    }
    this.#recovery = { stuckAt: end, previous: 'foreign', owed: new Set() };
  }

  #accept(child: Child, matcher: Matcher): Matcher {
    if (this.#recovery) this.#recovery.previous = undefined;
    if (matcher.kind === 'text' && matcher.type && !matcher.isIgnored) {
      this.#validation.accept(child as TextItem, matcher.type, (child as TextItem).valueFor(matcher));
    }
    return matcher;
  }

  #recover(child: Child, recovery: Recovery): Placement {
    const { cursor } = this;
    const expected = cursor.expected(child);
    const texts = expected.filter((matcher) => matcher.kind === 'text');
    if (child instanceof TextItem && texts.length > 0) return this.#refuseText(child, texts, recovery);

    const isMentioned = cursor.steps.some((step) => mentions(step, child));
    const owed = [...recovery.owed].find((matcher) => child.measure(matcher) > EMPTY);
    const message = this.#describeMismatch(child, expected);
    const found = owed ? undefined : this.#jumpTo(child, recovery);
    // All is known now, so nothing below can make `settle` start again.
    if (owed) {
      if (owed.max === 1) recovery.owed.delete(owed);
      return 'skipped';
    }
    const isDefined = child instanceof TextItem || this.#validation.definitions.element(child.name) !== undefined;
    const isForLater = !found && !isMentioned && isDefined && cursor.isGrowing;
    recovery.stuckAt = child;
    // If a later step takes it, it is part of the mistake before it.
    if (isForLater && recovery.previous) return 'later';
    const isSameMistake = found ? recovery.previous !== undefined : isMentioned && recovery.previous === 'misplaced';
    if (!isSameMistake && recovery.reported !== child) this.#validation.report(message, child);
    recovery.reported = child;
    if (found) return this.#accept(child, found);
    recovery.previous = isMentioned ? 'misplaced' : 'foreign';
    return isForLater ? 'later' : 'skipped';
  }

  /** Moves on to a later matcher that takes the child, as if all before it were optional. */
  #jumpTo(child: Child, { owed }: Recovery): Matcher | undefined {
    const passed: Matcher[] = [];
    const lenient = measuredBy(child, (matcher) => {
      if (child.measure(matcher) > EMPTY) return WHOLE;
      passed.push(matcher);
      return EMPTY;
    });
    const found = this.cursor.advance(lenient);
    if (found) for (const matcher of passed) owed.add(matcher);
    return found;
  }

  /** Text is wanted here, but another: it counts as that text. */
  #refuseText(child: TextItem, matchers: readonly TextMatcher[], recovery: Recovery): Placement {
    const refusals = matchers.map((matcher) => child.valueFor(matcher) as Refusal);
    this.cursor.advance(measuredBy(child, ({ kind }) => (kind === 'text' ? WHOLE : NO_MATCH)));
    const reason = refusals.find((refusal) => refusal.reason)?.reason;
    if (recovery.reported !== child) {
      this.#validation.reportValue(child, new Refusal(anyOf(refusals.map(({ expected }) => expected)), reason));
    }
    recovery.previous = 'foreign';
    return 'skipped';
  }

  #describeMismatch(child: Child, matchers: readonly Matcher[]): string {
    const parent = describeElement(this.element.name);
    const name = child instanceof ElementItem ? child.name : undefined;
    const names = matchers.map((matcher) => (matcher.kind === 'element' ? matcher.name : undefined));
    const expected = matchers.map((matcher) => describeMatcher(matcher, name));
    if (this.cursor.mayEnd(child)) expected.push(`the end of ${parent}`);
    const found = name ? describeElement(name, names) : `the text ${quote((child as TextItem).text.trim())}`;
    const hint = name && !this.#validation.definitions.element(name) ? this.#validation.suggest(name, names) : '';
    return `Found ${found} in ${parent}, where ${anyOf(expected)} was expected.${hint || this.#explainCount(child)}`;
  }

  #explainCount(item: Item): string {
    const { particle, count } = this.cursor.last;
    if (particle?.kind !== 'element') return '';
    if (count < particle.min) return ` It has ${count} of the ${particle.min} needed.`;
    return count === particle.max && item.measure(particle) > EMPTY ? ` At most ${count} may stand here.` : '';
  }
}
