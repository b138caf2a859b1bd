import {
  type Attribute,
  type Doctype,
  type Handler,
  type Locator,
  type Name,
  type Namespaces,
  Relay,
  type Resolver,
  TreeBuilder,
  type TreeNode,
} from '@active-tags/xml';
import type { Valve } from '../valve.ts';
import { fixUp, type Inherited, inherit } from './fix-up.ts';
import { malformed, XINCLUDE_NAMESPACE } from './instruction.ts';

/** Where included nodes go. */
export interface Destination {
  readonly handler: Handler;
  /** That of their new parent. Absent for the source of the filter, which stays where it is. */
  readonly parent: Inherited | undefined;
  /** Told the DOCTYPE of each included document, which is never passed on. */
  readonly noteDoctype?: (doctype: Doctype) => void;
}

/** An xi:include that was read. */
export interface Found {
  readonly element: TreeNode;
  readonly place: Locator;
  readonly inherited: Inherited;
  readonly destination: Destination;
  /** Whether it stands at the top of what is being scanned. */
  readonly isTop: boolean;
}

export interface ScannerOptions {
  readonly destination: Destination;
  /** What the nodes to be scanned inherit where they come from. */
  readonly inherited: Inherited;
  readonly resolver: Resolver;
  include(found: Found): Promise<void>;
  /** Told how much is read, in characters. */
  count(size: number): void;
}

const ELEMENT_SIZE = 20;

/** Passes on the content of a document, and stops at each xi:include until it is replaced. */
export class Scanner extends Relay {
  readonly #options: ScannerOptions;
  readonly #valve: Valve;
  /** For the top and for each open element. */
  readonly #open: { readonly inherited: Inherited; readonly entity: string | undefined }[];
  /** The xi:include being read, with its fallback. */
  #include: { readonly builder: TreeBuilder; readonly place: Locator; depth: number } | undefined = undefined;
  #target: Handler;

  constructor(options: ScannerOptions, valve: Valve) {
    super(options.destination.handler);
    this.#options = options;
    this.#valve = valve;
    this.#target = this.next;
    this.#open = [{ inherited: options.inherited, entity: valve.uri }];
  }

  override doctype(doctype: Doctype): void {
    const { parent, noteDoctype } = this.#options.destination;
    if (parent) noteDoctype?.(doctype);
    else this.next.doctype(doctype);
  }

  override startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    const { destination, resolver, count } = this.#options;
    count(attributes.reduce((size, { value }) => size + value.length, ELEMENT_SIZE));
    if (this.#include) this.#include.depth++;
    else {
      const outer = this.#open.at(-1) as { inherited: Inherited; entity: string | undefined };
      const entity = this.#valve.uri;
      const from = entity === outer.entity ? outer.inherited : { ...outer.inherited, base: entity };
      const inherited = inherit(from, attributes, resolver);
      if (name.uri === XINCLUDE_NAMESPACE) this.#startInstruction(name);
      if (this.#open.length === 1 && destination.parent && !this.#include) {
        attributes = fixUp(attributes, inherited, destination.parent);
      }
      this.#open.push(inherited === outer.inherited ? outer : { inherited, entity });
    }
    this.#target.startElement(name, attributes, namespaces);
  }

  override endElement(name: Name): void {
    const include = this.#include;
    this.#target.endElement(name);
    if (include && --include.depth > 0) return;
    const { inherited } = this.#open.pop() as { inherited: Inherited };
    if (!include) return;
    this.#include = undefined;
    this.#target = this.next;
    const isTop = this.#open.length === 1;
    const parent = (isTop && this.#options.destination.parent) || this.#open.at(-1)?.inherited;
    const element = include.builder.document.firstChild as TreeNode;
    const destination = { ...this.#options.destination, parent };
    this.#valve.hold(this.#options.include({ element, place: include.place, inherited, destination, isTop }));
  }

  override text(value: string): void {
    this.#options.count(value.length);
    this.#target.text(value);
  }

  override cdata(value: string): void {
    this.#options.count(value.length);
    this.#target.cdata(value);
  }

  override rawText(value: string): void {
    this.#options.count(value.length);
    this.#target.rawText(value);
  }

  override comment(value: string): void {
    this.#options.count(value.length);
    this.#target.comment(value);
  }

  override processingInstruction(target: string, data: string): void {
    this.#options.count(data.length);
    this.#target.processingInstruction(target, data);
  }

  override endDocument(): void {}

  #startInstruction({ local, qualified }: Name): void {
    const { uri, line, column } = this.#valve;
    if (local === 'fallback') {
      throw Object.assign(malformed(`<${qualified}> must stand directly in an include.`), {
        input: { uri, line, column },
      });
    }
    if (local !== 'include') return;
    const builder = new TreeBuilder();
    builder.startDocument({ uri, locator: this.#valve });
    this.#include = { builder, place: { uri, line, column }, depth: 1 };
    this.#target = builder;
  }
}
