// For an input whose text nodes lie side by side, as lines do.
import { type Attribute, type Name, type Namespaces, Relay, type TreeNode } from '@active-tags/xml';

export function mergeTextChildren(parent: TreeNode): void {
  for (let first = parent.firstChild; first; ) {
    let next = first.nextSibling;
    if (first.kind === 'text') {
      let text = first.stringValue;
      for (; next?.kind === 'text'; next = first.nextSibling) {
        text += next.stringValue;
        next.remove();
      }
      first.setValue(text);
    }
    first = next;
  }
}

/**
 * Such nodes stay apart in the output, where each text event is then a node. So the pieces of text that one rule writes
 * are joined, until `cut`.
 */
export class TextJoiner extends Relay {
  #text: string | undefined = undefined;

  cut(): void {
    const text = this.#text;
    this.#text = undefined;
    if (text !== undefined) this.next.text(text);
  }

  override text(value: string): void {
    this.#text = (this.#text ?? '') + value;
  }

  override cdata(value: string): void {
    this.text(value);
  }

  override startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    this.cut();
    this.next.startElement(name, attributes, namespaces);
  }

  override endElement(name: Name): void {
    this.cut();
    this.next.endElement(name);
  }

  override rawText(value: string): void {
    this.cut();
    this.next.rawText(value);
  }

  override comment(value: string): void {
    this.cut();
    this.next.comment(value);
  }

  override processingInstruction(target: string, data: string): void {
    this.cut();
    this.next.processingInstruction(target, data);
  }
}
