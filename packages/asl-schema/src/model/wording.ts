// The phrases of which reports are made.
import type { Name } from '@active-tags/xml';
import type { AttributeMatcher, Condition, ElementMatcher, Matcher } from './rules.ts';

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 12;

/** A text from the input, on one line. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** `a, b or c`. */
export function anyOf(phrases: readonly string[]): string {
  const distinct = [...new Set(phrases)];
  const hidden = distinct.length - LONGEST_LIST;
  if (hidden > 1) distinct.splice(LONGEST_LIST - 1, hidden, `one of ${hidden} others`);
  const last = distinct.pop() ?? 'nothing';
  return distinct.length > 0 ? `${distinct.join(', ')} or ${last}` : last;
}

export function inNamespace(uri: string): string {
  return uri ? `in the namespace ${uri}` : 'in no namespace';
}

type Names = readonly (Name | undefined)[];

/** The namespace of a name, if that is all that tells it from one of `others`. */
function distinction({ local, uri }: Name, others: Names): string {
  return others.some((other) => other?.local === local && other.uri !== uri) ? ` ${inNamespace(uri)}` : '';
}

export function describeElement(name: Name, others: Names = []): string {
  return `<${name.qualified}>${distinction(name, others)}`;
}

export function describeAttribute(name: Name, others: Names = []): string {
  return `"${name.qualified}"${distinction(name, others)}`;
}

export function describeNameTest(matcher: ElementMatcher | AttributeMatcher, found?: Name): string {
  const { kind, name, wildcard, exceptions } = matcher;
  if (name) return (kind === 'element' ? describeElement : describeAttribute)(name, [found]);
  const excepted = exceptions.map((exception) => describeNameTest(exception));
  return `an ${kind} ${wildcard?.label}${excepted.length > 0 ? ` (but not ${anyOf(excepted)})` : ''}`;
}

export function describeCondition({ value, pattern, type }: Condition): string {
  if (value !== undefined) return `the text ${quote(value)}`;
  return pattern ? `text that matches ${pattern.source}` : (type?.label ?? 'text');
}

export function describeMatcher(matcher: Matcher, found?: Name): string {
  return matcher.kind === 'text' ? describeCondition(matcher) : describeNameTest(matcher, found);
}
