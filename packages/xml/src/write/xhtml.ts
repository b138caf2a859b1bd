import type { Attribute } from '../model/events.ts';
import { createName, type Name, XML_NAMESPACE } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import { ATTRIBUTE } from './escape.ts';
import {
  BOOLEAN_ATTRIBUTE,
  contentType,
  declaresContentType,
  VOID_ELEMENT,
  XHTML_NAMESPACE,
} from './html-vocabulary.ts';
import type { OutputOptions } from './options.ts';
import type { Offer } from './output.ts';
import { XmlSerializer } from './xml.ts';

const NAMED_ELEMENT = /^(?:a|p|div|img|map|applet|form|frame|iframe)$/;

export function hasXhtmlDoctype({ doctypePublic = '', doctypeSystem = '' }: OutputOptions): boolean {
  return (
    /^-\/\/W3C\/\/DTD XHTML 1\.0 (?:Strict|Transitional|Frameset)\/\/EN$/.test(doctypePublic) ||
    /^http:\/\/www\.w3\.org\/TR\/xhtml1\/DTD\/xhtml1-(?:strict|transitional|frameset)\.dtd$/.test(doctypeSystem)
  );
}

/** XHTML 1.0 §C.7, §C.8 and §C.10: `lang` goes with `xml:lang`, `id` with `name`, and a boolean has a value. */
function compatibleAttributes(element: Name, attributes: readonly Attribute[]): Attribute[] {
  const find = (qualified: string) => attributes.find(({ name }) => name.qualified === qualified)?.value;
  const result = attributes.map(({ name, value }) => ({
    name,
    value: value === '' && BOOLEAN_ATTRIBUTE.test(name.qualified) ? name.local : value,
  }));
  const addIfAbsent = (name: Name, value: string | undefined) => {
    if (value !== undefined && find(name.qualified) === undefined) result.push({ name, value });
  };
  if (NAMED_ELEMENT.test(element.local)) addIfAbsent(createName('id'), find('name'));
  addIfAbsent(createName('lang', XML_NAMESPACE, 'xml'), find('lang'));
  addIfAbsent(createName('lang'), find('xml:lang'));
  return result;
}

/** XML that HTML parsers can read too (XHTML 1.0, appendix C), as libxml2 writes it under an XHTML 1.0 DOCTYPE. */
export class XhtmlSerializer extends XmlSerializer {
  #isHtmlRoot = false;
  /** While the head is open, our `meta` and its line break, which give way to one of the document's own. */
  #metaOffers: Offer[] = [];

  override startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    let written = compatibleAttributes(name, attributes);
    if (this.depth === 0) {
      this.#isHtmlRoot = name.local === 'html';
      const lacksNamespace = this.#isHtmlRoot && namespaces === Namespaces.NONE;
      if (lacksNamespace) written = [{ name: createName('xmlns'), value: XHTML_NAMESPACE }, ...written];
    } else if (this.depth === 2 && name.local === 'meta' && declaresContentType(attributes)) {
      for (const offer of this.#metaOffers.splice(0)) offer.text = '';
    }
    super.startElement(name, written, namespaces);
    if (this.depth === 2 && this.#isHtmlRoot && name.local === 'head') this.#offerMeta();
  }

  override endElement(name: Name): void {
    if (this.depth === 2) this.#metaOffers = [];
    super.endElement(name);
  }

  protected override endOfEmptyElement({ qualified }: Name): string {
    return VOID_ELEMENT.test(qualified) ? ' />' : `></${qualified}>`;
  }

  #offerMeta(): void {
    this.closeStartTag();
    const lineBreak = this.output.offer(this.indenter?.lineBreak ?? '');
    const content = this.escaper.attribute('content', contentType(undefined, this.output.encoder.name), ATTRIBUTE);
    this.#metaOffers = [lineBreak, this.output.offer(`<meta http-equiv="Content-Type"${content} />`)];
  }
}
