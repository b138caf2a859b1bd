import type { AttributeDeclaration, Dtd, ElementType } from '../dtd/model.ts';
import { intern, type Name, NO_NAME, splitQName } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';

/** A name as written in a tag. All that the parser works out about it is kept here, and so worked out once. */
export class RawName {
  readonly qualified: string;
  readonly prefix: string;
  readonly local: string;
  readonly isQName: boolean;
  /** Whether, as an attribute, it declares a namespace. */
  readonly isDeclaration: boolean;
  /** What the DTD says of elements of this name. */
  readonly type: ElementType | undefined;
  /** The name in no namespace, which it has as an attribute without a prefix. */
  readonly plain: Name;

  /** Its meaning where it was last resolved, and the scope there. */
  resolved: Name = NO_NAME;
  resolvedIn: Namespaces | undefined = undefined;
  /** As a namespace declaration, the scope that it last made. */
  scope: Namespaces | undefined = undefined;
  /** Its declaration as an attribute of the element type on which it was last seen. */
  declaration: AttributeDeclaration | undefined = undefined;
  declaredOn: ElementType | undefined = undefined;
  /** The number of the last start tag in which it was an attribute. */
  seenIn = 0;

  constructor(text: string, dtd: Dtd | undefined) {
    const parts = splitQName(text);
    this.qualified = intern(text);
    this.prefix = parts?.[0] ? intern(parts[0]) : '';
    this.local = parts?.[0] ? intern(parts[1]) : this.qualified;
    this.isQName = parts !== undefined;
    this.isDeclaration = text === 'xmlns' || this.prefix === 'xmlns';
    this.type = dtd?.elements.get(text);
    this.plain = { local: this.local, uri: '', prefix: '', qualified: this.local };
  }

  declarationOn(type: ElementType): AttributeDeclaration | undefined {
    if (this.declaredOn !== type) {
      this.declaredOn = type;
      this.declaration = type.attributes.get(this.qualified);
    }
    return this.declaration;
  }
}

const SLOTS = 1024;
const MOST_NAMES = 20_000;

export class NameTable {
  dtd: Dtd | undefined = undefined;
  readonly #byText = new Map<string, RawName>();
  readonly #byHash: (RawName | undefined)[] = new Array(SLOTS).fill(undefined);

  get(text: string): RawName {
    let name = this.#byText.get(text);
    if (name === undefined) {
      name = new RawName(text, this.dtd);
      this.#byText.set(name.qualified, name);
    }
    return name;
  }

  /** As `get`, but a name seen lately is found without making a string of it. `hash` is any hash of its text. */
  find(chunk: string, start: number, end: number, hash: number): RawName {
    const slot = hash & (SLOTS - 1);
    const known = this.#byHash[slot];
    if (known !== undefined && known.qualified.length === end - start && hasAt(chunk, start, known.qualified)) {
      return known;
    }
    const name = this.get(chunk.slice(start, end));
    this.#byHash[slot] = name;
    return name;
  }

  /** Bounds memory on input with ever new names. Only between tags, since within one a name keeps its identity. */
  trim(): void {
    if (this.#byText.size <= MOST_NAMES) return;
    this.#byText.clear();
    this.#byHash.fill(undefined);
  }
}

/** `startsWith`, in a form that the compiler inlines. */
export function hasAt(chunk: string, start: number, text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    if (chunk.charCodeAt(start + index) !== text.charCodeAt(index)) return false;
  }
  return true;
}

/** The start tag being read. One object serves for all, so that a tag costs no garbage. */
export class StartTag {
  /** Counts the tags. */
  number = 0;
  count = 0;
  readonly names: RawName[] = [];
  readonly values: string[] = [];

  add(name: RawName, value: string): void {
    this.names[this.count] = name;
    this.values[this.count++] = value;
  }
}
