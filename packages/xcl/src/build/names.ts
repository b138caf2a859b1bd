import type { Context, Tag } from '@active-tags/core';
import { ActiveTagsError, createName, type Name, splitQName, XML_NAMESPACE } from '@active-tags/xml';

/** The sheet's default namespace, unless that is a module's. */
export function defaultNamespace(tag: Tag, context: Context): string {
  const uri = tag.element.namespaces.lookup('') ?? '';
  return uri && context.run.engine.modules.some(({ namespace }) => namespace === uri) ? '' : uri;
}

/** A computed name: in `namespace` if given, else in that of its prefix, else in `unprefixed`. */
export function computeName(text: string, namespace: string | undefined, unprefixed: string, tag: Tag): Name {
  const parts = splitQName(text.trim());
  if (!parts) throw new ActiveTagsError('core:name', `XML forbids "${text}" as a name.`);
  const [prefix, local] = parts;
  if (prefix === 'xmlns')
    throw new ActiveTagsError('core:name', `XML reserves the prefix of "${text}" for declarations.`);
  const uri = namespace ?? (prefix ? tag.element.namespaces.lookup(prefix) : unprefixed);
  if (uri === undefined) {
    throw new ActiveTagsError(
      'core:name',
      `The prefix of "${text}" is not declared. Declare it, or give a "namespace".`,
    );
  }
  return createName(local, uri, uri === XML_NAMESPACE ? 'xml' : uri && prefix !== 'xml' ? prefix : '');
}
