import { XML_NAMESPACE } from '../model/name.ts';

interface Undo {
  readonly depth: number;
  readonly prefix: string;
  readonly uri: string | undefined;
  readonly earlier: Undo | undefined;
}

/** The prefixes bound at the current point of a result. Unlike a chain, it answers at once however many there are. */
export class PrefixScope {
  #defaultUri = '';
  /** Made when first needed, since most results have no prefixes and many are tiny. */
  #bindings: Map<string, string> | undefined = undefined;
  #undo: Undo | undefined = undefined;

  /** Without the default namespace. */
  get bindings(): Map<string, string> {
    this.#bindings ??= new Map([['xml', XML_NAMESPACE]]);
    return this.#bindings;
  }

  lookup(prefix: string): string | undefined {
    return prefix === '' ? this.#defaultUri : this.bindings.get(prefix);
  }

  /** Binds a prefix until the element at `depth` ends. */
  bind(prefix: string, uri: string, depth: number): void {
    this.#undo = { depth, prefix, uri: this.lookup(prefix), earlier: this.#undo };
    this.#set(prefix, uri);
  }

  leave(depth: number): void {
    for (; this.#undo !== undefined && this.#undo.depth >= depth; this.#undo = this.#undo.earlier) {
      this.#set(this.#undo.prefix, this.#undo.uri);
    }
  }

  #set(prefix: string, uri: string | undefined): void {
    if (uri === undefined) this.bindings.delete(prefix);
    else if (prefix === '') this.#defaultUri = uri;
    else this.bindings.set(prefix, uri);
  }
}
