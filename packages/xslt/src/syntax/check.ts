import { didYouMean, type Node } from '@active-tags/xml';
import type { Site } from '../compile/site.ts';
import { type Child, childrenOf } from './content.ts';
import { explainLaterAttribute, explainLaterElement, explainLaterFeature } from './later-versions.ts';
import { errorAt, type Origin } from './origin.ts';
import { quote } from './text.ts';
import { ELEMENTS, type ElementSyntax, lookUp, XSLT_NAMESPACE } from './vocabulary.ts';

/** Holds an element's attributes, and its emptiness, against its syntax. */
export function checkSyntax(site: Site, syntax: ElementSyntax): void {
  const { element } = site;
  const { required = [], optional = [] } = syntax;
  const tag = element.name.qualified;
  for (const { name } of element.attributes) {
    if (name.uri !== '' || required.includes(name.local) || optional.includes(name.local)) continue;
    const allowed = [...required, ...optional];
    const later = explainLaterAttribute(element.name.local, name.local);
    const message = `${tag} has no attribute "${name.local}".`;
    const correction = later || site.isForwardsCompatible ? '' : didYouMean(name.local, allowed);
    if (correction) throw errorAt(site.at(name.local), 'xslt:unknown-attribute', message + correction);
    ignoreAttribute(site, name.local, later, `${message} It takes ${allowed.join(', ') || 'none'}.`);
  }
  for (const name of required) {
    if (element.attribute(name) !== undefined) continue;
    if (element.name.local === 'value-of' && element.firstChild) {
      throw errorAt(site, 'xslt:later-version', explainLaterFeature('xsl:value-of with content in place of "select"'));
    }
    throw errorAt(site, 'xslt:missing-attribute', `${tag} needs the attribute "${name}".`);
  }
  const child = syntax.isEmpty && element.firstChild && childrenOf(element, false)[0];
  if (child && !site.isForwardsCompatible) throw unexpectedChild(child, `${tag} must be empty`);
}

/** `later` explains what the attribute means in a later version. Forwards-compatible mode allows any (§2.5). */
export function ignoreAttribute(site: Site, attribute: string, later: string | undefined, message: string): void {
  const error = () =>
    errorAt(site.at(attribute), later ? 'xslt:later-version' : 'xslt:unknown-attribute', later ?? message);
  if (!site.isForwardsCompatible) site.program.tolerate(error());
  else if (later) site.program.warn(error());
}

/** `rule` is a sentence without its end, such as "xsl:choose holds only xsl:when". */
export function unexpectedChild(child: Child, rule: string, expected: readonly string[] = []): Error {
  if (child.kind === 'run') {
    return errorAt({ element: child.node }, 'xslt:misplaced', `${rule}, but the text ${quote(child.text)} was found.`);
  }
  const { qualified, prefix, local, uri } = child.name;
  const later = uri === XSLT_NAMESPACE && explainLaterElement(local);
  if (later) return errorAt({ element: child }, 'xslt:later-version', later);
  const hint = didYouMean(
    qualified,
    expected.map((name) => (prefix ? `${prefix}:${name}` : name)),
  );
  return errorAt({ element: child }, 'xslt:misplaced', `${rule}, but ${qualified} was found.${hint}`);
}

/** The error for an element of the XSLT namespace that may not stand where it does. */
export function unexpectedElement(element: Node): Error {
  const origin: Origin = { element };
  const { qualified, prefix, local } = element.name;
  const syntax = lookUp(ELEMENTS, local);
  if (syntax) {
    return errorAt(
      origin,
      'xslt:misplaced',
      `${qualified} may not stand here. It belongs in ${syntax.parent ?? 'a template'}.`,
    );
  }
  const later = explainLaterElement(local);
  if (later) return errorAt(origin, 'xslt:later-version', later);
  const hint = didYouMean(
    qualified,
    Object.keys(ELEMENTS).map((name) => (prefix ? `${prefix}:${name}` : name)),
  );
  return errorAt(origin, 'xslt:unknown-element', `XSLT 1.0 has no element ${qualified}.${hint}`);
}

/** The value of an attribute that takes one of a few words. In forwards-compatible mode another word is ignored. */
export function checkChoice<T extends string>(
  site: Site,
  attribute: string,
  value: string | undefined,
  choices: readonly T[],
): T | undefined {
  if (value === undefined) return undefined;
  const choice = choices.find((each) => each === value.trim());
  if (choice !== undefined || site.isForwardsCompatible) return choice;
  const words = choices.map((each) => `"${each}"`).join(' or ');
  throw errorAt(
    site.at(attribute),
    'xslt:invalid-value',
    `"${attribute}" must be ${words}, but it is ${quote(value)}.`,
  );
}

export function checkYesOrNo(site: Site, attribute: string, value: string | undefined): boolean | undefined {
  const choice = checkChoice(site, attribute, value, ['yes', 'no']);
  return choice === undefined ? undefined : choice === 'yes';
}
