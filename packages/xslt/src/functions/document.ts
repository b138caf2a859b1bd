import { ActiveTagsError, type Node, parseEvents, sortInDocumentOrder, TreeBuilder, TreeNode } from '@active-tags/xml';
import { asString, isNodeSet } from '@active-tags/xpath';
import { findById, splitFragment } from '../compile/modules.ts';
import type { Site } from '../compile/site.ts';
import { baseUriOf, rootOf } from '../runtime/nodes.ts';
import { asSourceDocument, externalRuleOf } from '../runtime/source.ts';
import type { Transformation } from '../runtime/transformation.ts';
import { type Definition, defineCompiled } from './define.ts';
import { hasOnlyFixedReferences, isSpelledOut } from './provenance.ts';

/** Failures from which §12.1 lets a run recover. A refusal to load is not one: it has to be seen. */
const RECOVERABLE = ['io:not-found', 'xml:fatal-error'];

/** A call of `document()` in the stylesheet. */
interface DocumentCall {
  readonly site: Site;
  /** Whether it makes its references without reading any node. */
  readonly isFixed: () => boolean;
}

/** One reference that a call was given. */
interface Request {
  readonly call: DocumentCall;
  readonly text: string;
  /** The node whose value it is, if it is not a string. */
  readonly holder: Node | undefined;
  /** The node that gives its base, by default the holder or else the element with the call. */
  readonly anchor: Node | undefined;
}

/** The documents that one run has loaded. A URI always gives the same nodes. */
class Documents {
  readonly #transformation: Transformation;
  /** By URI, and for the modules of the stylesheet by their document. `undefined` marks one that failed to load. */
  readonly #loaded = new Map<string | Node, Node | undefined>();
  /** The roots of what was loaded, as opposed to fragments, which may hold copies of the source. */
  readonly #roots = new Set<Node | undefined>();
  readonly #lastFound = new WeakMap<Node | DocumentCall, { text: string; found: Node | undefined }>();

  constructor(transformation: Transformation) {
    this.#transformation = transformation;
    const { source } = transformation;
    if (source instanceof TreeNode && source.uri !== undefined) this.#loaded.set(source.uri, source);
  }

  /** Stylesheets ask for the same table again and again, and resolving a URI costs more than most look-ups in it. */
  find(request: Request): Node | undefined {
    if (request.anchor) return this.#findAnew(request);
    const asker = request.holder ?? request.call;
    const last = this.#lastFound.get(asker);
    if (last?.text === request.text) return last.found;
    const found = this.#findAnew(request);
    this.#lastFound.set(asker, { text: request.text, found });
    return found;
  }

  #findAnew(request: Request): Node | undefined {
    const [reference, id] = splitFragment(request.text.trim());
    const anchor = request.anchor ?? request.holder ?? request.call.site.element;
    const root = rootOf(anchor);
    const base = baseUriOf(anchor);
    const isOwnDocument = reference === '' && base === (root instanceof TreeNode ? root.uri : undefined);
    const document = isOwnDocument
      ? this.#own(root)
      : this.#load(
          this.#resolve(reference, base ?? request.call.site.element.baseUri, request),
          reference,
          request.call.site,
        );
    this.#roots.add(document);
    return document && id ? findById(document, id) : document;
  }

  /** A reference that comes from an input follows that input's rule. The stylesheet's own are trusted. */
  #resolve(reference: string, base: string | undefined, { text, holder, call }: Request): string {
    const transformation = this.#transformation;
    const { resolver, program, source } = transformation;
    program.checkMayReachFiles();
    const root = holder && rootOf(holder);
    const isStylesheets = root !== undefined && program.moduleRoots.has(root);
    const isComputed = !isStylesheets && (root ? root !== source && !this.#roots.has(root) : !call.isFixed());
    const mayBeSmuggled = isComputed && externalRuleOf(source) === 'none' && !isSpelledOut(text, transformation);
    if (!mayBeSmuggled && (!root || isStylesheets)) return resolver.resolveUri(reference, base);
    const rule = mayBeSmuggled || !root ? 'none' : externalRuleOf(root);
    return resolver.resolveExternal({ systemId: reference, base }, rule, 'uri');
  }

  /** A module is seen as any source document is, with its whitespace stripped. */
  #own(root: Node): Node | undefined {
    const { program } = this.#transformation;
    if (!program.moduleRoots.has(root)) return root;
    if (!this.#loaded.has(root)) this.#loaded.set(root, asSourceDocument(root, program.stripSpace));
    return this.#loaded.get(root);
  }

  #load(uri: string, reference: string, site: Site): Node | undefined {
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
      const scheme = resolver.scheme(/^[^:/]+(?=:)/.exec(reference)?.[0].toLowerCase() ?? '');
      if (error.code === 'io:not-found' && scheme?.mustExist) throw error;
      transformation.warn(site, error.code, `${error.message} document() gives an empty node-set.`, error.input);
    }
    this.#loaded.set(uri, document);
    return document;
  }
}

const createDocuments = (transformation: Transformation): Documents => new Documents(transformation);

/** §12.1. */
export const DOCUMENT_FUNCTION: Definition = defineCompiled(1, 2, 'nodes', ([references, bases], site, source) => {
  let hasFixedReferences: boolean | undefined;
  const isFixed = (): boolean => {
    hasFixedReferences ??= hasOnlyFixedReferences(source, site);
    return hasFixedReferences;
  };
  const call = { site, isFixed };
  return (context) => {
    const { transformation } = context.host;
    const value = references.value(context);
    const anchor = bases?.nodes(context)[0];
    const found: Node[] = [];
    for (const holder of isNodeSet(value) ? value : [undefined]) {
      const text = holder ? holder.stringValue : asString(value);
      if (!bases || anchor || /^\s*[a-z][\w+.-]*:/i.test(text)) {
        const node = transformation.state(createDocuments).find({ call, text, holder, anchor });
        if (node) found.push(node);
      } else {
        const message = `The second argument of document() is empty, so "${text}" has no base and gives no nodes.`;
        transformation.warn(site, 'xslt:no-base', message);
      }
    }
    return sortInDocumentOrder(found);
  };
});
