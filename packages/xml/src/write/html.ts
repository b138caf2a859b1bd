import type { Attribute, Doctype, Handler } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';
import { preservesSpace } from '../tree/whitespace.ts';
import { mendComment } from './characters.ts';
import { Declarations, declarationName } from './declarations.ts';
import { formatDoctype } from './doctype.ts';
import { ATTRIBUTE, Escaper, HTML_ATTRIBUTE } from './escape.ts';
import { HtmlLayout } from './html-layout.ts';
import {
  BOOLEAN_ATTRIBUTE,
  contentType,
  declaresContentType,
  encodeIfUri,
  htmlNameOf,
  isHtmlAttribute,
  VOID_ELEMENT,
  XHTML_NAMESPACE,
} from './html-vocabulary.ts';
import type { OutputOptions } from './options.ts';
import type { Output } from './output.ts';

/** Browsers take an element for HTML by its tag alone, so XHTML must be written in a way that they can read. */
const isXhtml = ({ uri, prefix }: Name) => uri === XHTML_NAMESPACE && prefix === '';

/** The HTML output method (XSLT 1.0 §16.2). */
export class HtmlSerializer implements Handler {
  readonly #output: Output;
  readonly #options: OutputOptions;
  readonly #escaper: Escaper;
  readonly #layout: HtmlLayout;
  readonly #declarations = new Declarations();
  #depth = 0;
  #hasDoctype = false;
  #hasHead = false;
  /** The depth of the open `script` or `style`, whose text is not escaped. */
  #scriptDepth = -1;
  /** Its text is gathered, since an end tag in it may span events. */
  #script = '';
  /** An XHTML void element stays open until it is known to be empty. */
  #isTagOpen = false;
  #isEmpty = true;

  constructor(output: Output, options: OutputOptions) {
    this.#output = output;
    this.#options = options;
    this.#escaper = new Escaper(output.encoder, false);
    this.#layout = new HtmlLayout(output, options.indent ?? true);
  }

  startDocument(): void {}

