import type { Context, Schema } from '@active-tags/core';
import { ActiveTagsError, placeOf, type TreeNode } from '@active-tags/xml';
import { type ErrorDetail, XsdValidator } from 'libxml2-wasm';
import { loadDocuments, type SchemaDocument } from './documents.ts';
import { attributeIn, encode, errorsOf, toDocument, withFiles } from './libxml2.ts';
import { Paths } from './paths.ts';
import { XmlSchema } from './xml-schema.ts';

export async function compile(root: TreeNode, { run }: Context): Promise<Schema> {
  const documents = await loadDocuments(root, run);
  const [top] = documents as [SchemaDocument];
  const files = new Map(documents.map(({ name, linked }) => [name, encode(linked)]));
  const document = toDocument(top.linked, top.name);
  try {
    return new XmlSchema(
      withFiles(files, () => XsdValidator.fromDoc(document)),
      document,
    );
  } catch (thrown) {
    document.dispose();
    const errors = errorsOf(thrown).map((detail) => toError(detail, documents));
    const [{ message, place }] = errors as [ActiveTagsError];
    throw new ActiveTagsError('core:does-not-compile', message, { place, errors });
  }
}

function toError({ message, file, xpath }: ErrorDetail, documents: readonly SchemaDocument[]): ActiveTagsError {
  const named = (wanted: string | undefined): SchemaDocument | undefined =>
    documents.find(({ name }) => name === wanted);
  const element = new Paths((named(file) ?? (documents[0] as SchemaDocument)).root).find(xpath);
  const text = message.trim().replace(/active-tags:schema-\d+/g, (name) => named(name)?.root.uri ?? 'this schema');
  return new ActiveTagsError('xsd:schema', text, { place: placeOf(attributeIn(message, element) ?? element) });
}
