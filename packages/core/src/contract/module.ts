import type { ActiveTagsError, Handler, Scheme, TreeNode } from '@active-tags/xml';
import type { ValueType } from '@active-tags/xpath';
import type { Awaitable } from '../flow/suspension.ts';
import type { Context, Param, Step } from '../run/context.ts';
import type { Source } from '../values/source.ts';
import type { Argument, Arguments, Declarations } from './argument.ts';
import type { Tag, TagDefinition } from './tag.ts';

export interface FunctionDeclaration<D extends Declarations = Declarations> {
  readonly summary: string;
  readonly example?: string;
  /** In the order of the call. */
  readonly parameters?: D;
  /** By default `any`: a JavaScript value, converted as properties are. */
  readonly returns?: ValueType;
  /** True when `run` itself reads the position or size of its context. */
  readonly readsPosition?: boolean;
  /** Never waits. `tag` is where the call stands. */
  run(args: Arguments<D>, context: Context, tag: Tag): unknown;
}

/** A declaration with the types of its parameters forgotten, as a module lists it. */
export type FunctionDefinition = FunctionDeclaration;

/** Declares an XPath function. Its `parameters` give `run` its types. */
export function defineFunction<D extends Declarations = Record<never, never>>(
  declaration: FunctionDeclaration<D>,
): FunctionDefinition {
  return declaration as unknown as FunctionDefinition;
}

/** A predefined property, such as `$sys:env`. */
export interface PropertyDefinition {
  readonly summary: string;
  /** Called at each read; `Scope.keep` gives the same object each time. `tag` is where it is read. */
  get(context: Context, tag: Tag): unknown;
}

/** An attribute that may stand on any tag or literal, such as `xcl:if`. */
export interface ForeignAttributeDefinition<T = unknown> {
  readonly type: Argument<T>;
  /** Runs in place of the tag, which is `step`. Gives what `step` gives, or `false` if it was skipped. */
  run(value: T, context: Context, step: Step): Awaitable<unknown>;
}

/** A filter written in JavaScript. */
export interface FilterDefinition {
  readonly summary: string;
  /** Reads `source`, as events or as bytes, and sends a whole document to `handler`. */
  run(source: Source, handler: Handler, params: readonly Param[], context: Context): Awaitable<unknown>;
}

/** For one validation. */
export interface ValidationOptions {
  /** Add defaults and typed values to the tree. */
  readonly augment: boolean;
  /** Called for each fault, which has its position in `input`. `path` leads to its node: `/order/item[2]/@price`. */
  report(error: ActiveTagsError, path: string): void;
}

/** A compiled schema, which serves any number of validations. */
export interface Schema {
  /** Fails only when it cannot tell, as for an input that is malformed. */
  validate(source: Source, options: ValidationOptions, context: Context): Awaitable<unknown>;
}

/** A kind of schema that `asl:parse-schema` can compile. */
export interface SchemaLanguage {
  readonly summary: string;
  /** `root` is the root element of a schema. */
  compile(root: TreeNode, context: Context): Awaitable<Schema>;
}

/** Everything that a package adds to the language. All of it is listed without running anything. */
export interface Module {
  readonly namespace: string;
  /** The usual prefix, used in error codes and in the reference pages. */
  readonly prefix: string;
  readonly summary?: string;
  readonly tags?: Readonly<Record<string, TagDefinition>>;
  readonly functions?: Readonly<Record<string, FunctionDefinition>>;
  readonly properties?: Readonly<Record<string, PropertyDefinition>>;
  readonly attributes?: Readonly<Record<string, ForeignAttributeDefinition>>;
  /** By name, without the colon. */
  readonly schemes?: Readonly<Record<string, Scheme>>;
  /** By the `source` that `xcl:parse-filter` is given. */
  readonly filters?: Readonly<Record<string, FilterDefinition>>;
  /** By the namespace of a schema's root. */
  readonly schemaLanguages?: Readonly<Record<string, SchemaLanguage>>;
  /** What each of its error codes means, by local name. */
  readonly errors?: Readonly<Record<string, string>>;
}

/** The same key in every copy of this package. */
const DEFINED_BY = Symbol.for('@active-tags/core');

/** Declares a module, and marks it so that an engine from another copy of this package refuses it. */
export function defineModule(module: Module): Module {
  return Object.defineProperty({ ...module }, DEFINED_BY, { value: defineModule });
}

/** Errors, jumps and objects are known by their classes, which two copies of this package do not share. */
export function isOfAnotherCore(module: Module): boolean {
  return DEFINED_BY in module && module[DEFINED_BY] !== defineModule;
}

/** Declares an attribute that may stand on any tag or literal. */
export function defineAttribute<T>(definition: ForeignAttributeDefinition<T>): ForeignAttributeDefinition {
  return definition;
}
