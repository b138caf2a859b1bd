import type { ActiveTagsError, Name, Place, TreeNode } from '@active-tags/xml';
import type { StaticContext, Syntax } from '@active-tags/xpath';
import type { Awaitable } from '../flow/suspension.ts';
import type { Context, Param, Step } from '../run/context.ts';
import type { ScopeName } from '../run/scope.ts';
import type { Slot } from '../run/slot.ts';
import type { Arguments, Declarations } from './argument.ts';
import type { Engine } from './engine.ts';
import type { Module } from './module.ts';

/** What a tag does. With `result`, it returns the value of its property. */
export type RunTag<A> = (args: A, context: Context, tag: Tag) => Awaitable<unknown>;

/** What a tag with a `result` receives besides its own attributes. */
export interface ResultArguments {
  readonly name?: string;
  readonly scope?: ScopeName;
}

export interface TagDeclaration<D extends Declarations = Declarations> {
  /** One sentence, for the reference pages. */
  readonly summary: string;
  readonly description?: string;
  readonly example?: string;
  readonly attributes?: D;
  /** Describes undeclared attributes, and so allows them. They arrive as values, under their qualified names. */
  readonly otherAttributes?: string;
  /** Describes the content, and so allows it. */
  readonly content?: string;
  /** Describes the params, and so allows them. Read them with `tag.params`. */
  readonly params?: string;
  /** Describes the property that the tag makes, and adds the attributes `name` and `scope`. */
  readonly result?: string;
  /** By default, a result without `name` becomes the current object. */
  readonly dropsUnnamedResult?: boolean;
  /** The tags of the same namespace that it must stand directly in. */
  readonly parents?: readonly string[];
  /** True when its content may build nodes, so that literals and text belong there. */
  readonly builds?: boolean;
  readonly preservesSpace?: boolean;
  /** True when it may wait for I/O. An `async` run says so by itself. */
  readonly waits?: boolean;
  /** True for a tag that calls `context.addParam`. */
  readonly isParam?: boolean;
  /** Makes it a fallback: no part of its parent's content, but run when the parent fails and this gives true. */
  recovers?(args: Arguments<D>, error: ActiveTagsError): boolean;
  /** For a sheet's root or a child of it: modules that this sheet can use. Called before anything is compiled. */
  provideModules?(element: TreeNode, engine: Engine): Awaitable<readonly Module[]>;
  run?(args: Arguments<D> & ResultArguments, context: Context, tag: Tag): Awaitable<unknown>;
  /** Instead of `run`: called once, after the children are compiled, with the attributes that are constant. */
  compile?(tag: Tag, constants: Partial<Arguments<D>>): RunTag<Arguments<D> & ResultArguments>;
}

/** A declaration with the types of its attributes forgotten, as a module lists it. */
export type TagDefinition = TagDeclaration;

/** Declares a tag. Its `attributes` give `run` its types. */
export function defineTag<D extends Declarations = Record<never, never>>(
  declaration: TagDeclaration<D>,
): TagDefinition {
  return declaration as unknown as TagDefinition;
}

/** An expression in a tag's attributes or directly in its text. */
export interface TagExpression {
  readonly text: string;
  readonly syntax: Syntax;
  /** The attribute that holds it; absent in text. */
  readonly attribute: Name | undefined;
}

/** An element of a sheet, compiled: an active tag or a literal. */
export interface Tag {
  readonly element: TreeNode;
  readonly name: Name;
  /** Absent for a literal. */
  readonly definition: TagDefinition | undefined;
  readonly parent: Tag | undefined;
  readonly root: Tag;
  readonly children: readonly Tag[];
  /** What relative locations resolve against. */
  readonly uri: string | undefined;
  readonly place: Place;
  readonly expressions: readonly TagExpression[];
  /** The whole tag. It gives what `run` gave, or `false` when a guard such as `xcl:if` skipped it. */
  readonly step: Step;
  /** Its text and children, without params and fallbacks. */
  readonly content: Step;
  readonly hasContent: boolean;
  /** Evaluates its params, in order. `onParam` sees each before the next is evaluated. */
  params(context: Context, onParam?: (param: Param) => void): Awaitable<Param[]>;
  /** As `content`, with only the children that are kept. */
  contentWith(keep: (child: Tag) => boolean): Step;

  /** Reports a compile error here, or at an offset in one attribute; compiling goes on, to find the others. */
  report(code: string, message: string, attribute?: string, offset?: number): void;
  warn(code: string, message: string, attribute?: string): void;
  /** Says that a property of this name may be set; without a name, that any may be. */
  declare(property: string | undefined): void;
  /** What names mean here, to compile XPath or patterns from an attribute's text. */
  statics(attribute?: string): StaticContext<Context>;
  /** The one prefix that error codes in this namespace go by. */
  prefixOf(namespace: string, written: string): string;
  /** A module's own data on this tag, by which parents and children cooperate. */
  get<T>(slot: Slot<T>): T | undefined;
  set<T>(slot: Slot<T>, value: T): void;
  /** Says that running this tag runs another, as a call does. */
  calls(callee: Tag): void;
  readonly callees: readonly Tag[];
  /** This tag and all that it may run. Complete only after compiling. */
  reachable(): Iterable<Tag>;
  /** The first of those that may wait. */
  findWaiting(): Tag | undefined;
  /** Defers work until the whole sheet is compiled. */
  afterCompile(work: () => void): void;
}
