import { XML_NAMESPACE } from './name.ts';

/**
 * The namespaces in scope at an element: an immutable chain of bindings, innermost first.
 * An element that declares nothing shares its parent's, so `===` tells that nothing changed.
 */
export class Namespaces {
  /** Binds only `xml`. Every chain ends here. */
  static readonly NONE: Namespaces = new Namespaces('xml', XML_NAMESPACE, undefined);

  readonly prefix: string;
  readonly uri: string;
  readonly outer: Namespaces | undefined;

  private constructor(prefix: string, uri: string, outer: Namespaces | undefined) {
    this.prefix = prefix;
    this.uri = uri;
    this.outer = outer;
  }

  /** Adds a binding. The empty prefix is the default namespace, which the empty URI undeclares. */
  with(prefix: string, uri: string): Namespaces {
    return new Namespaces(prefix, uri, this);
  }

  /** The URI bound to `prefix`. With no default namespace, the empty prefix gives the empty string. */
  lookup(prefix: string): string | undefined {
    for (let binding: Namespaces | undefined = this; binding; binding = binding.outer) {
      if (binding.prefix === prefix) return binding.uri;
    }
    return prefix === '' ? '' : undefined;
  }

  /** The bindings in force, outermost first, without `xml` and without an undeclared default. */
  entries(): [prefix: string, uri: string][] {
    const bindings = new Map<string, string>();
    for (let binding: Namespaces = this; binding.outer; binding = binding.outer) {
      if (!bindings.has(binding.prefix)) bindings.set(binding.prefix, binding.uri);
    }
    return [...bindings].filter(([prefix, uri]) => uri !== '' && prefix !== 'xml').reverse();
  }
}
