import { ActiveTagsError, type Resolver } from '@active-tags/xml';
import { checkKeys, Registry } from './compile/registry.ts';
import type { Engine, EngineOptions, ModuleProvider } from './contract/engine.ts';
import type { Module } from './contract/module.ts';

/** The modules of one engine. */
export class ModuleLoader {
  readonly modules: Module[] = [];
  readonly resolver: Resolver;
  readonly #find: EngineOptions['findModules'];
  readonly #loads = new Map<string, Promise<void>>();

  constructor(resolver: Resolver, { modules = [], findModules }: EngineOptions) {
    this.resolver = resolver;
    this.#find = findModules;
    for (const module of modules) this.#add(module);
  }

  /** The providers of a key that are not among those `loading`: a module written as a sheet names itself. */
  async providers(key: string, loading: readonly string[]): Promise<ModuleProvider[]> {
    return ((await this.#find?.(key)) ?? []).filter(({ id }) => !loading.includes(id));
  }

  load(provider: ModuleProvider, engine: Engine): Promise<void> {
    const { id } = provider;
    const known = this.#loads.get(id);
    if (known) return known;
    const loaded = provider.load(engine).then((modules) => {
      for (const module of [modules].flat()) this.#add(module);
    });
    const named = loaded.catch((cause: unknown) => {
      this.#loads.delete(id);
      if (
        cause instanceof ActiveTagsError &&
        (cause.place || cause.input || cause.errors.length || cause.code === 'core:missing-module')
      )
        throw cause;
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new ActiveTagsError('core:bad-module', `The module ${id} could not be loaded: ${reason}`, { cause });
    });
    this.#loads.set(id, named);
    return named;
  }

  #add(module: Module): void {
    if (typeof module?.namespace !== 'string' || typeof module.prefix !== 'string') {
      throw new ActiveTagsError('core:bad-module', 'A module is an object with a "namespace" and a "prefix".');
    }
    if (this.modules.includes(module)) return;
    // Throws if a name is defined twice.
    new Registry([...this.modules.filter(({ namespace }) => namespace === module.namespace), module]);
    checkKeys(module, this.modules);
    this.modules.push(module);
    for (const [name, scheme] of Object.entries(module.schemes ?? {})) this.resolver.register(name, scheme);
  }
}
