import type { Attribute, DocumentInfo, Handler, Locator, Name, Namespaces, Place } from '@active-tags/xml';
import { isBlank } from '../datatypes/datatype.ts';
import { Item } from '../model/candidate.ts';
import { checkAttributes } from './attributes.ts';
import { ContentCheck } from './content.ts';
import { type Child, ElementItem, TextItem } from './items.ts';
import type { Validation } from './validation.ts';

/** Validates events against a schema that computes nothing, and keeps only the open elements. */
export class EventValidator implements Handler {
  readonly #validation: Validation;
  readonly #end = new Item();
  readonly #outer: (ContentCheck | undefined)[] = [];
  #content: ContentCheck | undefined;
  /** How deep the events are inside an element that has no definition. */
  #skipped = 0;
  #hasChildElements = false;
  #info: DocumentInfo = {};
  #locator: Locator | undefined;
  /** The text since the last tag, and where it starts. */
  #text = '';
  #textOrigin: Place = {};

  constructor(validation: Validation) {
    this.#validation = validation;
  }

  startDocument(info: DocumentInfo): void {
    this.#info = info;
    this.#locator = info.locator;
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    if (this.#skipped > 0) {
      this.#skipped++;
      return;
    }
    this.#hasChildElements = true;
    if (this.#text !== '') this.#endText();
    const validation = this.#validation;
    const item = validation.count(new ElementItem(name, attributes, namespaces, this.#here(), this.#content?.element));
    const model = validation.definitionOf(item, this.#place(item))?.model;
    if (!model) {
      this.#skipped = 1;
      return;
    }
    checkAttributes(validation, item, model.attributes);
    this.#outer.push(this.#content);
    this.#content = new ContentCheck(validation, item, model.steps);
    this.#hasChildElements = false;
  }

  endElement(): void {
    if (this.#skipped > 0) {
      this.#skipped--;
      return;
    }
    if (this.#text !== '') this.#endText();
    this.#content?.end(this.#end);
    this.#content = this.#outer.pop();
    this.#hasChildElements = true;
  }

  text(value: string): void {
    if (this.#skipped > 0) return;
    if (this.#text === '') this.#textOrigin = this.#here();
    this.#text += value;
  }

  cdata(value: string): void {
    this.text(value);
  }

  rawText(value: string): void {
    this.text(value);
  }

  endDocument(): void {
    this.#endText();
    this.#validation.finish(this.#info.uri);
  }

  doctype(): void {}

  comment(): void {}

  processingInstruction(): void {}

  drain(): undefined {
    return undefined;
  }

  #here(): Place {
    const locator = this.#locator;
    return {
      uri: locator?.uri ?? this.#info.uri,
      line: locator?.line || undefined,
      column: locator?.column || undefined,
    };
  }

  #endText(): void {
    const text = this.#text;
    const parent = this.#content?.element;
    this.#text = '';
    if ((this.#hasChildElements || !parent) && isBlank(text)) return;
    if (parent) this.#place(new TextItem(text, this.#textOrigin, parent, this.#validation.context));
    else this.#validation.reportOuterText(text, this.#textOrigin);
  }

  /** Gives whether the child matched. */
  #place(child: Child): boolean {
    const placement = this.#content?.place(child);
    if (typeof placement !== 'object') return false;
    if (placement.interim) this.#content?.cursor.interrupt(placement.interim);
    return true;
  }
}
