import type { Place } from '../model/error.ts';
import { detach, quote } from '../parse/characters.ts';
import type { RawName, StartTag } from '../parse/names.ts';
import type { Located, Position } from '../parse/position.ts';
import { expectedInstead } from './attribute-value.ts';
import type { AttributeDeclaration, Dtd, ElementType } from './model.ts';
import { Suggestions } from './suggestions.ts';

export type Report = (message: string, at: Located) => void;

/** The first reference to an ID that has not been seen yet. */
interface ForwardReference {
  readonly element: string;
  readonly attribute: string;
  readonly place: Place;
  count: number;
}

/** A quoted line is kept for each forward reference, so it must be short. */
const LONGEST_KEPT_LINE = 160;
const MOST_IDS_COMPARED = 2000;

/** The validity constraints on attributes. XML 1.0 §3.3. */
export class AttributeValidator {
  readonly #dtd: Dtd;
  readonly #at: Position;
  readonly #report: Report;
  readonly #suggestions = new Suggestions();
  /** Each ID, with its line. */
  readonly #ids = new Map<string, number>();
  readonly #forward = new Map<string, ForwardReference>();

  constructor(dtd: Dtd, at: Position, report: Report) {
    this.#dtd = dtd;
    this.#at = at;
    this.#report = report;
  }

  check(type: ElementType, tag: StartTag): void {
    let required = 0;
    for (let index = 0; index < tag.count; index++) {
      const name = tag.names[index] as RawName;
      const declaration = name.declarationOn(type);
      if (declaration === undefined) {
        const advice = this.#suggestions.for(name.qualified, () => type.attributes.keys());
        this.#report(`The attribute "${name.qualified}" is not declared for <${type.name}>.${advice}`, this.#at);
        continue;
      }
      if (declaration.use === 'required') required++;
      if (declaration.type !== 'CDATA' || declaration.use === 'fixed') {
        this.#checkValue(type, declaration, tag.values[index] as string);
      }
    }
    if (required < type.required.length) this.#reportMissing(type, tag);
  }

  endDocument(): void {
    for (const [id, { element, attribute, place, count }] of this.#forward) {
      const others = count > 1 ? ` It is referred to ${count} times.` : '';
      const advice = this.#ids.size > MOST_IDS_COMPARED ? '' : this.#suggestions.for(id, () => this.#ids.keys());
      const message = `The attribute "${attribute}" of <${element}> refers to the ID "${id}", which no element has.`;
      this.#report(message + others + advice, { place: () => place });
    }
  }

  #reportMissing(type: ElementType, tag: StartTag): void {
    const present = new Set(tag.names.slice(0, tag.count).map((name) => name.qualified));
    for (const { name } of type.required) {
      if (!present.has(name)) this.#report(`<${type.name}> lacks the required attribute "${name}".`, this.#at);
    }
  }

  #checkValue(element: ElementType, declaration: AttributeDeclaration, value: string): void {
    const { type, use } = declaration;
    const isChanged = use === 'fixed' && value !== declaration.value;
    const expected = isChanged
      ? `its fixed value ${quote(declaration.value ?? '')}`
      : expectedInstead(declaration, value);
    if (expected !== undefined) {
      this.#fault(element, declaration, `is ${quote(value)}, where ${expected} was expected`);
    } else if (type === 'ID') {
      this.#addId(element, declaration, value);
    } else if (type === 'IDREF' || type === 'IDREFS') {
      for (const id of value.split(' ')) if (!this.#ids.has(id)) this.#addReference(element, declaration, id);
    } else if (type === 'ENTITY' || type === 'ENTITIES') {
      for (const name of value.split(' ')) {
        if (this.#dtd.entity(name)?.notation !== undefined) continue;
        this.#fault(element, declaration, `names "${name}", which is not an entity declared with NDATA`);
      }
    }
  }

  #addId(element: ElementType, declaration: AttributeDeclaration, id: string): void {
    const line = this.#ids.get(id);
    if (line !== undefined) {
      this.#fault(element, declaration, `repeats the ID "${id}" of line ${line}`);
    } else {
      this.#ids.set(detach(id), this.#at.line);
      this.#forward.delete(id);
    }
  }

  #addReference(element: ElementType, declaration: AttributeDeclaration, id: string): void {
    const known = this.#forward.get(id);
    if (known) {
      known.count++;
      return;
    }
    const { uri, line, column, sourceLine } = this.#at.place();
    const isKept = sourceLine !== undefined && sourceLine.length <= LONGEST_KEPT_LINE;
    const place = { uri, line, column, sourceLine: isKept ? detach(sourceLine) : undefined };
    this.#forward.set(detach(id), { element: element.name, attribute: declaration.name, place, count: 1 });
  }

  #fault(element: ElementType, { name }: AttributeDeclaration, fault: string): void {
    this.#report(`The attribute "${name}" of <${element.name}> ${fault}.`, this.#at);
  }
}