  doctype({ name, publicId, systemId }: Doctype): void {
    if (!this.#hasDoctype) this.#writeDoctype(this.#doctypeOfOptions() ?? formatDoctype({ name, publicId, systemId }));
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    if (!this.#hasDoctype) this.#writeDoctype(this.#doctypeOfOptions());
    const htmlName = htmlNameOf(name);
    const element = htmlName.lowerCase;
    this.#beforeChild(false);
    this.#output.openStartTag(this.#escaper.name(name.qualified));
    const declarations = this.#declarations.enter(namespaces);
    if (declarations.length > 0)
      for (const one of declarations)
        this.#escaper.writeAttribute(this.#output, declarationName(one), one.uri, ATTRIBUTE);
    const written = element === 'meta' ? this.#withTrueEncoding(attributes) : attributes;
    for (let index = 0; index < written.length; index++) this.#writeHtmlAttribute(element, written[index] as Attribute);
    this.#isTagOpen = isXhtml(name) && VOID_ELEMENT.test(name.local);
    if (!this.#isTagOpen) this.#output.closeStartTag();
    this.#depth++;
    const known = isXhtml(name) ? name.local : element;
    const isScript = known === 'script' || known === 'style';
    if (isScript && this.#scriptDepth === -1) this.#scriptDepth = this.#depth;
    const keepsSpace = isScript || known === 'pre' || known === 'textarea' || preservesSpace(attributes, false);
    this.#layout.enter(htmlName, keepsSpace);
    if (element === 'head' && !this.#hasHead) this.#offerMeta();
  }

  endElement(name: Name): void {
    this.#writeScript();
    if (this.#depth-- === this.#scriptDepth) this.#scriptDepth = -1;
    this.#layout.leave();
    if (this.#isTagOpen) this.#output.write(' />');
    else if (!htmlNameOf(name).isVoid) this.#output.writeEndTag(name.qualified);
    this.#isTagOpen = false;
    this.#declarations.leave();
  }

  text(value: string): void {
    if (value === '') return;
    this.#beforeChild(true);
    if (this.#depth === this.#scriptDepth) this.#script += this.#escaper.verbatim(value, 'a script or style');
    else this.#escaper.writeText(this.#output, value);
  }

  cdata(value: string): void {
    this.text(value);
  }

  rawText(value: string): void {
    if (value === '') return;
    this.#beforeChild(true);
    this.#writeScript();
    this.#output.write(this.#escaper.raw(value));
  }

  comment(value: string): void {
    this.#beforeChild(false);
    // In HTML, `<!-->` and `<!--->` are whole comments.
    this.#output.write(`<!--${this.#escaper.verbatim(mendComment(value).replace(/^-?>/, ' $&'), 'a comment')}-->`);
  }

  processingInstruction(target: string, data: string): void {
    this.#beforeChild(false);
    const text = data === '' ? target : `${target} ${data.replaceAll('>', '&gt;')}`;
    this.#output.write(`<?${this.#escaper.verbatim(text, 'an instruction')}>`);
  }

  endDocument(): void {
    if (!this.#isEmpty) this.#output.write('\n');
    this.#output.flush();
  }

  drain(): PromiseLike<void> | undefined {
    return this.#output.drain();
  }

  #beforeChild(isText: boolean): void {
    if (this.#isTagOpen) this.#output.closeStartTag();
    this.#isTagOpen = this.#isEmpty = false;
    if (!isText) this.#writeScript();
    this.#layout.beforeChild(isText);
  }

  /** An end tag in the text would let the rest become markup. With a backslash, scripts and styles read the same. */
  #writeScript(): void {
    if (this.#script !== '') this.#output.write(this.#script.replace(/<(?=\/(?:script|style))/gi, '<\\'));
    this.#script = '';
  }

  #doctypeOfOptions(): string | undefined {
    const { doctypePublic, doctypeSystem, version = '' } = this.#options;
    if (!doctypePublic && !doctypeSystem && !/^5(\.\d+)?$/.test(version)) return undefined;
    return formatDoctype({ name: 'html', publicId: doctypePublic || undefined, systemId: doctypeSystem || undefined });
  }

  #writeDoctype(doctype: string | undefined): void {
    this.#hasDoctype = true;
    if (doctype !== undefined) this.#output.write(`${this.#escaper.verbatim(doctype, 'the DOCTYPE')}\n`);
  }

  #writeHtmlAttribute(element: string, { name, value }: Attribute): void {
    const { lowerCase: attribute, isSpecial } = htmlNameOf(name);
    if (element === '' || name.uri !== '') this.#escaper.writeAttribute(this.#output, name.qualified, value, ATTRIBUTE);
    else if (!isSpecial) this.#escaper.writeAttribute(this.#output, name.local, value, HTML_ATTRIBUTE);
    else if (BOOLEAN_ATTRIBUTE.test(attribute) && value.toLowerCase() === attribute)
      this.#output.write(` ${name.local}`);
    else this.#escaper.writeAttribute(this.#output, name.local, encodeIfUri(element, attribute, value), HTML_ATTRIBUTE);
  }

  #offerMeta(): void {
    this.#hasHead = true;
    const content = contentType(this.#options.mediaType, this.#output.encoder.name);
    this.#layout.offerMeta(`<meta http-equiv="Content-Type"${this.#escaper.attribute('content', content, ATTRIBUTE)}>`);
  }

  /** A `meta` of the document's own that names an encoding takes the place of ours, and is made to tell the truth. */
  #withTrueEncoding(attributes: readonly Attribute[]): readonly Attribute[] {
    const encoding = this.#output.encoder.name;
    const isContentType = declaresContentType(attributes);
    return attributes.map(({ name, value }) => {
      const isCharset = isHtmlAttribute(name, 'charset');
      if (!isCharset && !(isContentType && isHtmlAttribute(name, 'content'))) return { name, value };
      this.#layout.withdrawMeta();
      if (value.replace(/^.*charset=/i, '').toLowerCase() === encoding.toLowerCase()) return { name, value };
      return { name, value: isCharset ? encoding : contentType(this.#options.mediaType, encoding) };
    });
  }
}
