import { type Awaitable, after, type Schema, type Source, type ValidationOptions } from '@active-tags/core';
import { ActiveTagsError, placeOf, TreeBuilder, TreeNode } from '@active-tags/xml';
import type { XmlDocument, XsdValidator } from 'libxml2-wasm';
import { attributeIn, errorsOf, toDocument } from './libxml2.ts';
import { Paths } from './paths.ts';

export class XmlSchema implements Schema {
  /** The validator points into the document. libxml2-wasm frees both once they are garbage. */
  readonly #compiled: { readonly validator: XsdValidator; readonly document: XmlDocument };

  constructor(validator: XsdValidator, document: XmlDocument) {
    this.#compiled = { validator, document };
  }

  validate(source: Source, { augment, report }: ValidationOptions): Awaitable<unknown> {
    if (augment) {
      const message = 'An XML Schema cannot augment a tree. Leave "augment" out, or use an Active Schema.';
      throw new ActiveTagsError('xsd:unsupported', message);
    }
    const { node } = source;
    if (node instanceof TreeNode) return this.#validateTree(node, report);
    const builder = new TreeBuilder();
    return after(source.send(builder), () => this.#validateTree(builder.document, report));
  }

  #validateTree(top: TreeNode, report: ValidationOptions['report']): void {
    const refuse = (message: string, node: TreeNode): void =>
      report(new ActiveTagsError('xsd:invalid', message, { input: placeOf(node) }), '/');
    const nodes = top.kind === 'document' ? top.children() : [top];
    for (const node of nodes) {
      if (node.kind === 'element') this.#validateElement(node, report);
      else if (node.kind === 'text' && /[^ \t\r\n]/.test(node.stringValue)) {
        refuse('Found text at the top, where an element was expected.', node);
      }
    }
    if (!nodes.some(({ kind }) => kind === 'element')) refuse('Found no element, where a root was expected.', top);
  }

  #validateElement(root: TreeNode, report: ValidationOptions['report']): void {
    const document = toDocument(root);
    try {
      this.#compiled.validator.validate(document);
    } catch (thrown) {
      const paths = new Paths(root);
      for (const { message, xpath } of errorsOf(thrown)) {
        const element = paths.find(xpath);
        const attribute = attributeIn(message, element);
        const error = new ActiveTagsError('xsd:invalid', message.trim(), { input: placeOf(attribute ?? element) });
        report(error, paths.pathOf(element) + (attribute ? `/@${attribute.name.qualified}` : ''));
      }
    } finally {
      document.dispose();
    }
  }
}
