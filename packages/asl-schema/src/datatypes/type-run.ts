import { ActiveTagsError, type Awaitable, after, each, Jump, objectNode, repeat, unwrap } from '@active-tags/core';
import type { Node } from '@active-tags/xml';
import { asNumber, asString, isNodeSet, type Value } from '@active-tags/xpath';
import { EMPTY, Item, measureUnused, NO_MATCH, settle } from '../model/candidate.ts';
import { type Judged, judgeStart } from '../model/condition.ts';
import { Cursor } from '../model/cursor.ts';
import type { Matcher, Part, TextMatcher } from '../model/rules.ts';
import { checkProgress, type Subject } from '../model/stage.ts';
import { anyOf, describeMatcher, quote } from '../model/wording.ts';
import { type Reading, Refusal, type TextSite } from './datatype.ts';

/** Ends the program of a type whose text has proved wrong. */
export class Refused extends Jump {
  readonly reason: string;

  constructor(reason: string) {
    super();
    this.reason = reason;
  }
}

/** What is left of a text. */
class Rest extends Item {
  readonly start: number;
  readonly #text: string;
  readonly #site: Judged;

  constructor(text: string, start: number, site: TextSite) {
    super();
    this.start = start;
    this.#text = text;
    this.#site = { ...site, need: (key, compute) => this.need(key, compute) };
  }

  read(matcher: TextMatcher): Reading | Refusal {
    return judgeStart(matcher, this.#text, this.start, this.#site);
  }

  override measure(matcher: Matcher): number {
    const reading = matcher.kind === 'text' ? this.read(matcher) : undefined;
    return !reading || reading instanceof Refusal ? NO_MATCH : reading.end - this.start;
  }
}

/** One reading of a text by the steps of a type. */
export class TypeRun implements Subject {
  readonly element: Node | undefined;
  readonly #text: string;
  readonly #start: number;
  readonly #site: TextSite;
  readonly #isWhole: boolean;
  readonly #cursor = new Cursor();
  #rest: Rest;
  #idleSteps = 0;
  /** What the base or an update gave. Until then, the value is made of the pieces that are not ignored. */
  #value: unknown;
  #pieces: { readonly text: string; readonly value: unknown } | undefined;
  #data: Node | undefined;

  constructor(text: string, start: number, base: Reading | undefined, site: TextSite, isWhole: boolean) {
    this.element = site.node?.parent;
    this.#text = text;
    this.#start = start;
    this.#site = site;
    this.#isWhole = isWhole;
    this.#rest = new Rest(text, base?.end ?? start, site);
    this.#value = base?.value;
  }

  get data(): Node {
    const current = (): unknown => this.#currentValue;
    this.#data ??= objectNode({
      name: 'data',
      get value() {
        return current();
      },
      update: (change) => change.type === 'update' && this.#update(change.value),
    });
    return this.#data;
  }

  follow(part: Part): Awaitable<unknown> {
    if (part.kind !== 'group' && part.kind !== 'text') {
      throw new ActiveTagsError('asl:schema', 'A type reads text, so it cannot match elements or attributes.');
    }
    checkProgress(this.#idleSteps++);
    this.#cursor.append(part);
    const start = settle(() => measureUnused(part, this.#rest));
    return after(start, (length) => (length === EMPTY ? undefined : repeat(() => this.#consume())));
  }

  followAll(parts: readonly Part[]): Awaitable<unknown> {
    return each(parts, (part) => this.follow(part));
  }

  refuse(message: string): never {
    throw new Refused(message);
  }

  miscompute(message: string): never {
    throw new Refused(message);
  }

  finish(): Awaitable<Reading> {
    const end = this.#rest.start;
    if (this.#isWhole && end < this.#text.length) return settle(() => this.#refuseRest());
    return { value: this.#currentValue, end };
  }

  get #currentValue(): unknown {
    return this.#value ?? this.#pieces?.value ?? '';
  }

  #update(operand: Value): true {
    const held = unwrap(operand);
    const value = isNodeSet(held) ? asString(held) : held;
    // An operand written as plain text is a string, but a number stays a number.
    const staysNumber = typeof this.#currentValue === 'number' && typeof value === 'string';
    this.#value = staysNumber && !Number.isNaN(asNumber(value)) ? asNumber(value) : value;
    return true;
  }

  #consume(): Awaitable<boolean> {
    const rest = this.#rest;
    const match = settle(() => {
      const matcher = this.#cursor.advance(rest) as TextMatcher | undefined;
      return matcher ?? (this.#cursor.mayEnd(rest) ? undefined : this.#refuseRest());
    });
    return after(match, (matcher) => matcher !== undefined && after(this.#take(matcher), () => true));
  }

  #take(matcher: TextMatcher): Awaitable<unknown> {
    const { value, end } = this.#rest.read(matcher) as Reading;
    const text = this.#text.slice(this.#rest.start, end);
    this.#rest = new Rest(this.#text, end, this.#site);
    this.#idleSteps = 0;
    if (!matcher.isIgnored) {
      const joined = (this.#pieces?.text ?? '') + text;
      this.#pieces = { text: joined, value: this.#pieces ? joined : value };
    }
    const { interim } = matcher;
    return interim && this.#cursor.interrupt(interim, objectNode({ kind: 'text', name: '', value, text: () => text }));
  }

  #refuseRest(): never {
    const rest = this.#rest;
    const matchers = this.#cursor.expected(rest);
    const expected = matchers.map((matcher) => describeMatcher(matcher));
    if (this.#cursor.mayEnd(rest)) expected.push('the end');
    const [done, left] = [this.#text.slice(this.#start, rest.start), this.#text.slice(rest.start)];
    const where = done ? `After ${quote(done)}` : 'At the start';
    const inner = matchers.length === 1 ? rest.read(matchers[0] as TextMatcher) : undefined;
    const detail = inner instanceof Refusal && inner.reason ? ` ${inner.reason}` : '';
    throw new Refused(`${where} comes ${left ? quote(left) : 'nothing'}, in place of ${anyOf(expected)}.${detail}`);
  }
}
