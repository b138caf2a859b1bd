import type { ActiveTagsError } from '../model/error.ts';
import { quote } from '../parse/characters.ts';
import type { RawName, StartTag } from '../parse/names.ts';
import { invalid, type Position } from '../parse/position.ts';
import { isWhitespace } from '../tree/whitespace.ts';
import { AttributeValidator, type Report } from './attribute-validator.ts';
import { alternatives } from './attribute-value.ts';
import type { ContentModel, ModelState } from './content-model.ts';
import type { Dtd, ElementType } from './model.ts';
import { problemsOf } from './problems.ts';
import { Suggestions } from './suggestions.ts';

/** The progress through one open element. There is one object for each depth, used again and again. */
class Progress {
  type: ElementType | undefined = undefined;
  /** `undefined` when anything goes. */
  model: ContentModel | undefined = undefined;
  /** `undefined` once the order is lost: from then on, only children that could stand nowhere are reported. */
  state: ModelState | undefined = undefined;
  inner: Progress | undefined = undefined;
  readonly outer: Progress;

  constructor(outer?: Progress) {
    this.outer = outer ?? this;
  }
}

/** Checks a document against its DTD as it is read, in memory that grows only with depth and IDs. XML 1.0 §3. */
export class Validator {
  readonly #at: Position;
  readonly #report: Report;
  readonly #suggestions = new Suggestions();
  #open = new Progress();
  #dtd: Dtd | undefined = undefined;
  #attributes: AttributeValidator | undefined = undefined;
  #rootName = '';
  #isStandalone = false;
  #hasSaidNoDtd = false;

  constructor(at: Position, onInvalid: (error: ActiveTagsError) => void) {
    this.#at = at;
    this.#report = (message, where) => onInvalid(invalid(message, where));
  }

  useDtd(dtd: Dtd, rootName: string, isStandalone: boolean): void {
    this.#dtd = dtd;
    this.#rootName = rootName;
    this.#isStandalone = isStandalone;
    this.#attributes = new AttributeValidator(dtd, this.#at, this.#report);
    for (const { message, at } of problemsOf(dtd)) this.#report(message, at);
  }

  startElement({ qualified, type }: RawName, tag: StartTag): void {
    const parent = this.#open;
    const content = type?.content;
    if (parent.outer === parent) this.#checkRoot(qualified);
    if (type === undefined || content === undefined) {
      this.#reportUndeclared(qualified);
    } else {
      if (parent.model !== undefined) this.#checkChild(parent, parent.model, qualified);
      this.#attributes?.check(type, tag);
    }
    parent.inner ??= new Progress(parent);
    const element = parent.inner;
    element.type = type;
    element.model = content?.kind === 'any' ? undefined : content;
    element.state = element.model?.start;
    this.#open = element;
  }

  endElement(): void {
    const element = this.#open;
    if (element.state?.mayEnd === false) {
      this.#report(`<${element.type?.name}> ends too soon: ${expectation(element)} was expected.`, this.#at);
    }
    this.#open = element.outer;
  }

  text(value: string): void {
    const { model, type } = this.#open;
    if (model === undefined || model.kind === 'mixed') return;
    if (!isWhitespace(value)) {
      const lead = value.slice(0, value.search(/[^ \t\r\n]/));
      this.#reportMisplaced(`the text ${quote(value.slice(lead.length).trimEnd())}`, this.#at.after(lead));
    } else if (model.kind === 'empty') {
      this.#reportMisplaced('white space', this.#at);
    } else if (this.#isStandalone && type?.isExternal) {
      const reason = `only an external declaration tells that the white space in <${type.name}> is not text`;
      this.#report(`The document says standalone="yes", but ${reason}.`, this.#at);
    }
  }

  /** A CDATA section or character reference, which is text even when it is white space. */
  characterData(what: string): void {
    const { model } = this.#open;
    if (model !== undefined && model.kind !== 'mixed') this.#reportMisplaced(what, this.#at);
  }

  /** Anything else, which only an EMPTY element forbids. */
  markup(what: string): void {
    if (this.#open.model?.kind === 'empty') this.#reportMisplaced(what, this.#at);
  }

  endDocument(): void {
    this.#attributes?.endDocument();
  }

  #checkRoot(name: string): void {
    if (this.#dtd === undefined) {
      if (!this.#hasSaidNoDtd) this.#report('The document has no DOCTYPE, so no DTD to be valid against.', this.#at);
      this.#hasSaidNoDtd = true;
    } else if (name !== this.#rootName) {
      this.#report(`The root element is <${name}>, but the DOCTYPE names <${this.#rootName}>.`, this.#at);
    }
  }

  #checkChild(parent: Progress, model: ContentModel, name: string): void {
    const next = parent.state && model.after(parent.state, name);
    if (next === undefined && (parent.state !== undefined || !model.mentions(name))) {
      this.#reportMisplaced(`<${name}>`, this.#at);
    }
    parent.state = next;
  }

  #reportUndeclared(name: string): void {
    const dtd = this.#dtd;
    if (dtd === undefined) return;
    const parent = this.#open;
    // Of names that are equally near, the first is suggested.
    const advice = this.#suggestions.for(name, () => [...allowedNext(parent), ...dtd.elements.keys()]);
    const expected = parent.state ? ` Here in <${parent.type?.name}>, ${expectation(parent)} was expected.` : '';
    this.#report(`The element <${name}> is not declared in the DTD.${expected}${advice}`, this.#at);
    parent.state = undefined;
  }

  #reportMisplaced(what: string, at: Position): void {
    const element = this.#open;
    const found = `Found ${what} in <${element.type?.name}>`;
    if (element.model?.kind === 'empty') {
      this.#report(`${found}, which is declared EMPTY.`, at);
      element.model = undefined;
    } else {
      this.#report(
        element.state ? `${found}, where ${expectation(element)} was expected.` : `${found}, which cannot hold it.`,
        at,
      );
    }
  }
}

function allowedNext({ model, state }: Progress): string[] {
  return model && state ? model.expected(state) : [];
}

function expectation(element: Progress): string {
  const { type, model, state } = element;
  return alternatives([
    ...(model?.kind === 'mixed' ? ['text'] : []),
    ...allowedNext(element).map((name) => `<${name}>`),
    ...(state?.mayEnd ? [`</${type?.name}>`] : []),
  ]);
}
