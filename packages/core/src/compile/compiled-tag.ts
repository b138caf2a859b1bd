import { ActiveTagsError, type Name, type Node, type Place, placeOf, type TreeNode } from '@active-tags/xml';
import type { StaticContext } from '@active-tags/xpath';
import type { Tag, TagDefinition, TagExpression } from '../contract/tag.ts';
import { after } from '../flow/combinators.ts';
import type { Awaitable } from '../flow/suspension.ts';
import { type Context, type Param, paramsSlot, type Step } from '../run/context.ts';
import type { Slot } from '../run/slot.ts';
import type { Compilation } from './compilation.ts';
import type { Site } from './operands.ts';
import { createStatics } from './statics.ts';
import { block, withOwnFocus } from './steps.ts';

const nothing: Step = () => undefined;

/** What a module sees of a sheet's element. `compileTag` fills it in. */
export class CompiledTag implements Site {
  readonly compilation: Compilation;
  readonly element: TreeNode;
  readonly name: Name;
  readonly definition: TagDefinition | undefined;
  readonly parent: CompiledTag | undefined;
  readonly root: CompiledTag;
  readonly uri: string | undefined;
  readonly children: CompiledTag[] = [];
  readonly expressions: TagExpression[] = [];
  /** Its content in order: children, and the steps of text. */
  readonly parts: (CompiledTag | Step)[] = [];
  step: Step = nothing;
  content: Step = nothing;
  paramBlock: Step | undefined;
  readonly callees: Tag[] = [];
  readonly #data = new Map<Slot<unknown>, unknown>();
  #place: Place | undefined;

  constructor(
    compilation: Compilation,
    element: TreeNode,
    definition: TagDefinition | undefined,
    parent?: CompiledTag,
  ) {
    this.compilation = compilation;
    this.element = element;
    this.name = element.name;
    this.definition = definition;
    this.parent = parent;
    this.root = parent?.root ?? this;
    this.uri = compilation.options.uri;
  }

  get place(): Place {
    this.#place ??= this.element.line ? placeOf(this.element) : { uri: this.uri };
    return this.#place;
  }

  get hasContent(): boolean {
    return this.parts.length > 0;
  }

  params(context: Context, onParam?: (param: Param) => void): Awaitable<Param[]> {
    const params: Param[] = [];
    if (!this.paramBlock) return params;
    const add = (param: Param): void => {
      params.push(param);
      onParam?.(param);
    };
    return after(this.paramBlock(context.with({ writer: null }).provide(paramsSlot, add)), () => params);
  }

  contentWith(keep: (child: Tag) => boolean): Step {
    const parts = this.parts.filter((part) => typeof part === 'function' || keep(part));
    const step = block(parts.map((part) => (typeof part === 'function' ? part : part.step)));
    return parts.some((part) => typeof part !== 'function' && part.#setsFocus()) ? withOwnFocus(step) : step;
  }

  report(code: string, message: string, attribute?: string, offset?: number): void {
    this.compilation.report(new ActiveTagsError(code, message), this.#nodeOf(attribute), offset);
  }

  warn(code: string, message: string, attribute?: string): void {
    this.compilation.warn(code, message, this.#nodeOf(attribute));
  }

  declare(property: string | undefined): void {
    this.compilation.declared.add(property);
  }

  statics(attribute?: string): StaticContext<Context> {
    return createStatics(this.compilation, this, this.#nodeOf(attribute), 0);
  }

  prefixOf(namespace: string, written: string): string {
    return this.compilation.registry.prefixOf(namespace, written);
  }

  get<T>(slot: Slot<T>): T | undefined {
    return this.#data.get(slot) as T | undefined;
  }

  set<T>(slot: Slot<T>, value: T): void {
    this.#data.set(slot, value);
  }

  calls(callee: Tag): void {
    this.callees.push(callee);
  }

  reachable(): Iterable<Tag> {
    const reached = new Set<CompiledTag>([this]);
    for (const tag of reached) for (const next of [...tag.children, ...tag.callees]) reached.add(next as CompiledTag);
    return reached;
  }

  findWaiting(): Tag | undefined {
    return [...this.reachable()].find(
      ({ definition }) => definition?.waits ?? definition?.run?.constructor.name === 'AsyncFunction',
    );
  }

  afterCompile(work: () => void): void {
    this.compilation.deferred.push(() => this.compilation.attempt(work, this.element));
  }

  #setsFocus(): boolean {
    const { definition, element } = this;
    return (
      definition?.result !== undefined && !definition.dropsUnnamedResult && element.attribute('name') === undefined
    );
  }

  #nodeOf(attribute: string | undefined): Node {
    return this.element.attributeNodes().find(({ name }) => name.qualified === attribute) ?? this.element;
  }
}
