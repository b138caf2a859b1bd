import type { Attribute, Doctype, Handler } from '../model/events.ts';
import { expandedName, type Name } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';
import { mendComment, mendInstruction } from './characters.ts';
import { Declarations, declarationName } from './declarations.ts';
import { formatDoctype, rewriteValues } from './doctype.ts';
import { ATTRIBUTE, Escaper } from './escape.ts';
import { Indenter } from './indenter.ts';
import type { OutputOptions } from './options.ts';
import type { Output } from './output.ts';

/** What stands at the top of a document: `misc` is XML's word for a comment or instruction. */
type TopItem = 'doctype' | 'misc' | 'element' | 'text';

/** The XML output method (XSLT 1.0 §16.1). */
export class XmlSerializer implements Handler {
  protected readonly output: Output;
  protected readonly escaper: Escaper;
  protected readonly indenter: Indenter | undefined;
  protected depth = 0;
  readonly #options: OutputOptions;
  readonly #declarations = new Declarations();
  /** Whether the last start tag still lacks its `>`, since its element may be empty. */
  #isTagOpen = false;
  #lastAtTop: TopItem | undefined = undefined;
  #hasElement = false;
  #hasTextAtTop = false;
  readonly #cdataElements: ReadonlySet<string> | undefined;
  /** For each open element, whether its text is written as CDATA. Kept only when there are such elements. */
  readonly #wantsCdata: boolean[] = [];
  /** Such text is gathered, since `]]>` may span events. */
  #heldCdata = '';

  constructor(output: Output, options: OutputOptions) {
    this.output = output;
    this.escaper = new Escaper(output.encoder, options.version === '1.1');
    this.indenter = options.indent ? new Indenter(output) : undefined;
    this.#options = options;
    this.#cdataElements = options.cdataSectionElements?.length ? new Set(options.cdataSectionElements) : undefined;
  }

  startDocument(): void {}

  doctype(doctype: Doctype): void {
    if (this.#options.doctypeSystem || this.#hasElement) return;
    const subset = doctype.internalSubset;
    this.#writeDoctype({
      ...doctype,
      internalSubset: subset && rewriteValues(subset, (text) => this.escaper.raw(text)),
    });
  }

  startElement(name: Name, attributes: readonly Attribute[], namespaces: Namespaces): void {
    const escaper = this.escaper;
    if (!this.#hasElement) this.#beforeFirstElement(name);
    this.#beforeMarkup('element');
    this.output.openStartTag(escaper.name(name.qualified));
    const declarations = this.#declarations.enter(namespaces);
    if (declarations.length > 0) for (const one of declarations) this.#writeAttribute(declarationName(one), one.uri);
    for (let index = 0; index < attributes.length; index++) {
      const attribute = attributes[index] as Attribute;
      this.#writeAttribute(attribute.name.qualified, attribute.value);
    }
    this.#isTagOpen = true;
    this.depth++;
    this.indenter?.enter(attributes);
    if (this.#cdataElements) this.#wantsCdata.push(this.#cdataElements.has(expandedName(name)));
  }

  endElement(name: Name): void {
    if (this.#cdataElements) {
      this.#writeHeldCdata();
      this.#wantsCdata.pop();
    }
    this.indenter?.leave(this.#isTagOpen);
    if (this.#isTagOpen) this.output.write(this.endOfEmptyElement(name));
    else this.output.writeEndTag(name.qualified);
    this.#isTagOpen = false;
    this.#declarations.leave();
    this.depth--;
  }

  text(value: string): void {
    if (value === '') return;
    this.#beforeText();
    if (this.#cdataElements && this.#wantsCdata.at(-1)) this.#heldCdata += value;
    else this.escaper.writeText(this.output, value);
  }

  cdata(value: string): void {
    if (value === '') return;
    this.#beforeText();
    this.#heldCdata += value;
    if (!this.#wantsCdata.at(-1)) this.#writeHeldCdata();
  }

  rawText(value: string): void {
    if (value === '') return;
    this.#beforeText();
    this.#writeHeldCdata();
    this.output.write(this.escaper.raw(value));
  }

  comment(value: string): void {
    const text = this.escaper.verbatim(mendComment(value), 'a comment');
    this.#beforeMarkup('misc');
    this.output.write(`<!--${text}-->`);
  }

  processingInstruction(target: string, data: string): void {
    const text = this.escaper.verbatim(data === '' ? target : `${target} ${mendInstruction(data)}`, 'an instruction');
    this.#beforeMarkup('misc');
    this.output.write(`<?${text}?>`);
  }

  endDocument(): void {
    if (this.#lastAtTop !== undefined && this.#breaksLinesAtTop) this.output.write('\n');
    this.output.flush();
  }

  drain(): PromiseLike<void> | undefined {
    return this.output.drain();
  }

  protected endOfEmptyElement(_name: Name): string {
    return '/>';
  }

  protected closeStartTag(): void {
    if (!this.#isTagOpen) return;
    this.#isTagOpen = false;
    this.output.closeStartTag();
  }

  #writeAttribute(qualified: string, value: string): void {
    this.escaper.writeAttribute(this.output, qualified, value, ATTRIBUTE);
  }

  #beforeMarkup(item: TopItem): void {
    if (this.depth === 0) this.#beforeTopItem(item);
    else {
      this.closeStartTag();
      if (this.#cdataElements) this.#writeHeldCdata();
      this.indenter?.beforeChild();
    }
  }

  #beforeText(): void {
    if (this.depth === 0) this.#beforeTopItem('text');
    else {
      this.closeStartTag();
      this.indenter?.foundText();
    }
  }

  /** In a fragment that holds text, a line break at the top would be more text. */
  get #breaksLinesAtTop(): boolean {
    return !this.#hasTextAtTop && this.#options.indent !== false;
  }

  #beforeTopItem(item: TopItem): void {
    const last = this.#lastAtTop;
    this.#lastAtTop = item;
    if (item === 'text') this.#hasTextAtTop = true;
    if (last === undefined) this.#writeDeclaration();
    else if (last === 'doctype' || item === 'doctype') this.output.write(this.#hasTextAtTop ? '' : '\n');
    else if (this.#breaksLinesAtTop && (last === 'misc' || item === 'misc' || this.indenter)) this.output.write('\n');
  }

  #writeDeclaration(): void {
    const { omitXmlDeclaration, version, standalone } = this.#options;
    if (omitXmlDeclaration) return;
    const about = `version="${version === '1.1' ? version : '1.0'}" encoding="${this.output.encoder.name}"`;
    const alone = standalone === undefined ? '' : ` standalone="${standalone ? 'yes' : 'no'}"`;
    this.output.write(`<?xml ${about}${alone}?>${this.#hasTextAtTop ? '' : '\n'}`);
  }

  #beforeFirstElement({ qualified: name }: Name): void {
    this.#hasElement = true;
    const { doctypePublic, doctypeSystem: systemId } = this.#options;
    if (systemId) this.#writeDoctype({ name, publicId: doctypePublic || undefined, systemId });
  }

  #writeDoctype(doctype: Parameters<typeof formatDoctype>[0]): void {
    this.#beforeTopItem('doctype');
    this.output.write(this.escaper.verbatim(formatDoctype(doctype), 'the DOCTYPE'));
  }

  #writeHeldCdata(): void {
    if (this.#heldCdata !== '') this.output.write(this.escaper.cdata(this.#heldCdata));
    this.#heldCdata = '';
  }
}
