import type { ActiveTagsError, Engine, Module, ModuleProvider } from '@active-tags/core';
import { asCompileFailure, usageError } from '../arguments.ts';
import { fs, path, url } from '../system.ts';
import { showUri } from '../terminal.ts';
import {
  findModulePackages,
  findOwnPackage,
  findPackage,
  findProject,
  holdsPackage,
  type Package,
  readPackage,
  tryPackage,
} from './manifests.ts';

type Listing = readonly [key: string, provider: ModuleProvider];

export interface FinderOptions {
  readonly firstParty: readonly Listing[];
  /** The values of `--module`. */
  readonly given: readonly string[];
  readonly warn: (warning: ActiveTagsError) => void;
}

const ALWAYS_LOADED = '@active-tags/io';
const packageOf = ({ id }: ModuleProvider): string => id.split('/', 2).join('/');

/** Knows where the modules of one engine come from: the command line's own, `--module`, and a project's. */
export class ModuleFinder {
  /** The package or file of each module that was loaded. */
  readonly origins: Map<Module, string> = new Map();
  readonly #options: FinderOptions;
  /** By real path, so that a file reached in two ways is loaded once. */
  readonly #files = new Map<string, ModuleProvider>();
  readonly #given: Listing[] = [];
  #project: string | undefined;
  #installed: readonly Listing[] | undefined;

  constructor(options: FinderOptions) {
    this.#options = options;
  }

  /** Looks in the project around `directory`, and no longer in any other. */
  searchFrom(directory: string): void {
    const project = findProject(directory);
    if (project !== this.#project) this.#installed = undefined;
    this.#project = project;
  }

  find(key: string): ModuleProvider[] {
    return this.#listings().flatMap((listing) => (listing[0] === key ? [listing[1]] : []));
  }

  /** The keys of all that can be loaded. */
  keys(): Set<string> {
    const absent = this.#options.firstParty.filter(([, provider]) => !findOwnPackage(packageOf(provider)));
    const isAbsent = ({ id }: ModuleProvider): boolean => absent.some((listing) => listing[1].id === id);
    return new Set(this.#listings().flatMap(([key, provider]) => (isAbsent(provider) ? [] : [key])));
  }

  /** Loads what `--module` names. All are listed first, so that one written in XML may use any other. */
  async loadGiven(engine: Engine): Promise<void> {
    const { given } = this.#options;
    if (given.length === 0) return;
    const { peekTarget } = await import('./load.ts');
    const wanted = given.flatMap((name) => this.#listGiven(name, peekTarget));
    // A script's namespace is not known until it has run: it is listed under its id, and comes first.
    const scripts = wanted.filter(([key, { id }]) => key === id);
    try {
      for (const [key] of [...scripts, ...wanted]) await engine.load(key);
    } catch (error) {
      throw asCompileFailure(error);
    }
  }

  #listGiven(name: string, peekTarget: (file: string) => string | undefined): Listing[] {
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    if (stats?.isFile()) {
      const provider = this.#providerOf(path.resolve(name));
      const listing: Listing = [peekTarget(name) ?? provider.id, provider];
      this.#given.push(listing);
      return [listing];
    }
    const isPath = /^\.\.?([\\/]|$)/.test(name) || path.isAbsolute(name);
    const installed = (): string | undefined => findPackage(name, '.') ?? findOwnPackage(name);
    const directory = holdsPackage(name) ? fs.realpathSync.native(name) : isPath ? undefined : installed();
    if (!directory) {
      const reason = stats
        ? 'is a folder without a package.json'
        : `is no file${isPath ? '' : ', and no installed package'}`;
      throw usageError(`The module ${name} ${reason}.`);
    }
    const root = readPackage(directory);
    if (root.announced.length === 0) {
      throw usageError(`The package ${name} announces no module: its package.json has no "activeTags".`);
    }
    this.#given.push(...this.#listPackages({ ...root, devDependencies: [] }));
    return this.#listPackage(root);
  }

  #listings(): Listing[] {
    if (!this.#installed) {
      const project = this.#project;
      const root = project === undefined ? undefined : tryPackage(fs.realpathSync.native(project), this.#options.warn);
      this.#installed = root ? this.#listPackages(root) : [];
    }
    const others = [...this.#given, ...this.#installed];
    // The project may have an optional package that the command line lacks.
    const isReplaced = (provider: ModuleProvider): boolean =>
      others.some(([, { id }]) => id.startsWith(`${packageOf(provider)} (`));
    const firstParty = this.#options.firstParty.filter(([, provider]) => !isReplaced(provider));
    return [
      ...firstParty.map(([key, provider]): Listing => [key, this.#noting(provider, packageOf(provider))]),
      ...others,
    ];
  }

  #listPackages(root: Package): Listing[] {
    return findModulePackages(root, this.#options.warn).flatMap((found) => this.#listPackage(found));
  }

  #listPackage({ name, announced }: Package): Listing[] {
    const isListed =
      name === ALWAYS_LOADED || this.#options.firstParty.some(([, provider]) => packageOf(provider) === name);
    if (isListed && findOwnPackage(name)) return [];
    return announced.map(([key, file]) => [key, this.#providerOf(file, name)]);
  }

  #providerOf(written: string, packageName?: string): ModuleProvider {
    const file = fs.existsSync(written) ? fs.realpathSync.native(written) : written;
    const shown = showUri(url.pathToFileURL(file).href);
    const id = packageName ? `${packageName} (${shown})` : shown;
    const load = async (engine: Engine) => (await import('./load.ts')).loadFile(file, engine);
    const provider = this.#files.get(file) ?? this.#noting({ id, load }, packageName ?? shown);
    this.#files.set(file, provider);
    return provider;
  }

  #noting(provider: ModuleProvider, origin: string): ModuleProvider {
    const load = async (engine: Engine): Promise<Module[]> => {
      const modules = [await provider.load(engine)].flat();
      for (const module of modules) this.origins.set(module, origin);
      return modules;
    };
    return { ...provider, load };
  }
}
