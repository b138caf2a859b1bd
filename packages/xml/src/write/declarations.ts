import { Namespaces } from '../model/namespaces.ts';
import { bindingsAdded, extendsNamespaces } from '../tree/bindings.ts';
import { PrefixScope } from './prefix-scope.ts';

export type Declaration = Pick<Namespaces, 'prefix' | 'uri'>;

const NONE: readonly Declaration[] = [];

export function declarationName({ prefix }: Declaration): string {
  return prefix === '' ? 'xmlns' : `xmlns:${prefix}`;
}

/** Works out which namespaces each start tag must declare. */
export class Declarations {
  readonly #scope = new PrefixScope();
  readonly #outer: Namespaces[] = [];
  #current = Namespaces.NONE;

  enter(namespaces: Namespaces): readonly Declaration[] {
    const outer = this.#current;
    const depth = this.#outer.push(outer);
    if (namespaces === outer) return NONE;
    this.#current = namespaces;
    const added: Declaration[] = bindingsAdded(namespaces, outer);
    const lacksDefault = !extendsNamespaces(namespaces, outer) && !added.some(({ prefix }) => prefix === '');
    if (lacksDefault) added.unshift({ prefix: '', uri: '' });
    // XML 1.0 can undeclare no prefix, so those of the parent stay.
    const needed = added.filter(({ prefix, uri }) => this.#scope.lookup(prefix) !== uri && (uri || !prefix));
    for (const { prefix, uri } of needed) this.#scope.bind(prefix, uri, depth);
    return needed;
  }

  leave(): void {
    this.#scope.leave(this.#outer.length);
    this.#current = this.#outer.pop() ?? Namespaces.NONE;
  }
}
