import { ActiveTagsError, didYouMean, type Name, type Node, placeOf } from '@active-tags/xml';
import type { CompileOptions } from '../contract/engine.ts';
import { toError } from '../run/failure.ts';
import { type Definition, KINDS, type Kind, type Registry } from './registry.ts';
import { missingPackage } from './standard.ts';

interface PropertyRead {
  readonly name: Name;
  readonly key: string;
  readonly node: Node;
  readonly offset: number;
}

/** Each hint compares a name with all the others. */
const MOST_HINTS = 50;

/** What is gathered while one sheet compiles. */
export class Compilation {
  readonly registry: Registry;
  readonly options: CompileOptions;
  readonly errors: ActiveTagsError[] = [];
  readonly warnings: ActiveTagsError[] = [];
  /** The namespaces in which a name was not found, and which further modules may complete. */
  readonly incomplete: Set<string> = new Set();
  readonly deferred: (() => void)[] = [];
  readonly reads: PropertyRead[] = [];
  /** Holds `undefined` once a computed name makes any property possible. */
  readonly declared: Set<string | undefined>;
  /** The package that each such error asks for: one message is enough for all its names. */
  readonly #packageOf = new Map<ActiveTagsError, string>();

  constructor(registry: Registry, options: CompileOptions) {
    this.registry = registry;
    this.options = options;
    this.declared = new Set(options.properties);
  }

  report(error: ActiveTagsError, node: Node, offset?: number): void {
    const missing = this.#packageOf.get(error);
    if (missing && this.errors.some((earlier) => this.#packageOf.get(earlier) === missing)) return;
    error.place ??= placeOf(node, offset);
    this.errors.push(error);
  }

  warn(code: string, message: string, node: Node, offset?: number): void {
    this.warnings.push(new ActiveTagsError(code, message, { place: placeOf(node, offset) }));
  }

  /** Runs `work`, and reports what it throws. An error's own offset counts from `start`. */
  attempt<T>(work: () => T, node: Node, start?: number): T | undefined {
    try {
      return work();
    } catch (thrown) {
      const error = toError(thrown);
      // A module's code may trip over a part that is already reported.
      if (error !== thrown && this.errors.length > 0) return undefined;
      this.report(error, node, start === undefined ? undefined : start + (error.offset ?? 0));
      return undefined;
    }
  }

  /** The definition of an active name; throws when there is none. */
  require<K extends Kind>(kind: K, name: Name, offset?: number): Definition<K> {
    const definition = this.registry.find(kind, name);
    if (definition) return definition;
    this.checkInstalled(name, offset);
    const sigil = kind === 'properties' ? '$' : '';
    const known = this.registry.names(kind, name.uri, name.prefix).map((other) => sigil + other);
    const message = `There is no ${KINDS[kind]} "${sigil}${name.qualified}".${didYouMean(sigil + name.qualified, known)}`;
    throw new ActiveTagsError(`core:unknown-${KINDS[kind]}`, message, { offset });
  }

  /** For an active name that is not defined: throws if it belongs to a standard package that is absent. */
  checkInstalled({ uri, local, qualified }: Name, offset?: number): void {
    this.incomplete.add(uri);
    const missing = missingPackage(uri, local, this.registry.isLoaded(uri));
    if (!missing) return;
    const message = `"${qualified}" needs the package ${missing}. Install it; a program must also pass it to createEngine.`;
    const error = new ActiveTagsError('core:missing-module', message, { offset });
    this.#packageOf.set(error, missing);
    throw error;
  }

  finish(): void {
    for (const work of this.deferred) work();
    if (!this.declared.has(undefined)) this.#warnOfUnsetProperties();
    for (const list of [this.errors, this.warnings]) list.sort(byPosition);
  }

  #warnOfUnsetProperties(): void {
    const names = [...this.declared].map((name) => `$${name}`);
    const warned = new Set<string>();
    for (const { name, key, node, offset } of this.reads) {
      if (this.declared.has(key) || warned.has(key)) continue;
      warned.add(key);
      const hint = warned.size <= MOST_HINTS ? didYouMean(`$${key}`, names) : '';
      const message = `Nothing in this sheet sets $${name.qualified}, so it is empty.${hint}`;
      this.warn('core:unset-property', message, node, offset);
    }
  }
}

function byPosition({ place: a }: ActiveTagsError, { place: b }: ActiveTagsError): number {
  return (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0);
}
