import { ActiveTagsError } from '../model/error.ts';
import { createName, type Name, XML_NAMESPACE, XMLNS_NAMESPACE } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';

/** Whether `inner` is `outer`, or was made from it. */
export function extendsNamespaces(inner: Namespaces, outer: Namespaces): boolean {
  let link: Namespaces | undefined = inner;
  while (link !== undefined && link !== outer) link = link.outer;
  return link !== undefined;
}

/** The bindings in force that `inner` adds to either chain, outermost first: all, if it is made from neither. */
export function bindingsAdded(inner: Namespaces, outer?: Namespaces, otherOuter?: Namespaces): Namespaces[] {
  const links: Namespaces[] = [];
  for (let link = inner; link.outer && link !== outer && link !== otherOuter; link = link.outer) links.push(link);
  if (links.length < 2) return links;
  const seen = new Set<string>();
  return links.filter(({ prefix }) => !seen.has(prefix) && seen.add(prefix)).reverse();
}

/** The name with a prefix that Namespaces in XML §3 allows for its namespace, or none. */
export function withLawfulPrefix(name: Name): Name {
  const { local, uri, prefix } = name;
  if (uri === XMLNS_NAMESPACE) {
    const message = `The name "${name.qualified}" is in the namespace ${uri}, which is kept for declarations.`;
    throw new ActiveTagsError('xml:invalid-name', message);
  }
  if (uri === XML_NAMESPACE) return prefix === 'xml' ? name : createName(local, uri, 'xml');
  return prefix !== '' && (uri === '' || prefix === 'xml' || prefix === 'xmlns') ? createName(local, uri) : name;
}

/** Reusing a prefix only looks better, and is not worth a long search for each of thousands of attributes. */
const MOST_PREFIXES_TRIED = 64;

/** For a name that cannot keep its prefix: one that is bound to its namespace already, or else an unused one. */
export function withOtherPrefix({ local, uri }: Name, bindings: ReadonlyMap<string, string | undefined>): Name {
  let tries = MOST_PREFIXES_TRIED;
  for (const [prefix, bound] of bindings) {
    if (bound === uri && prefix !== '') return createName(local, uri, prefix);
    if (--tries === 0) break;
  }
  let number = bindings.size > MOST_PREFIXES_TRIED ? bindings.size : 1;
  while (bindings.get(`ns_${number}`) !== undefined) number++;
  return createName(local, uri, `ns_${number}`);
}
