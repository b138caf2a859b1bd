import {
  ActiveTagsError,
  type Attribute,
  ContentWriter,
  type Name,
  type Namespaces,
  type Node,
  TreeBuilder,
} from '@active-tags/xml';
import type { NodeSet, Opaque } from '@active-tags/xpath';

/** Where instructions write. A method that returns `false` had no start tag to add to. */
export interface Output {
  startElement(name: Name, namespaces?: Namespaces, attributes?: readonly Attribute[]): void;
  endElement(): void;
  attribute(name: Name, value: string): boolean;
  text(value: string): void;
  rawText(value: string): void;
  comment(value: string): void;
  processingInstruction(target: string, data: string): void;
  copy(node: Node): boolean;
  /** Closes the start tag that is open, if any. */
  flush(): void;
}

/** XSLT knows no CDATA sections in a source: only `cdata-section-elements` brings one about (§16.1). */
export class ResultWriter extends ContentWriter {
  override cdata(value: string): void {
    this.text(value);
  }
}

/** A document that the stylesheet makes, and so may name files as the stylesheet does. */
export function startFragment(uri?: string): TreeBuilder {
  const builder = new TreeBuilder();
  builder.startDocument({ uri, external: 'local' });
  return builder;
}

/**
 * A result tree fragment (§11.1): first the output that builds it, then its value.
 * Most hold only text, so the tree is made when something else is written or its root is asked for.
 */
export class Fragment implements Output, Opaque {
  readonly #uri: string | undefined;
  readonly #isNodeSet: boolean;
  #text = '';
  #builder: TreeBuilder | undefined;
  #writer: ContentWriter | undefined;
  #nodes: NodeSet | undefined;
  #stringValue: string | undefined;

  /** `isNodeSet` is for stylesheets of later versions, where every variable with content is one. */
  constructor(uri: string | undefined, isNodeSet: boolean) {
    this.#uri = uri;
    this.#isNodeSet = isNodeSet;
  }

  toString(): string {
    if (!this.#builder) return this.#text;
    this.#stringValue ??= (this.rootNodes()[0] as Node).stringValue;
    return this.#stringValue;
  }

  toNodes(): NodeSet {
    if (this.#isNodeSet) return this.rootNodes();
    throw new ActiveTagsError(
      'xslt:result-tree-fragment',
      'A variable with content is a result tree fragment, which XSLT 1.0 does not allow as a node-set. ' +
        'Convert it with exsl:node-set(), and declare xmlns:exsl="http://exslt.org/common".',
    );
  }

  /** A node-set that holds the root. */
  rootNodes(): NodeSet {
    if (this.#nodes) return this.#nodes;
    this.#tree().flush();
    const builder = this.#builder as TreeBuilder;
    builder.endDocument();
    this.#nodes = [builder.document];
    return this.#nodes;
  }

  copyTo(output: Output): void {
    if (this.#builder) output.copy(this.rootNodes()[0] as Node);
    else output.text(this.#text);
  }

  text(value: string): void {
    if (this.#writer) this.#writer.text(value);
    else this.#text += value;
  }

  startElement(name: Name, namespaces?: Namespaces, attributes?: readonly Attribute[]): void {
    this.#tree().startElement(name, namespaces, attributes);
  }

  endElement(): void {
    this.#tree().endElement();
  }

  attribute(name: Name, value: string): boolean {
    return this.#writer?.attribute(name, value) ?? false;
  }

  rawText(value: string): void {
    this.#tree().rawText(value);
  }

  comment(value: string): void {
    this.#tree().comment(value);
  }

  processingInstruction(target: string, data: string): void {
    this.#tree().processingInstruction(target, data);
  }

  copy(node: Node): boolean {
    return this.#tree().copy(node);
  }

  flush(): void {
    this.#writer?.flush();
  }

  #tree(): ContentWriter {
    if (this.#writer) return this.#writer;
    this.#builder = startFragment(this.#uri);
    this.#writer = new ResultWriter(this.#builder);
    this.#writer.text(this.#text);
    return this.#writer;
  }
}

/** Gathers the value of an attribute, comment or instruction. Other nodes are ignored with their content (§7.1.3). */
export class TextOutput implements Output {
  value = '';
  hasIgnoredNodes = false;
  #depth = 0;

  text(value: string): void {
    if (this.#depth === 0) this.value += value;
  }

  rawText(value: string): void {
    this.text(value);
  }

  startElement(): void {
    this.hasIgnoredNodes = true;
    this.#depth++;
  }

  endElement(): void {
    this.#depth--;
  }

  attribute(): boolean {
    this.hasIgnoredNodes = true;
    return true;
  }

  flush(): void {}

  comment(): void {
    this.hasIgnoredNodes = true;
  }

  processingInstruction(): void {
    this.hasIgnoredNodes = true;
  }

  copy(node: Node): boolean {
    if (node.kind === 'text') this.text(node.stringValue);
    else if (node.kind !== 'document') this.hasIgnoredNodes = true;
    else for (let child = node.firstChild; child; child = child.nextSibling) this.copy(child);
    return true;
  }
}
