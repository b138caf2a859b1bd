// XInclude §4.5.5 and §4.5.6: an included element keeps its base URI and its language.
import { type Attribute, createName, type Resolver, type TreeNode, XML_NAMESPACE } from '@active-tags/xml';

/** What an element passes down to its content. */
export interface Inherited {
  readonly base: string | undefined;
  readonly language: string;
}

function xmlAttribute(attributes: readonly Attribute[], local: string): string | undefined {
  return attributes.find(({ name }) => name.uri === XML_NAMESPACE && name.local === local)?.value;
}

/** What holds for an element with these attributes. It is `outer` itself when nothing changes. */
export function inherit(outer: Inherited, attributes: readonly Attribute[], resolver: Resolver): Inherited {
  if (!attributes.some(({ name }) => name.uri === XML_NAMESPACE)) return outer;
  const reference = xmlAttribute(attributes, 'base');
  return {
    base: reference === undefined ? outer.base : resolveBase(reference, outer.base, resolver),
    language: xmlAttribute(attributes, 'lang') ?? outer.language,
  };
}

/** A base that is no URI matters only to an inclusion under it, which then fails. */
function resolveBase(reference: string, base: string | undefined, resolver: Resolver): string {
  try {
    return resolver.resolve(reference, base);
  } catch {
    return reference;
  }
}

/** What a node of a tree inherits. */
export function inheritedBy(node: TreeNode): Inherited {
  let language: string | undefined;
  for (let above = node.parent; above && language === undefined; above = above.parent) {
    language = above.attribute('lang', XML_NAMESPACE);
  }
  return { base: node.entityUri ?? (node.parent ?? node).baseUri, language: language ?? '' };
}

/** The attributes with which an element has `own` under a parent that has `outer`. */
export function fixUp(attributes: readonly Attribute[], own: Inherited, outer: Inherited): readonly Attribute[] {
  const fixed = [...attributes];
  const set = (local: string, value: string): void => {
    const index = fixed.findIndex(({ name }) => name.uri === XML_NAMESPACE && name.local === local);
    fixed[index === -1 ? fixed.length : index] = { name: createName(local, XML_NAMESPACE, 'xml'), value };
  };
  if (own.language.toLowerCase() !== outer.language.toLowerCase()) set('lang', own.language);
  const needsBase = own.base !== outer.base || xmlAttribute(attributes, 'base') !== undefined;
  if (own.base !== undefined && needsBase) set('base', relativize(own.base, outer.base));
  return fixed;
}

/** A reference from `base` to `uri`, relative where it can be, so that the result does not depend on its folder. */
function relativize(uri: string, base: string | undefined): string {
  const origin = /^(.*!(?=\/)|[a-z][a-z\d+.-]*:(\/\/[^/]*)?)\//i;
  const shared = origin.exec(uri)?.[0];
  if (!shared || base === undefined || origin.exec(base)?.[0] !== shared) return uri;
  const steps = uri.slice(shared.length).split('/');
  const folders = base
    .slice(shared.length)
    .replace(/[?#].*/s, '')
    .split('/')
    .slice(0, -1);
  let common = 0;
  while (common < folders.length && common < steps.length - 1 && folders[common] === steps[common]) common++;
  const reference = '../'.repeat(folders.length - common) + steps.slice(common).join('/');
  // These would read as the base itself, as a path from the root, or as a scheme.
  return /^($|\/|[^/]*:)/.test(reference) ? `./${reference}` : reference;
}
