// What the tags of a definition yield when they run. A rule never changes, so a constant one is made once.
import type { Awaitable } from '@active-tags/core';
import type { Name, Node } from '@active-tags/xml';
import type { Datatype } from '../datatypes/datatype.ts';

export interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** The namespaces of a `ref-ns`. */
export interface Wildcard {
  /** Completes "any element …". */
  readonly label: string;
  has(uri: string): boolean;
}

/** One name, or any name in some namespaces. */
export interface NameTest {
  readonly name: Name | undefined;
  readonly wildcard: Wildcard | undefined;
}

/** What a text must be. */
export interface Condition {
  readonly value: string | undefined;
  readonly pattern: { readonly source: string; readonly whole: RegExp; readonly start: RegExp } | undefined;
  readonly type: Datatype | undefined;
}

export interface Interim {
  readonly kind: 'interim';
  readonly replace: boolean;
  /** Its steps or, when it computes anything, the program that yields them. */
  readonly program: readonly Particle[] | ((candidate: Node | undefined) => Awaitable<unknown>);
}

export interface Exceptions {
  readonly kind: 'except';
  readonly matchers: readonly Part[];
}

interface MatcherOf<Self> extends Bounds {
  readonly exceptions: readonly Self[];
  readonly interim: Interim | undefined;
}

export interface ElementMatcher extends MatcherOf<ElementMatcher>, NameTest {
  readonly kind: 'element';
}

export interface TextMatcher extends MatcherOf<TextMatcher>, Condition {
  readonly kind: 'text';
  readonly isIgnored: boolean;
}

export interface AttributeMatcher extends MatcherOf<AttributeMatcher>, NameTest, Condition {
  readonly kind: 'attribute';
  readonly defaultValue: string | undefined;
}

export type Order = 'sequence' | 'choice' | 'select';

/** A step that matches content. */
export interface Group extends Bounds {
  readonly kind: 'group';
  readonly order: Order;
  /** A function computes them when matching gets here. */
  readonly particles: readonly Particle[] | (() => Awaitable<readonly Particle[]>);
}

/** A step that matches attributes. */
export interface AttributeGroup extends Bounds {
  readonly kind: 'attributes';
  readonly order: Order;
  readonly rules: readonly AttributeRule[];
}

export type Matcher = ElementMatcher | TextMatcher;
export type Particle = Matcher | Group;
export type AttributeRule = AttributeMatcher | AttributeGroup;
export type Part = Particle | AttributeRule | Interim | Exceptions;

export function isParticle(part: Part): part is Particle {
  return part.kind === 'element' || part.kind === 'text' || part.kind === 'group';
}

export function isAttributeRule(part: Part): part is AttributeRule {
  return part.kind === 'attribute' || part.kind === 'attributes';
}

export function hasName({ name, wildcard }: NameTest, { local, uri }: Name): boolean {
  return name ? name.local === local && name.uri === uri : (wildcard as Wildcard).has(uri);
}

export function matchesElement(matcher: ElementMatcher, name: Name): boolean {
  if (!hasName(matcher, name)) return false;
  for (const exception of matcher.exceptions) if (matchesElement(exception, name)) return false;
  return true;
}
