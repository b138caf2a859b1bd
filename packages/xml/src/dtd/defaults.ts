import { collapseSpaces } from '../parse/characters.ts';
import type { NameTable, RawName, StartTag } from '../parse/names.ts';
import type { Located } from '../parse/position.ts';
import type { Loader } from './loader.ts';
import type { ElementType } from './model.ts';

const STANDALONE = 'The document says standalone="yes", but';

/** What the DTD does to each start tag, whether or not it is validated. XML 1.0 §3.3.2 and §3.3.3. */
export class AttributeDefaults {
  readonly #names: NameTable;
  readonly #loader: Loader;
  readonly #at: Located;
  readonly #onDependence: ((message: string) => void) | undefined;

  /** `onDependence` is told when an external declaration changes a tag, which a standalone document forbids. */
  constructor(names: NameTable, loader: Loader, at: Located, onDependence: ((message: string) => void) | undefined) {
    this.#names = names;
    this.#loader = loader;
    this.#at = at;
    this.#onDependence = onDependence;
  }

  apply(type: ElementType, tag: StartTag): void {
    if (type.hasTokens) this.#collapseTokens(type, tag);
    if (type.defaults.length > 0) this.#addDefaults(type, tag);
  }

  #collapseTokens(type: ElementType, { names, values, count }: StartTag): void {
    for (let index = 0; index < count; index++) {
      const declaration = (names[index] as RawName).declarationOn(type);
      if (declaration === undefined || declaration.type === 'CDATA') continue;
      const value = collapseSpaces(values[index] as string);
      if (value === values[index]) continue;
      values[index] = value;
      if (declaration.isExternal) {
        this.#onDependence?.(`${STANDALONE} an external declaration removes spaces from "${declaration.name}".`);
      }
    }
  }

  #addDefaults(type: ElementType, tag: StartTag): void {
    for (const { name, value = '', isExternal } of type.defaults) {
      const raw = this.#names.get(name);
      if (raw.seenIn === tag.number) continue;
      this.#loader.charge(`${name}="" `.length + value.length, this.#at);
      tag.add(raw, value);
      if (isExternal) this.#onDependence?.(`${STANDALONE} <${type.name}> gets "${name}" from an external declaration.`);
    }
  }
}
