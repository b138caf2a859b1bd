import { ActiveTagsError, createName, didYouMean, type Name, type Namespaces, splitQName } from '@active-tags/xml';
import { quote } from './text.ts';

export function prefixesOf(namespaces: Namespaces): string[] {
  return namespaces.entries().flatMap(([prefix]) => (prefix ? [prefix] : []));
}

export function resolvePrefix(prefix: string, namespaces: Namespaces): string {
  const uri = namespaces.lookup(prefix);
  if (uri !== undefined) return uri;
  const hint = didYouMean(prefix, prefixesOf(namespaces)) || ` Add xmlns:${prefix}="…" to the stylesheet.`;
  throw new ActiveTagsError('xslt:unknown-prefix', `The prefix "${prefix}" is not declared.${hint}`);
}

/** §2.4. Only the names of elements take the default namespace. */
export function resolveName(text: string, namespaces: Namespaces, takesDefault = false): Name {
  const parts = splitQName(text.trim());
  if (!parts) throw new ActiveTagsError('xslt:invalid-name', `${quote(text)} is not a name that XML allows.`);
  const [prefix, local] = parts;
  return createName(local, prefix || takesDefault ? resolvePrefix(prefix, namespaces) : '', prefix);
}

/** Expanded names as they would be written where `namespaces` are in scope, for suggestions. */
export function spellNames(expandedNames: Iterable<string>, namespaces: Namespaces): string[] {
  const bindings = namespaces.entries().filter(([prefix]) => prefix !== '');
  return [...expandedNames].flatMap((name) => {
    if (!name.startsWith('{')) return [name];
    const end = name.lastIndexOf('}');
    return bindings
      .filter(([, uri]) => uri === name.slice(1, end))
      .map(([prefix]) => `${prefix}:${name.slice(end + 1)}`);
  });
}
