import { ActiveTagsError, type Tag } from '@active-tags/core';
import { createName, didYouMean, intern, type Name, splitQName } from '@active-tags/xml';
import type { Wildcard } from '../model/rules.ts';
import { anyOf, inNamespace, quote } from '../model/wording.ts';

const LOCAL = '#local:';

export function schemaError(message: string): ActiveTagsError {
  return new ActiveTagsError('asl:schema', message);
}

export function lookUpPrefix(prefix: string, tag: Tag): string {
  const uri = tag.element.namespaces.lookup(prefix);
  if (uri === undefined) throw schemaError(`The prefix "${prefix}" is not declared.`);
  return uri;
}

/** A name without a prefix is in the namespace `unprefixed`. The prefix `#local` stands for no namespace. */
export function readName(text: string, tag: Tag, unprefixed: string): Name {
  if (text.trim().startsWith(LOCAL)) return readName(text.trim().slice(LOCAL.length), tag, '');
  const parts = splitQName(text.trim());
  if (!parts) throw schemaError(`XML forbids ${quote(text)} as a name.`);
  const [prefix, local] = parts;
  return createName(intern(local), intern(prefix ? lookUpPrefix(prefix, tag) : unprefixed), prefix);
}

/** Reads a `ref-ns`: a list of prefixes, URIs and keywords. */
export function readWildcard(text: string, tag: Tag, target: string): Wildcard {
  const only = (namespace: string): Wildcard => ({ label: inNamespace(namespace), has: (uri) => uri === namespace });
  const keywords: Record<string, Wildcard> = {
    '#any': { label: 'of any name', has: () => true },
    '#other': { label: 'in another namespace', has: (uri) => uri !== target && uri !== '' },
    '#target': only(target),
    '#local': only(''),
  };
  const read = (word: string): Wildcard => {
    if (!word.startsWith('#')) return only(word === '' || /[:/]/.test(word) ? word : lookUpPrefix(word, tag));
    // XML Schema spells them ##any and ##targetNamespace.
    const keyword = keywords[word.replace(/^##/, '#').replace(/Namespace$/, '')];
    if (keyword) return keyword;
    const known = Object.keys(keywords);
    throw schemaError(`"${word}" is not ${anyOf(known)}.${didYouMean(word, known)}`);
  };
  const parts = text.trim().split(/\s+/).map(read);
  return { label: anyOf(parts.map(({ label }) => label)), has: (uri) => parts.some((part) => part.has(uri)) };
}
