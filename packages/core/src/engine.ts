import { ActiveTagsError, parse, parseAsync, placeOf, Resolver, type TreeNode } from '@active-tags/xml';
import { builtins } from './compile/builtins.ts';
import { Compilation } from './compile/compilation.ts';
import { compileTag } from './compile/compile-tag.ts';
import { findNeeds } from './compile/needs.ts';
import { checkKeys, Registry, withSchemesOf } from './compile/registry.ts';
import type { CompileOptions, Engine, EngineOptions, ModuleProvider, Sheet } from './contract/engine.ts';
import type { Module } from './contract/module.ts';
import { ModuleLoader } from './module-loader.ts';
import { locate } from './run/failure.ts';
import { createSheet } from './sheet.ts';

/** An engine whose sheets can reach only what its modules give them. */
export function createEngine(options: EngineOptions = {}): Engine {
  const resolver: Resolver = new Resolver({
    catalogs: options.catalogs,
    findScheme: (name) => engine.load(`${name}:`).then(() => resolver.scheme(name)),
  });
  const engine = new SheetEngine(options, resolver, new ModuleLoader(resolver, options), AT_TOP);
  return engine;
}

type SheetSource = Parameters<Engine['compile']>[0];

/** On whose behalf a view of the engine works. */
interface Errand {
  /** The ids of the providers that are loading. */
  readonly loading: readonly string[];
  /** The URIs of the sheets that wait for their own modules. */
  readonly importing: readonly string[];
  /** The modules that the caller gave to a sheet. They also serve what that sheet compiles, such as a filter file. */
  readonly given: readonly Module[];
  /** Those that its own tags provided, which serve it alone. */
  readonly provided: readonly Module[];
}

const AT_TOP: Errand = { loading: [], importing: [], given: [], provided: [] };

class SheetEngine implements Engine {
  readonly resolver: Resolver;
  readonly #options: EngineOptions;
  readonly #loader: ModuleLoader;
  readonly #errand: Errand;

  constructor(options: EngineOptions, resolver: Resolver, loader: ModuleLoader, errand: Errand) {
    this.resolver = resolver;
    this.#options = options;
    this.#loader = loader;
    this.#errand = errand;
  }

  get modules(): readonly Module[] {
    const { given, provided } = this.#errand;
    return [...new Set([...builtins, ...this.#loader.modules, ...given, ...provided])];
  }

  async load(key: string): Promise<void> {
    for (const provider of await this.#loader.providers(key, this.#errand.loading)) await this.#load(provider);
  }

  async compile(source: SheetSource, options: CompileOptions = {}): Promise<Sheet> {
    const { modules = [], resolver = this.resolver } = options;
    const given = [...this.#errand.given, ...modules];
    return this.#view({ given, provided: [] }, withSchemesOf(given, resolver)).#compile(source, options);
  }

  async #compile(source: SheetSource, given: CompileOptions): Promise<Sheet> {
    const node = await this.#read(source, given.uri);
    const element = node.kind === 'element' ? node : [...node.children()].find(({ kind }) => kind === 'element');
    if (!element) throw new ActiveTagsError('core:argument', 'A sheet needs a root element.');
    const options = { ...given, uri: node.root.uri ?? given.uri };
    const secondary = await this.#loadNeeds(element);
    const provided = await this.#providedModules(element, options.uri);
    const view = this.#view({ provided }, withSchemesOf(provided, this.resolver));
    for (;;) {
      const compilation = new Compilation(new Registry(view.modules), options);
      const root = compileTag(compilation, element);
      compilation.finish();
      const { errors, warnings, incomplete } = compilation;
      const next = errors.length > 0 ? secondary.findIndex(([namespace]) => incomplete.has(namespace)) : -1;
      if (next !== -1) {
        for (const [, provider] of secondary.splice(next, 1)) await this.#load(provider);
        continue;
      }
      const own = [...this.#errand.given, ...provided];
      for (const module of own) checkKeys(module, view.modules);
      for (const warning of warnings) options.onWarning?.(warning);
      if (errors.length > 0) throw compileFailure(errors);
      return createSheet(root, warnings, view, { ...this.#options, modules: own });
    }
  }

  async #read(source: SheetSource, uri: string | undefined): Promise<TreeNode> {
    const { resolver } = this;
    const options = { resolver, limits: this.#options.limits, keepSource: true };
    if (typeof source === 'string' || source instanceof URL) {
      return parseAsync(await resolver.open(resolver.locate(String(source), uri)), options);
    }
    return 'kind' in source ? source : parse(source.text, { ...options, uri });
  }

  /** Loads what the sheet needs for sure, and gives the providers that can wait. */
  async #loadNeeds(element: TreeNode): Promise<[string, ModuleProvider][]> {
    const secondary: [string, ModuleProvider][] = [];
    for (const key of findNeeds(element)) {
      for (const provider of await this.#loader.providers(key, this.#errand.loading)) {
        if (provider.isSecondary) secondary.push([key, provider]);
        else await this.#load(provider);
      }
    }
    return secondary;
  }

  async #providedModules(root: TreeNode, uri: string | undefined): Promise<Module[]> {
    const { importing } = this.#errand;
    if (uri !== undefined && importing.includes(uri))
      throw importCycle([...importing.slice(importing.indexOf(uri)), uri]);
    const view = this.#view({ importing: uri === undefined ? importing : [...importing, uri] });
    const modules: Module[] = [];
    const registry = new Registry(this.modules);
    for (const element of [root, ...root.children()]) {
      const definition = element.kind === 'element' ? registry.find('tags', element.name) : undefined;
      try {
        if (definition?.provideModules) modules.push(...(await definition.provideModules(element, view)));
      } catch (error) {
        throw locate(error, `<${element.name.qualified}>`, placeOf(element));
      }
    }
    return modules;
  }

  #load(provider: ModuleProvider): Promise<void> {
    return this.#loader.load(
      provider,
      this.#view({ ...AT_TOP, loading: [...this.#errand.loading, provider.id] }, this.#loader.resolver),
    );
  }

  #view(errand: Partial<Errand>, resolver = this.resolver): SheetEngine {
    return new SheetEngine(this.#options, resolver, this.#loader, { ...this.#errand, ...errand });
  }
}

function compileFailure(errors: readonly ActiveTagsError[]): ActiveTagsError {
  const [{ message, place }] = errors as [ActiveTagsError];
  const others = errors.length > 1 ? ` (The sheet has ${errors.length} errors.)` : '';
  return new ActiveTagsError('core:does-not-compile', message + others, { place, errors });
}

function importCycle(uris: readonly string[]): ActiveTagsError {
  const names = uris.map((uri) => uri.slice(uri.lastIndexOf('/') + 1));
  return new ActiveTagsError('core:import-cycle', `These modules import each other in a circle: ${names.join(', ')}.`);
}
