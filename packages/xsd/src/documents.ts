import type { Run } from '@active-tags/core';
import { ActiveTagsError, type Input, parseAsync, placeOf, type TreeNode } from '@active-tags/xml';
import { XML_SCHEMA } from './namespace.ts';

/** One file of a schema. */
export interface SchemaDocument {
  /** What libxml2 knows it by. */
  readonly name: string;
  readonly root: TreeNode;
  /** A copy in which each `schemaLocation` is such a name. */
  readonly linked: TreeNode;
}

const REFERENCES = ['include', 'import', 'redefine'];

function referencesIn(root: TreeNode): TreeNode[] {
  const isReference = ({ name }: TreeNode): boolean => name.uri === XML_SCHEMA && REFERENCES.includes(name.local);
  return root.children().filter((child) => isReference(child) && child.attribute('schemaLocation') !== undefined);
}

/** A schema, and then all that it includes or imports, read through the resolver. */
export async function loadDocuments(top: TreeNode, run: Run): Promise<SchemaDocument[]> {
  const documents = new Map<string | undefined, SchemaDocument>();
  const add = (uri: string | undefined, root: TreeNode): SchemaDocument => {
    const document = { name: `active-tags:schema-${documents.size}`, root, linked: root.clone() };
    documents.set(uri, document);
    return document;
  };
  add(top.parent?.kind === 'document' ? top.uri : undefined, top);
  for (const { root, linked } of documents.values()) {
    const copies = referencesIn(linked);
    for (const [index, reference] of referencesIn(root).entries()) {
      const uri = run.resolver.resolveUri((reference.attribute('schemaLocation') as string).trim(), reference.baseUri);
      const target = documents.get(uri) ?? add(uri, await read(uri, reference, run));
      copies[index]?.setAttribute('schemaLocation', target.name);
    }
  }
  return [...documents.values()];
}

async function read(uri: string, reference: TreeNode, run: Run): Promise<TreeNode> {
  const { resolver, limits, signal } = run;
  try {
    const document = await parseAsync(await open(uri, reference, run), { resolver, limits, signal, keepSource: true });
    return document.documentElement as TreeNode;
  } catch (error) {
    if (error instanceof ActiveTagsError) error.place ??= placeOf(reference);
    throw error;
  }
}

function open(uri: string, { uri: from = '' }: TreeNode, { resolver, signal }: Run): Promise<Input> {
  const isRemote = (location: string): boolean => /^https?:/i.test(location);
  if (isRemote(uri) && !(isRemote(from) && new URL(from).origin === new URL(uri).origin)) {
    const message = `${uri} was not loaded: a schema never fetches from another host. Map it to a local copy in an XML catalog.`;
    throw new ActiveTagsError('xml:external', message);
  }
  return resolver.open(uri, { signal });
}
