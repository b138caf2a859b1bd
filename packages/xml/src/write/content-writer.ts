import { ActiveTagsError } from '../model/error.ts';
import { type Attribute, type Handler, NO_ATTRIBUTES } from '../model/events.ts';
import { expandedName, type Name, NO_NAME, XML_NAMESPACE, XMLNS_NAMESPACE } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import type { Node } from '../model/node.ts';
import { FEW_ATTRIBUTES, indexOfAttribute } from '../tree/attributes.ts';
import { bindingsAdded, extendsNamespaces, withLawfulPrefix, withOtherPrefix } from '../tree/bindings.ts';
import { visitText, Walk } from '../tree/walk.ts';
import { isWhitespace } from '../tree/whitespace.ts';
import { mendComment, mendInstruction } from './characters.ts';
import { PrefixScope } from './prefix-scope.ts';

/** A filter that drops each record leaves all the line breaks between them, which must not pile up. */
const MAX_HELD_WHITESPACE = 64 * 1024;

export interface ContentWriterOptions {
  /** Holds back text that is only whitespace, up to 64 KiB of it, so that an attribute may still follow it. */
  readonly attributesAfterWhitespace?: boolean | undefined;
}

/** An open element. There is one for each depth, used again by each element there. */
class Level {
  name: Name = NO_NAME;
  namespaces: Namespaces = Namespaces.NONE;
  /** Chains whose bindings are all in force: the last given, and the last that added any. They need no second look. */
  given: Namespaces | undefined = undefined;
  applied: Namespaces | undefined = undefined;
  readonly outer: Level | undefined;
  inner: Level | undefined = undefined;

  constructor(outer: Level | undefined) {
    this.outer = outer;
  }
}

/** Builds a result piece by piece. It holds each start tag until content follows, and declares what its names need. */
export class ContentWriter {
  readonly handler: Handler;
  readonly #holdsWhitespace: boolean;
  readonly #scope = new PrefixScope();
  #level = new Level(undefined);
  #depth = 0;
  #isTagOpen = false;
  #attributes: readonly Attribute[] = NO_ATTRIBUTES;
  /** Whether `#attributes` is our own list. One that was given is shared, and is copied before any change. */
  #ownsAttributes = false;
  #attributeIndex: Map<string, number> | undefined = undefined;
  #heldWhitespace = '';

  constructor(handler: Handler, options?: ContentWriterOptions) {
    this.handler = handler;
    this.#holdsWhitespace = options?.attributesAfterWhitespace ?? false;
  }

  /** The number of open elements. */
  get depth(): number {
    return this.#depth;
  }

