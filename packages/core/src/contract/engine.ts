import type { ActiveTagsError, Resolver, TreeNode, Limits as XmlLimits } from '@active-tags/xml';
import type { Awaitable } from '../flow/suspension.ts';
import type { Context } from '../run/context.ts';
import type { Output } from '../values/output.ts';
import type { Writable } from '../values/writable.ts';
import type { Module } from './module.ts';
import type { Tag } from './tag.ts';

/** Past one of these, a run fails with an error that names it. */
export interface Limits extends XmlLimits {
  /** How deep logics and macros may call each other: 10,000. */
  readonly maxCallDepth?: number;
}

/** A module that is loaded only when it is needed. */
export interface ModuleProvider {
  /** The package or file; each is loaded once. */
  readonly id: string;
  /** True to wait until a sheet uses a name that the other modules of the namespace lack. */
  readonly isSecondary?: boolean;
  load(engine: Engine): Promise<Module | readonly Module[]>;
}

export interface ConsoleOptions {
  readonly stdout?: Output | Writable;
  readonly stderr?: Output | Writable;
  /** By default, warnings are written to `stderr`. */
  readonly onWarning?: (warning: ActiveTagsError) => void;
}

/** For `createEngine`. The streams and `onWarning` are the defaults of its runs. */
export interface EngineOptions extends ConsoleOptions {
  readonly modules?: readonly Module[];
  /** Asked with a namespace, or with a scheme and its colon (`zip:`). */
  readonly findModules?: (key: string) => Awaitable<readonly ModuleProvider[]>;
  /** The URIs of OASIS XML catalogs. */
  readonly catalogs?: readonly string[];
  readonly limits?: Limits;
}

/** For one `engine.compile`. */
export interface CompileOptions {
  /** The sheet's own location, when it is given as text or as a tree. */
  readonly uri?: string;
  /** Further modules, for this sheet and the files that it compiles, such as filters and schemas. */
  readonly modules?: readonly Module[];
  /** The names of properties that the caller will set, so that reading them is no warning. */
  readonly properties?: readonly string[];
  /** Also warn of what is harmless but probably unmeant, such as stray text. */
  readonly strict?: boolean;
  /** Is given each warning, even if the sheet does not compile. */
  readonly onWarning?: (warning: ActiveTagsError) => void;
  /** By default the engine's. Runs of the sheet use it too. */
  readonly resolver?: Resolver;
}

/** Compiles sheets with a set of modules. Engines share no state. */
export interface Engine {
  readonly resolver: Resolver;
  /** Those given, and those loaded so far. */
  readonly modules: readonly Module[];
  /** Loads every module that `findModules` knows for a namespace or a scheme. */
  load(key: string): Promise<void>;
  /** Compiles a location, a text or a tree. If that fails, the error's `errors` lists every fault. */
  compile(sheet: string | URL | { readonly text: string } | TreeNode, options?: CompileOptions): Promise<Sheet>;
}

/** For one run of a sheet. */
export interface RunOptions extends ConsoleOptions {
  /** Global properties: any JavaScript values. */
  readonly properties?: Readonly<Record<string, unknown>>;
  /** Cancels the run, which then fails with the signal's reason. */
  readonly signal?: AbortSignal;
  /** For files that are being edited: when one no longer compiles, a tag may warn and use its last good version. */
  readonly keepLastGood?: boolean;
  readonly resolver?: Resolver;
}

/** What a run gives when it does not fail. */
export interface RunResult<T = unknown> {
  /** 0, unless the sheet exits with another. */
  readonly status: number;
  /** What an active document built, or what the root tag made. */
  readonly value: T | undefined;
  /** The value of a global property at the end of the run. */
  property(name: string): unknown;
}

/** A compiled sheet. */
export interface Sheet {
  readonly root: Tag;
  /** Whether the root is a literal, so that a run's value is a document. */
  readonly isDocument: boolean;
  readonly warnings: readonly ActiveTagsError[];
  /** Runs may overlap; they share only the shared scope. */
  run(options?: RunOptions): Promise<RunResult>;
  /** A run of something other than the root, such as one of its children. It waits only if `body` does. */
  start<T>(body: (context: Context) => Awaitable<T>, options?: RunOptions): Awaitable<RunResult<T>>;
  /** Ends the shared scope, and releases what it holds. */
  close(): Promise<void>;
}
