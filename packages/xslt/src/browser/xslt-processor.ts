import {
  ActiveTagsError,
  createName,
  expandedName,
  type OutputOptions,
  parseEvents,
  serialize,
} from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import type { CompileOptions, TransformOptions } from '../options.ts';
import { createReadResolver } from '../read-resolver.ts';
import { childNodesOf } from '../runtime/nodes.ts';
import { compileStylesheet, type Stylesheet } from '../stylesheet.ts';
import { type TextResult, writeToText } from '../text-result.ts';
import { DomBuilder } from './dom-builder.ts';
import { fromDom, locationOf } from './from-dom.ts';
import { readSameOrigin } from './same-origin.ts';

/** What the browser's own `XSLTProcessor` has no way to take. */
export type XSLTProcessorOptions = Pick<CompileOptions, 'read' | 'functions'> &
  Pick<TransformOptions, 'onMessage' | 'onWarning'>;

/** The browser's class of this name. Where browsers return `null` for a failure, it throws an `ActiveTagsError`. */
export class XSLTProcessor {
  readonly #options: XSLTProcessorOptions;
  readonly #parameters = new Map<string, unknown>();
  #stylesheet: Stylesheet | undefined;

  constructor(options: XSLTProcessorOptions = {}) {
    this.#options = options;
  }

  importStylesheet(style: Node): void {
    const { read, functions } = this.#options;
    const resolver = createReadResolver(read ?? readSameOrigin, read !== undefined);
    this.#stylesheet = undefined;
    // By way of text, so that an error can show its source line.
    const text = serialize(fromDom(style), { omitXmlDeclaration: true });
    this.#stylesheet = compileStylesheet(text, { uri: locationOf(style), resolver, functions });
  }

  transformToFragment(source: Node, owner: Document): DocumentFragment {
    const { method, text } = this.#transform(source, ({ method, indent }) => ({
      // A result that is meant for a page is HTML, unless the stylesheet says otherwise.
      method: method === 'auto' && owner.contentType === 'text/html' ? 'html' : method,
      indent: indent ?? false,
      doctypePublic: undefined,
      doctypeSystem: undefined,
    }));
    if (method === 'html') return parseHtmlFragment(text, owner);
    const fragment = owner.createDocumentFragment();
    if (method === 'text') fragment.append(text);
    else parseResult(text, fragment);
    return fragment;
  }

  transformToDocument(source: Node): Document {
    const { method, text } = this.#transform(source, () => ({}));
    if (method === 'html') return new DOMParser().parseFromString(text, 'text/html');
    if (method === 'text') {
      const page = new DOMParser().parseFromString('<!DOCTYPE html><title></title><pre></pre>', 'text/html');
      page.querySelector('pre')?.append(text);
      return page;
    }
    const result = (source.ownerDocument ?? (source as Document)).implementation.createDocument(null, null);
    if (text.trim() !== '') parseResult(text, result);
    return result;
  }

  /** Numbers and booleans keep their type, and nodes are copied. Anything else becomes a string. */
  setParameter(namespaceURI: string | null, localName: string, value: unknown): void {
    this.#parameters.set(keyOf(namespaceURI, localName), value);
  }

  getParameter(namespaceURI: string | null, localName: string): unknown {
    return this.#parameters.get(keyOf(namespaceURI, localName)) ?? null;
  }

  removeParameter(namespaceURI: string | null, localName: string): void {
    this.#parameters.delete(keyOf(namespaceURI, localName));
  }

  clearParameters(): void {
    this.#parameters.clear();
  }

  /** Forgets the stylesheet and the parameters. */
  reset(): void {
    this.#stylesheet = undefined;
    this.clearParameters();
  }

  /** As in browsers, the result is written and parsed again, so that `disable-output-escaping` works. */
  #transform(source: Node, adjust: (output: OutputOptions) => OutputOptions): TextResult {
    const stylesheet = this.#stylesheet;
    if (!stylesheet)
      throw new ActiveTagsError('xslt:not-a-stylesheet', 'There is no stylesheet. Call importStylesheet() first.');
    const { onMessage, onWarning } = this.#options;
    const params = Object.fromEntries([...this.#parameters].map(([name, value]) => [name, toValue(value)]));
    const output = { ...stylesheet.output, ...adjust(stylesheet.output), omitXmlDeclaration: true };
    try {
      return writeToText(output, (handler) =>
        stylesheet.run(fromDom(source), handler, { params, onMessage, onWarning }),
      );
    } catch (error) {
      if (error instanceof ActiveTagsError && error.code === 'xml:external') {
        error.message += ' In a page, fetch it first, and hand it over with new XSLTProcessor({ read }).';
      }
      throw error;
    }
  }
}

function keyOf(namespaceURI: string | null, localName: string): string {
  return expandedName(createName(localName, namespaceURI ?? ''));
}

function isDomNode(value: unknown): value is Node {
  return typeof (value as Node | null)?.nodeType === 'number';
}

function toValue(value: unknown): Value {
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  const items =
    isDomNode(value) || typeof value !== 'object' || !value || !(Symbol.iterator in value)
      ? [value]
      : [...(value as Iterable<unknown>)];
  if (!items.every(isDomNode)) return String(value);
  return items.flatMap((node) => (node.nodeType === node.DOCUMENT_NODE ? fromDom(node) : childNodesOf(fromDom(node))));
}

/** In a template, the parser keeps elements such as `tr` that it would drop in a body. */
function parseHtmlFragment(html: string, owner: Document): DocumentFragment {
  const page = owner.contentType === 'text/html' ? owner : owner.implementation.createHTMLDocument();
  const range = page.createRange();
  range.selectNodeContents(page.createElement('template'));
  const fragment = owner.createDocumentFragment();
  fragment.append(range.createContextualFragment(html.replace(/\n$/, '')));
  return fragment;
}

function parseResult(text: string, parent: Document | DocumentFragment): void {
  try {
    parseEvents(text, new DomBuilder(parent), { mode: parent.ownerDocument ? 'fragment' : 'strict' });
  } catch (error) {
    if (error instanceof ActiveTagsError) error.message = `The result cannot be made DOM nodes. ${error.message}`;
    throw error;
  }
}
