import type { Attribute, Name } from '@active-tags/xml';
import { Refusal } from '../datatypes/datatype.ts';
import { judge, refusalOfException } from '../model/condition.ts';
import {
  type AttributeGroup,
  type AttributeMatcher,
  type AttributeRule,
  hasName,
  type Interim,
} from '../model/rules.ts';
import { anyOf, describeAttribute, describeElement, describeNameTest } from '../model/wording.ts';
import { type ElementItem, TextItem } from './items.ts';
import type { Validation } from './validation.ts';

/** The value of an attribute for a matcher that has its name, or a `Refusal`. */
function valueFor(matcher: AttributeMatcher, item: TextItem): unknown {
  const value = judge(matcher, item.text, item);
  if (value instanceof Refusal) return value;
  for (const exception of matcher.exceptions) if (fits(exception, item)) return refusalOfException(exception);
  return value;
}

function fits(matcher: AttributeMatcher, item: TextItem): boolean {
  return hasName(matcher, item.attribute as Name) && !(valueFor(matcher, item) instanceof Refusal);
}

function matchersIn(rule: AttributeRule): AttributeMatcher[] {
  return rule.kind === 'attribute' ? [rule] : rule.rules.flatMap(matchersIn);
}

function isOptional(rule: AttributeRule): boolean {
  if (rule.min === 0 || rule.kind === 'attribute') return rule.min === 0;
  return rule.order === 'choice' ? rule.rules.some(isOptional) : rule.rules.every(isOptional);
}

/** Matches the attributes of one element. Call its methods inside `settle` if the schema computes anything. */
export class AttributeCheck {
  /** Called for a match whose matcher has an interim. */
  onInterim: ((interim: Interim, item: TextItem) => void) | undefined;
  readonly #validation: Validation;
  readonly #element: ElementItem;
  readonly #items: readonly TextItem[];
  /** The same, with a gap for each that is matched. */
  readonly #unmatched: (TextItem | undefined)[];
  /** The rules whose attributes are absent. They are reported last, since one may only be misspelt. */
  #absent: AttributeRule[] | undefined;
  #defaults: Map<AttributeMatcher, TextItem> | undefined;

  constructor(validation: Validation, element: ElementItem) {
    this.#validation = validation;
    this.#element = element;
    this.#items = element.attributes.map((attribute, rank) => this.#toItem(attribute, rank));
    this.#unmatched = this.#items.slice();
  }

  /** The matchers of a step that apply, given the attributes that are there. A choice with none stands for itself. */
  choose(rule: AttributeRule): AttributeRule[] {
    if (rule.kind === 'attribute') return [rule];
    const having = (test: (matcher: AttributeMatcher, item: TextItem) => boolean): AttributeRule[] =>
      rule.rules.filter((inner) => matchersIn(inner).some((one) => this.#items.some((item) => test(one, item))));
    const named = having((matcher, { attribute }) => hasName(matcher, attribute as Name));
    if (rule.max === 0 || (named.length === 0 && (rule.min === 0 || rule.order === 'choice'))) return [rule];
    if (rule.order !== 'choice') return rule.rules.flatMap((inner) => this.choose(inner));
    const fitting = having(fits);
    const chosen = (fitting.length >= Math.max(rule.min, 1) ? fitting : named).slice(0, rule.max);
    const others: AttributeGroup = { ...rule, rules: rule.rules.filter((inner) => !chosen.includes(inner)) };
    return [...chosen.flatMap((inner) => this.choose(inner)), ...(chosen.length < rule.min ? [others] : [])];
  }

  /** Takes a rule that `choose` gave. */
  apply(rule: AttributeRule): void {
    if (rule.kind === 'attributes') this.#miss(rule);
    else if (rule.wildcard) this.#applyWildcard(rule);
    else if (rule.max > 0) this.#applyNamed(rule);
  }

  /** Reports what is left over and what is missing. `rules` are all that the element was given. */
  end(rules: readonly AttributeRule[]): void {
    let missing = this.#absent?.filter((rule) => !isOptional(rule));
    for (const item of this.#unmatched) {
      if (!item) continue;
      const meant = this.#reportUnmatched(item, rules.flatMap(matchersIn));
      missing = missing?.filter((rule) => !meant || !matchersIn(rule).includes(meant));
    }
    for (const rule of missing ?? []) {
      const names = anyOf(matchersIn(rule).map((matcher) => describeNameTest(matcher)));
      const lacked = isWildcard(rule) ? names : `the attribute ${names}`;
      const message = `${describeElement(this.#element.name)} lacks ${lacked}, which was expected.`;
      this.#validation.report(message, this.#element);
    }
  }

  #applyNamed(matcher: AttributeMatcher): void {
    const items = this.#items;
    for (let index = 0; index < items.length; index++) {
      const item = items[index] as TextItem;
      if (!hasName(matcher, item.attribute as Name)) continue;
      const value = valueFor(matcher, item);
      this.#unmatched[index] = undefined;
      this.#take(matcher, item, value);
      return;
    }
    if (matcher.defaultValue === undefined) this.#miss(matcher);
    else this.#applyDefault(matcher, { name: matcher.name as Name, value: matcher.defaultValue });
  }

  #applyDefault(matcher: AttributeMatcher, attribute: Attribute): void {
    this.#defaults ??= new Map();
    let item = this.#defaults.get(matcher);
    if (!item) {
      item = this.#toItem(attribute, -1);
      this.#defaults.set(matcher, item);
      this.#validation.onDefault?.(item);
    }
    this.#take(matcher, item, valueFor(matcher, item));
  }

