import { ActiveTagsError, type Name, type Resolver, XML_NAMESPACE } from '@active-tags/xml';
import { isOfAnotherCore, type Module } from '../contract/module.ts';
import { STANDARD_NAMESPACES, standardPrefix } from './standard.ts';

/** The parts of a module that sheets name, and what to call each. */
export const KINDS: Readonly<Record<Kind, string>> = {
  tags: 'tag',
  functions: 'function',
  properties: 'property',
  attributes: 'attribute',
};

export type Kind = 'tags' | 'functions' | 'properties' | 'attributes';
export type Definition<K extends Kind> = NonNullable<Module[K]>[string];

/** The names that a set of modules defines. */
export class Registry {
  readonly #modules = new Map<string, Module[]>();
  readonly #prefixes = new Map<string, string>([[XML_NAMESPACE, 'xml']]);

  constructor(modules: readonly Module[]) {
    for (const module of new Set(modules)) {
      if (isOfAnotherCore(module)) throw twoCores(module);
      const earlier = this.#modules.get(module.namespace) ?? [];
      for (const other of earlier) checkDisjoint(other, module);
      this.#modules.set(module.namespace, [...earlier, module]);
      if (!earlier.length) this.#prefixes.set(module.namespace, module.prefix);
    }
  }

  isLoaded(namespace: string): boolean {
    return this.#modules.has(namespace);
  }

  /** Whether names in this namespace are active, even if its package is missing. */
  isActive(namespace: string): boolean {
    if (namespace === '' || namespace === XML_NAMESPACE) return false;
    return this.isLoaded(namespace) || standardPrefix(namespace) !== undefined;
  }

  find<K extends Kind>(kind: K, { uri, local }: Name): Definition<K> | undefined {
    const module = this.#modules.get(uri)?.find((candidate) => Object.hasOwn(candidate[kind] ?? {}, local));
    return module?.[kind]?.[local] as Definition<K> | undefined;
  }

  /** The names defined in a namespace, written with `prefix`. */
  names(kind: Kind, namespace: string, prefix: string): string[] {
    const locals = this.#modules.get(namespace)?.flatMap((module) => Object.keys(module[kind] ?? {})) ?? [];
    return locals.map((local) => (prefix ? `${prefix}:${local}` : local));
  }

  /** The module's own prefix, or else the first that the sheet used. */
  prefixOf(namespace: string, written: string): string {
    if (!this.#prefixes.has(namespace)) this.#prefixes.set(namespace, standardPrefix(namespace) ?? written);
    return this.#prefixes.get(namespace) as string;
  }

  namespaceOf(prefix: string): string | undefined {
    return [...this.#prefixes].find((entry) => entry[1] === prefix)?.[0] ?? STANDARD_NAMESPACES[prefix];
  }
}

function checkDisjoint(first: Module, second: Module): void {
  for (const kind of Object.keys(KINDS) as Kind[]) {
    const twice = Object.keys(second[kind] ?? {}).find((local) => Object.hasOwn(first[kind] ?? {}, local));
    if (twice === undefined) continue;
    const message = `The ${KINDS[kind]} "${twice}" is defined by two modules of the namespace ${first.namespace}.`;
    throw new ActiveTagsError('core:duplicate-name', message);
  }
}

/** Schemes, filters and schema languages belong to no namespace, so their keys must differ among all modules. */
export function checkKeys(module: Module, others: readonly Module[]): void {
  for (const kind of ['schemes', 'filters', 'schemaLanguages'] as const) {
    const isTaken = (key: string): boolean =>
      others.some((other) => other !== module && Object.hasOwn(other[kind] ?? {}, key));
    const twice = Object.keys(module[kind] ?? {}).find(isTaken);
    if (twice) throw new ActiveTagsError('core:duplicate-name', `"${twice}" is among the ${kind} of two modules.`);
  }
}

/** A resolver that also has the schemes of these modules. */
export function withSchemesOf(modules: readonly Module[], resolver: Resolver): Resolver {
  const schemes = modules.flatMap((module) => Object.entries(module.schemes ?? {}));
  return schemes.length > 0 ? resolver.with({ schemes: Object.fromEntries(schemes) }) : resolver;
}

function twoCores({ namespace }: Module): ActiveTagsError {
  const message =
    `The module of ${namespace} uses another copy of @active-tags/core than the engine does. ` +
    'A module must take it as a peer dependency, and not bundle it; "npm ls @active-tags/core" shows the copies.';
  return new ActiveTagsError('core:bad-module', message);
}