  /** `namespaces` are declared on top of the parent's. `attributes` have different names, and are never changed. */
  startElement(name: Name, namespaces?: Namespaces, attributes: readonly Attribute[] = NO_ATTRIBUTES): void {
    if (this.#isTagOpen) this.flush();
    const outer = this.#level;
    outer.inner ??= new Level(outer);
    const level = outer.inner;
    level.name = name;
    level.namespaces = outer.namespaces;
    level.given = outer.given;
    level.applied = outer.applied;
    this.#level = level;
    this.#depth++;
    this.#isTagOpen = true;
    this.#attributes = attributes;
    this.#ownsAttributes = false;
    if (namespaces !== undefined && namespaces !== outer.given && namespaces !== Namespaces.NONE) {
      this.#declareAll(namespaces);
    }
  }

  /** Replaces an attribute of the same name. False when there is no open start tag. */
  attribute(name: Name, value: string): boolean {
    if (!this.#isTagOpen) return false;
    if (name.qualified === 'xmlns' && name.uri === '') {
      throw new ActiveTagsError('xml:invalid-name', '"xmlns" is no attribute. Give the element a namespace instead.');
    }
    if (this.#attributes.length === 0) {
      this.#attributes = [{ name, value }];
      this.#ownsAttributes = true;
    } else {
      const attributes = this.#ownAttributes();
      attributes[this.#indexFor(name)] = { name, value };
    }
    return true;
  }

  /** False when there is no open start tag. A binding that XML forbids, or that the element's name denies, is dropped. */
  namespace(prefix: string, uri: string): boolean {
    if (!this.#isTagOpen) return false;
    const isReserved = prefix === 'xml' || prefix === 'xmlns' || uri === XML_NAMESPACE || uri === XMLNS_NAMESPACE;
    if (!isReserved && uri !== '') this.#declare(prefix, uri);
    return true;
  }

  text(value: string): void {
    if (value === '') return;
    if (this.#isTagOpen) {
      if (this.#holdsWhitespace && isWhitespace(value) && this.#heldWhitespace.length < MAX_HELD_WHITESPACE) {
        this.#heldWhitespace += value;
        return;
      }
      this.flush();
    }
    this.handler.text(value);
  }

  cdata(value: string): void {
    if (value === '') return;
    this.flush();
    this.handler.cdata(value);
  }

  rawText(value: string): void {
    if (value === '') return;
    this.flush();
    this.handler.rawText(value);
  }

  comment(value: string): void {
    this.flush();
    this.handler.comment(mendComment(value));
  }

  processingInstruction(target: string, data: string): void {
    this.flush();
    this.handler.processingInstruction(target, mendInstruction(data));
  }

  endElement(): void {
    if (this.#isTagOpen) this.flush();
    const { name, outer } = this.#level;
    if (outer === undefined) throw new ActiveTagsError('xml:invalid-change', 'There is no open element to end.');
    this.#scope.leave(this.#depth--);
    this.#level = outer;
    this.handler.endElement(name);
  }

  /** Adds a deep copy. False for an attribute or a namespace when there is no open start tag. */
  copy(node: Node): boolean {
    if (node.kind === 'attribute') return this.attribute(node.name, node.stringValue);
    if (node.kind === 'namespace') return this.namespace(node.name.local, node.stringValue);
    if (node.kind === 'text') visitText(node, this);
    else new Walk(node, this).advance(Number.POSITIVE_INFINITY);
    return true;
  }

  /** Ends elements until `depth` are open. */
  closeTo(depth: number): void {
    while (this.#depth > depth) this.endElement();
  }

  /** Sends the start tag that is held, if there is one. */
  flush(): void {
    if (!this.#isTagOpen) return;
    const level = this.#level;
    if (this.#scope.lookup(level.name.prefix) !== level.name.uri) this.#bindElementName();
    const attributes = this.#attributes;
    for (let index = 0; index < attributes.length; index++) {
      const { prefix, uri } = (attributes[index] as Attribute).name;
      if (prefix === '' ? uri !== '' : this.#scope.lookup(prefix) !== uri) this.#bindAttributeName(index);
    }
    this.#isTagOpen = false;
    this.#attributeIndex = undefined;
    this.handler.startElement(level.name, this.#attributes, level.namespaces);
    const whitespace = this.#heldWhitespace;
    if (whitespace === '') return;
    this.#heldWhitespace = '';
    this.handler.text(whitespace);
  }

  drain(): PromiseLike<void> | undefined {
    return this.handler.drain();
  }

  #ownAttributes(): Attribute[] {
    if (!this.#ownsAttributes) this.#attributes = this.#attributes.slice();
    this.#ownsAttributes = true;
    return this.#attributes as Attribute[];
  }

  /** The index of the attribute of that name, or else the next free one. */
  #indexFor(name: Name): number {
    const attributes = this.#attributes;
    if (attributes.length <= FEW_ATTRIBUTES) {
      const index = indexOfAttribute(attributes, name);
      return index === -1 ? attributes.length : index;
    }
    this.#attributeIndex ??= new Map(attributes.map((attribute, index) => [expandedName(attribute.name), index]));
    const key = expandedName(name);
    const index = this.#attributeIndex.get(key) ?? attributes.length;
    this.#attributeIndex.set(key, index);
    return index;
  }

  #declareAll(namespaces: Namespaces): void {
    const level = this.#level;
    const inherited = level.namespaces;
    // In a plain copy the result has the very chains of the source, which tells later handlers that nothing changed.
    const isCopy = inherited === Namespaces.NONE || inherited === level.applied;
    const added = bindingsAdded(namespaces, level.given, level.applied);
    const keepsChain = isCopy && (inherited === Namespaces.NONE || extendsNamespaces(namespaces, inherited));
    for (const { prefix, uri } of added) this.#declare(prefix, uri);
    if (keepsChain) level.namespaces = namespaces;
    if (level.namespaces !== inherited) level.applied = namespaces;
    level.given = namespaces;
  }

  #declare(prefix: string, uri: string): void {
    const bound = this.#scope.lookup(prefix);
    if (bound === uri) return;
    const level = this.#level;
    if (bound !== undefined) level.given = level.applied = undefined;
    this.#scope.bind(prefix, uri, this.#depth);
    level.namespaces = level.namespaces.with(prefix, uri);
  }

  #bindElementName(): void {
    const name = withLawfulPrefix(this.#level.name);
    this.#level.name = name;
    this.#declare(name.prefix, name.uri);
  }

  #bindAttributeName(index: number): void {
    const { name: wanted, value } = this.#attributes[index] as Attribute;
    let name = withLawfulPrefix(wanted);
    if (name.uri !== '') {
      const isTaken = name.prefix === '' || (this.#scope.lookup(name.prefix) ?? name.uri) !== name.uri;
      if (isTaken) name = withOtherPrefix(name, this.#scope.bindings);
      this.#declare(name.prefix, name.uri);
    }
    if (name !== wanted) this.#ownAttributes()[index] = { name, value };
  }
}