  #applyWildcard(matcher: AttributeMatcher): void {
    const indexes = this.#unmatched.flatMap((item, index) => (item && fits(matcher, item) ? [index] : []));
    if (indexes.length < matcher.min) this.#miss(matcher);
    for (const index of indexes.slice(0, matcher.max)) {
      const item = this.#items[index] as TextItem;
      this.#unmatched[index] = undefined;
      this.#take(matcher, item, valueFor(matcher, item));
    }
  }

  #take({ type, interim }: AttributeMatcher, item: TextItem, value: unknown): void {
    if (value instanceof Refusal) this.#validation.reportValue(item, value);
    else {
      if (type) this.#validation.accept(item, type, value);
      if (interim) this.onInterim?.(interim, item);
    }
  }

  #miss(rule: AttributeRule): void {
    this.#absent ??= [];
    this.#absent.push(rule);
  }

  /** Gives the matcher that the attribute was probably meant for. */
  #reportUnmatched(item: TextItem, matchers: readonly AttributeMatcher[]): AttributeMatcher | undefined {
    const name = item.attribute as Name;
    const wildcard = matchers.find((matcher) => matcher.wildcard?.has(name.uri) && matcher.max > 0);
    const value = wildcard && judge(wildcard, item.text, item);
    if (value instanceof Refusal) {
      this.#validation.reportValue(item, value);
      return wildcard;
    }
    const absent = this.#absent?.flatMap((rule) => (rule.max > 0 ? matchersIn(rule) : [])) ?? [];
    const open = [...absent, ...(this.#defaults?.keys() ?? []), ...matchers.filter((matcher) => matcher.wildcard)];
    const names = open.map((matcher) => matcher.name);
    const hint = this.#validation.suggest(name, names);
    const expected = open.length > 0 ? anyOf(open.map((matcher) => describeNameTest(matcher, name))) : 'no other';
    const found = `${describeAttribute(name, names)} on ${describeElement(this.#element.name)}`;
    const wanted = matchers.length > 0 ? expected : 'none';
    this.#validation.report(`Found the attribute ${found}, where ${wanted} was expected.${hint}`, item);
    return open.find((matcher) => matcher.name?.local === name.local || hint.includes(`"${matcher.name?.local}"`));
  }

  #toItem({ name, value }: Attribute, rank: number): TextItem {
    return new TextItem(value, this.#element.origin, this.#element, this.#validation.context, name, rank);
  }
}

/** Checks the attributes of an element whose definition computes nothing. */
export function checkAttributes(validation: Validation, element: ElementItem, rules: readonly AttributeRule[]): void {
  if (rules.length === 0 && element.attributes.length === 0) return;
  const check = new AttributeCheck(validation, element);
  for (const rule of rules) {
    if (rule.kind === 'attribute') check.apply(rule);
    else for (const chosen of check.choose(rule)) check.apply(chosen);
  }
  check.end(rules);
}

/** Wildcards go last, to take only the attributes that no rule names. */
export function isWildcard(rule: AttributeRule): boolean {
  return rule.kind === 'attribute' ? rule.wildcard !== undefined : rule.rules.some(isWildcard);
}
