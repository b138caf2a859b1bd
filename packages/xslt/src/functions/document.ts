import { ActiveTagsError, type Node, parseEvents, sortInDocumentOrder, TreeBuilder, TreeNode } from '@active-tags/xml';
import { asString, isNodeSet } from '@active-tags/xpath';
import { findById, splitFragment } from '../compile/modules.ts';
import type { Site } from '../compile/site.ts';
import { baseUriOf, rootOf } from '../runtime/nodes.ts';
import { asSourceDocument, externalRuleOf } from '../runtime/source.ts';
import type { Transformation } from '../runtime/transformation.ts';
import { type Definition, define } from './define.ts';

/** Failures from which §12.1 lets a run recover. A refusal to load is not one: it has to be seen. */
const RECOVERABLE = ['io:not-found', 'xml:fatal-error'];

/** The documents that one run has loaded. A URI always gives the same nodes. */
class Documents {
  readonly #transformation: Transformation;
  /** By URI, and for the modules of the stylesheet by their document. `undefined` marks one that failed to load. */
  readonly #loaded = new Map<string | Node, Node | undefined>();

  constructor(transformation: Transformation) {
    this.#transformation = transformation;
    const { source } = transformation;
    if (source instanceof TreeNode && source.uri !== undefined) this.#loaded.set(source.uri, source);
  }

  /** `holders` are the nodes that gave the reference and its base; the last of them is the base. */
  find(text: string, holders: readonly Node[], site: Site): Node | undefined {
    const [reference, id] = splitFragment(text.trim());
    const anchor = holders.at(-1) ?? site.element;
    const root = rootOf(anchor);
    const base = baseUriOf(anchor);
    const isOwnDocument = reference === '' && base === (root instanceof TreeNode ? root.uri : undefined);
    const document = isOwnDocument ? this.#own(root) : this.#load(this.#resolve(reference, base, holders), site);
    return document && id ? findById(document, id) : document;
  }

  /** A reference that an input had a hand in follows that input's rule. The stylesheet's own are trusted. */
  #resolve(reference: string, base: string | undefined, holders: readonly Node[]): string {
    const { resolver, program } = this.#transformation;
    const inputs = holders.filter((holder) => !program.isModule(rootOf(holder)));
    if (inputs.length === 0) return resolver.resolveUri(reference, base);
    const rule = inputs.every((input) => externalRuleOf(input) === 'local') ? 'local' : 'none';
    return resolver.resolveExternal({ systemId: reference, base }, rule, 'uri');
  }

  /** A module is seen as any source document is, with its whitespace stripped. */
  #own(root: Node): Node | undefined {
    const { program } = this.#transformation;
    if (!program.isModule(root)) return root;
    if (!this.#loaded.has(root)) this.#loaded.set(root, asSourceDocument(root, program.stripSpace));
    return this.#loaded.get(root);
  }

  #load(uri: string, site: Site): Node | undefined {
    if (this.#loaded.has(uri)) return this.#loaded.get(uri);
    const transformation = this.#transformation;
    const { resolver, program } = transformation;
    const module = program.modules.get(uri);
    if (module) return this.#own(module);
    let document: Node | undefined;
    try {
      const builder = new TreeBuilder(program.stripSpace && { stripSpace: program.stripSpace });
      parseEvents(resolver.read(uri), builder, { uri, resolver, limits: program.options.limits });
      document = builder.document;
    } catch (error) {
      if (!(error instanceof ActiveTagsError) || !RECOVERABLE.includes(error.code)) throw error;
      transformation.warn(site, error.code, `${error.message} document() gives an empty node-set.`, error.input);
    }
    this.#loaded.set(uri, document);
    return document;
  }
}

const createDocuments = (transformation: Transformation): Documents => new Documents(transformation);

/** §12.1. */
export const DOCUMENT_FUNCTION: Definition = define(1, 2, 'nodes', ([references, bases], context, site) => {
  const { transformation } = context.host;
  const documents = transformation.state(createDocuments);
  const value = references.value(context);
  const base = bases?.nodes(context).slice(0, 1) ?? [];
  const find = (reference: string, holders: readonly Node[]): Node | undefined => {
    if (!bases || base.length > 0 || /^\s*[a-z][\w+.-]*:/i.test(reference))
      return documents.find(reference, holders, site);
    const message = `The second argument of document() is empty, so "${reference}" has no base and gives no nodes.`;
    transformation.warn(site, 'xslt:no-base', message);
    return undefined;
  };
  const found = isNodeSet(value)
    ? value.map((node) => find(node.stringValue, [node, ...base]))
    : [find(asString(value), base)];
  return sortInDocumentOrder(found.filter((node) => node !== undefined));
});
