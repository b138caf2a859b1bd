import { type Attribute, NO_ATTRIBUTES } from '../model/events.ts';
import { expandedName, intern, type Name, XML_NAMESPACE, XMLNS_NAMESPACE } from '../model/name.ts';
import { Namespaces } from '../model/namespaces.ts';
import { didYouMean } from '../model/suggest.ts';
import { collapseSpaces } from './characters.ts';
import type { RawName, StartTag } from './names.ts';
import { type Located, malformed } from './position.ts';

/** Namespaces in XML 1.0: the bindings in force, and the names that they give. */
export class Scope {
  namespaces: Namespaces = Namespaces.NONE;
  /** The same bindings as a map, so that a look-up does not grow with their number. */
  readonly #uris = new Map<string, string>().set('xml', XML_NAMESPACE).set('', '');
  /** For each binding of the chain, the URI that it hides. */
  readonly #hidden: (string | undefined)[] = [];
  readonly #at: Located;

  constructor(at: Located) {
    this.#at = at;
  }

  /** Takes in the declarations of a start tag, and gives its other attributes. */
  enter(tag: StartTag): readonly Attribute[] {
    const { names, values, count } = tag;
    let length = count;
    for (let index = 0; index < count; index++) {
      const name = names[index] as RawName;
      if (!name.isDeclaration) continue;
      this.#declare(name, values[index] as string);
      length--;
    }
    if (length === 0) return NO_ATTRIBUTES;

    // Of exactly its size, since a tree keeps it.
    const attributes = new Array<Attribute>(length);
    let prefixed = 0;
    for (let index = 0, next = 0; index < count; index++) {
      const raw = names[index] as RawName;
      const value = values[index] as string;
      if (raw.isDeclaration) continue;
      if (raw.prefix === '') {
        attributes[next++] = { name: raw.plain, value };
      } else {
        attributes[next++] = {
          name: this.nameOf(raw),
          value: raw.qualified === 'xml:id' ? collapseSpaces(value) : value,
        };
        if (raw.prefix !== 'xml') prefixed++;
      }
    }
    if (prefixed > 1) this.#checkDistinct(attributes);
    return attributes;
  }

  /** Goes back to the bindings of an outer element. */
  leave(outer: Namespaces): void {
    while (this.namespaces !== outer) {
      const hidden = this.#hidden.pop();
      if (hidden === undefined) this.#uris.delete(this.namespaces.prefix);
      else this.#uris.set(this.namespaces.prefix, hidden);
      this.namespaces = this.namespaces.outer as Namespaces;
    }
  }

  /** The name of an element, or of an attribute with a prefix. */
  nameOf(raw: RawName): Name {
    return raw.resolvedIn === this.namespaces ? raw.resolved : this.#resolve(raw);
  }

  #resolve(raw: RawName): Name {
    const { local, prefix, qualified } = raw;
    const uri = this.#uris.get(prefix);
    if (uri === undefined) {
      const advice =
        prefix === 'xmlns'
          ? 'It is kept for declaring namespaces.'
          : `Add xmlns:${prefix}="…" to this element or an outer one.${didYouMean(
              prefix,
              this.namespaces
                .entries()
                .map(([bound]) => bound)
                .filter(Boolean),
            )}`;
      throw malformed(`The prefix "${prefix}" of "${qualified}" is not declared. ${advice}`, this.#at);
    }
    if (raw.resolvedIn === undefined || raw.resolved.uri !== uri) raw.resolved = { local, uri, prefix, qualified };
    raw.resolvedIn = this.namespaces;
    return raw.resolved;
  }

  #declare(name: RawName, value: string): void {
    const prefix = name.prefix === '' ? '' : name.local;
    const fault = faultOfBinding(prefix, value);
    if (fault) throw malformed(fault, this.#at);
    const hidden = this.#uris.get(prefix);
    if (hidden === value) return;
    // Records that each declare the same namespace share one scope, so the names in them stay resolved.
    if (name.scope?.outer !== this.namespaces || name.scope.uri !== value) {
      name.scope = this.namespaces.with(prefix, intern(value));
    }
    this.namespaces = name.scope;
    this.#hidden.push(hidden);
    this.#uris.set(prefix, name.scope.uri);
  }

  #checkDistinct(attributes: readonly Attribute[]): void {
    // Mostly they are few and differ in their local names, which compare by address.
    const mayClash = (a: Attribute, index: number) =>
      attributes.some((b, other) => other < index && a.name.local === b.name.local);
    if (attributes.length <= 16 && !attributes.some(mayClash)) return;
    const seen = new Map<string, Name>();
    for (const { name } of attributes) {
      const twin = seen.get(expandedName(name));
      if (twin) {
        const pair = `"${twin.qualified}" and "${name.qualified}"`;
        throw malformed(`The attributes ${pair} are the same, since both prefixes stand for ${name.uri}.`, this.#at);
      }
      seen.set(expandedName(name), name);
    }
  }
}

/** §3. */
function faultOfBinding(prefix: string, uri: string): string | undefined {
  if (prefix === 'xmlns' || uri === XMLNS_NAMESPACE) {
    return `The prefix "xmlns" and the namespace ${XMLNS_NAMESPACE} cannot be declared.`;
  }
  if ((prefix === 'xml') !== (uri === XML_NAMESPACE)) {
    return `The prefix "xml" and the namespace ${XML_NAMESPACE} can only be bound to each other.`;
  }
  if (prefix !== '' && uri === '') return `The prefix "${prefix}" is bound to an empty name. Give it a namespace URI.`;
  return undefined;
}
