// W3C XML Schemas that give editors completion and help. They are lenient: `reflex check` is the judge.
import { type Argument, declaredAttributes, type TagDefinition } from '@active-tags/core';
import { createDocument, createElement, createName, Namespaces, serialize, type TreeNode } from '@active-tags/xml';
import type { Page } from './entries.ts';

const XS = 'http://www.w3.org/2001/XMLSchema';
const CATALOG = 'urn:oasis:names:tc:entity:xmlns:xml:catalog';

type Attributes = Readonly<Record<string, string | false>>;
type Child = TreeNode | string | false | undefined;

function maker(
  namespace: string,
  prefix: string,
  namespaces?: Namespaces,
): (local: string, attributes?: Attributes, ...children: Child[]) => TreeNode {
  return (local, attributes = {}, ...children) => {
    const element = createElement(createName(local, namespace, prefix), {}, namespaces);
    for (const [name, value] of Object.entries(attributes)) if (value !== false) element.setAttribute(name, value);
    for (const child of children) if (child) element.append(child);
    return element;
  };
}

const xs = maker(XS, 'xs');

function asText(root: TreeNode): string {
  const document = createDocument();
  document.append(root);
  return serialize(document, { indent: true }).trimEnd();
}

function help(...sentences: (string | undefined)[]): Child {
  const text = sentences.filter(Boolean).join(' ');
  return text !== '' && xs('annotation', {}, xs('documentation', {}, text));
}

function declareAttribute(name: string, { type, summary }: Argument<unknown>, isRequired: boolean): TreeNode {
  const restricted = (facets: TreeNode[]): TreeNode =>
    xs('simpleType', {}, xs('restriction', { base: 'xs:token' }, ...facets));
  const choices = type.choices && restricted(type.choices.map((value) => xs('enumeration', { value })));
  const template = restricted([xs('pattern', { value: '.*\\{.*' })]);
  const values = choices && (type.syntax ? choices : xs('simpleType', {}, xs('union', {}, choices, template)));
  return xs('attribute', { name, type: !values && 'xs:string', use: isRequired && 'required' }, help(summary), values);
}

/** `foreign` names the foreign attributes of the tag's own namespace, which `##other` leaves out. */
function declareTag(name: string, tag: TagDefinition, foreign: readonly string[]): TreeNode {
  // Any tag may hold a fallback, so none is empty.
  const children = xs('any', { processContents: 'lax', minOccurs: '0', maxOccurs: 'unbounded' });
  const type = xs(
    'complexType',
    { mixed: tag.content !== undefined && 'true' },
    xs('sequence', {}, children),
    ...Object.entries(declaredAttributes(tag)).map(([key, argument]) =>
      declareAttribute(key, argument, argument.isRequired),
    ),
    ...foreign.map((ref) => xs('attribute', { ref })),
    xs('anyAttribute', { namespace: tag.otherAttributes ? '##any' : '##other', processContents: 'lax' }),
  );
  return xs('element', { name }, help(tag.summary, tag.description), type);
}

export function hasSchema({ entries }: Page): boolean {
  return entries.some(({ kind }) => kind === 'Tags' || kind === 'Attributes');
}

export function pageAsSchema({ namespace, supplied }: Page): string {
  const modules = supplied.map(({ module }) => module);
  const foreign = modules.flatMap(({ attributes = {} }) => Object.keys(attributes));
  // With the target as the default namespace, a reference needs no prefix.
  return asText(
    maker(XS, 'xs', Namespaces.NONE.with('', namespace))(
      'schema',
      { targetNamespace: namespace, elementFormDefault: 'qualified' },
      help('Made by `reflex doc --xsd`.', ...modules.map(({ summary }) => summary)),
      ...modules.flatMap(({ tags = {} }) => Object.entries(tags).map(([name, tag]) => declareTag(name, tag, foreign))),
      ...modules.flatMap(({ attributes = {} }) =>
        Object.entries(attributes).map(([name, { type }]) => declareAttribute(name, type, false)),
      ),
    ),
  );
}

/** One schema that brings in the others, for tools that take a single file. */
export function indexAsSchema(pages: readonly Page[]): string {
  return asText(
    xs('schema', {}, ...pages.map(({ id, namespace }) => xs('import', { namespace, schemaLocation: `${id}.xsd` }))),
  );
}

/** An OASIS catalog, by which an editor finds the schema of each namespace. */
export function schemaCatalog(pages: readonly Page[]): string {
  const entry = maker(CATALOG, '');
  return asText(
    entry('catalog', {}, ...pages.map(({ id, namespace }) => entry('uri', { name: namespace, uri: `${id}.xsd` }))),
  );
}
