import { BINARY_TYPES } from './binary.ts';
import { CALENDAR_TYPES } from './calendar.ts';
import { type Datatype, type Lexical, type Reading, Refusal, type TextSite, type Whitespace } from './datatype.ts';
import { NUMBER_TYPES } from './numbers.ts';
import { STRING_TYPES } from './strings.ts';

export const XML_SCHEMA = 'http://www.w3.org/2001/XMLSchema';
export const BUILT_IN_NAMESPACES: readonly string[] = [XML_SCHEMA, `${XML_SCHEMA}-datatypes`];
export const BUILT_IN_TYPES: Readonly<Record<string, Lexical>> = {
  ...STRING_TYPES,
  ...NUMBER_TYPES,
  ...CALENDAR_TYPES,
  ...BINARY_TYPES,
};

export class BuiltInType implements Datatype {
  readonly label: string;
  readonly whitespace: Whitespace;
  readonly identity: Datatype['identity'];
  readonly isComputed: boolean = false;
  readonly #value: Lexical['value'];
  readonly #start: RegExp;
  readonly #refusal: Refusal;

  constructor(label: string, { hint, pattern, whitespace = 'collapse', identity, value }: Lexical) {
    this.label = label;
    this.whitespace = whitespace;
    this.identity = identity;
    this.#value = value;
    this.#start = new RegExp(pattern, 'y');
    this.#refusal = new Refusal(`${label} (${hint})`);
  }

  parse(text: string, site: TextSite): unknown {
    return this.#findEnd(text, 0) === text.length ? this.#valueOf(text, site) : this.#refusal;
  }

  read(text: string, start: number, site: TextSite): Reading | Refusal {
    const end = this.#findEnd(text, start);
    const value = end === -1 ? this.#refusal : this.#valueOf(text.slice(start, end), site);
    return value instanceof Refusal ? value : { value, end };
  }

  #findEnd(text: string, start: number): number {
    this.#start.lastIndex = start;
    return this.#start.test(text) ? this.#start.lastIndex : -1;
  }

  #valueOf(text: string, site: TextSite): unknown {
    return this.#value ? (this.#value(text, site) ?? this.#refusal) : text;
  }
}
