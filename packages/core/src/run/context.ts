import {
  ActiveTagsError,
  ContentWriter,
  createDocument,
  type Handler,
  type Name,
  type Node,
  type Resolver,
  TreeBuilder,
  type TreeDocument,
} from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import type { Engine, Limits } from '../contract/engine.ts';
import { after, bracket } from '../flow/combinators.ts';
import { type Awaitable, isPending } from '../flow/suspension.ts';
import { heldValues, toValue } from '../values/convert.ts';
import { locationOf } from '../values/location.ts';
import type { Output } from '../values/output.ts';
import { Source } from '../values/source.ts';
import { addContent, startElement, TextWriter } from './content.ts';
import { Scope, type ScopeName } from './scope.ts';
import { Slot } from './slot.ts';

/** Something compiled that can run: a tag, or the content of one. */
export type Step = (context: Context) => Awaitable<unknown>;

/** An argument given to a tag by a child, such as `xcl:param`. */
export interface Param {
  readonly name: Name | undefined;
  readonly value: Value;
}

/** What all the tags of one run have in common. */
export interface Run {
  /** As the sheet sees it: with the sheet's own modules. */
  readonly engine: Engine;
  readonly resolver: Resolver;
  readonly limits: Limits;
  readonly signal: AbortSignal | undefined;
  /** See `RunOptions`. */
  readonly keepLastGood: boolean;
  readonly stdout: Output;
  readonly stderr: Output;
  warn(warning: ActiveTagsError): void;
}

export interface ContextChanges {
  readonly node?: Node;
  readonly position?: number;
  readonly size?: number;
  /** `null` where nothing is to be built. */
  readonly writer?: ContentWriter | null;
  /** The local scope of another context, to run tags as if they stood there. */
  readonly locals?: Scope;
}

/** What the tags of one run share, and modules do not see. */
interface RunState {
  readonly run: Run;
  readonly global: Scope;
  readonly shared: Scope;
  turns: number;
  lastYield: number;
}

interface Binding {
  readonly slot: Slot<unknown>;
  readonly value: unknown;
  readonly outer: Binding | undefined;
}

export const paramsSlot: Slot<(param: Param) => void> = new Slot();
export const errorSlot: Slot<{ readonly error: ActiveTagsError; readonly node: Node }> = new Slot();

const DEFAULT_CALL_DEPTH = 10_000;
const CALLS_PER_STACK = 16;
const TURNS_PER_CLOCK_READ = 8;
const MILLISECONDS_PER_YIELD = 50;

/** Where a tag runs. A tag never changes it, but derives another for its content, so suspended tags stay apart. */
export class Context {
  /** The current object, `.`. */
  readonly node: Node;
  readonly position: number;
  readonly size: number;
  /** A context is also XPath's. */
  readonly host: Context = this;
  /** What is being built, if anything. */
  readonly writer: ContentWriter | undefined;
  readonly #state: RunState;
  #locals: Scope;
  #bindings: Binding | undefined;
  #depth = 0;
  #canWait = true;

  private constructor(state: RunState, node: Node, position: number, size: number, writer: ContentWriter | undefined) {
    this.node = node;
    this.position = position;
    this.size = size;
    this.writer = writer;
    this.#state = state;
    this.#locals = state.global;
  }

  /** @internal */
  static start(run: Run, shared: Scope): Context {
    const state = { run, shared, global: new Scope(shared), turns: 0, lastYield: Date.now() };
    return new Context(state, createDocument(), 1, 1, undefined);
  }

  get run(): Run {
    return this.#state.run;
  }

  /** False inside a function or anything else that XPath calls. */
  get canWait(): boolean {
    return this.#canWait;
  }

  /** Inside a fallback, the error that it handles. */
  get error(): Node | undefined {
    return this.get(errorSlot)?.node;
  }

  with({
    node = this.node,
    position = this.position,
    size = this.size,
    writer = this.writer,
    locals = this.#locals,
  }: ContextChanges): Context {
    const derived = new Context(this.#state, node, position, size, writer ?? undefined);
    derived.#locals = locals;
    derived.#bindings = this.#bindings;
    derived.#depth = this.#depth;
    derived.#canWait = this.#canWait;
    return derived;
  }

  /** A context in which `get(slot)` gives `value`: how a tag speaks to the tags that run inside it. */
  provide<T>(slot: Slot<T>, value: T): Context {
    const derived = this.with({});
    derived.#bindings = { slot, value, outer: this.#bindings };
    return derived;
  }

  get<T>(slot: Slot<T>): T | undefined {
    for (let binding = this.#bindings; binding; binding = binding.outer) {
      if (binding.slot === slot) return binding.value as T;
    }
    return undefined;
  }

  scope(name: ScopeName = 'local'): Scope {
    return name === 'local' ? this.#locals : this.#state[name];
  }

  /** Runs `step` with locals of its own, which hide these or, with `seesLocals`, are looked up before them. */
  call(step: Step, { seesLocals = false }: { seesLocals?: boolean } = {}): Awaitable<unknown> {
    const limit = this.run.limits.maxCallDepth ?? DEFAULT_CALL_DEPTH;
    if (this.#depth >= limit) {
      const message = `Calls are nested ${limit} deep. Is the recursion endless? The limit is the option maxCallDepth.`;
      throw new ActiveTagsError('core:recursion', message);
    }
    const inner = this.with({});
    const locals = new Scope(seesLocals ? this.#locals : this.#state.global);
    inner.#locals = locals;
    inner.#depth++;
    // Deep recursion goes on from a fresh stack.
    const needsStack = this.#canWait && inner.#depth % CALLS_PER_STACK === 0;
    return bracket(
      () => (needsStack ? Promise.resolve(inner).then(step) : step(inner)),
      (failure) => locals.close(failure !== undefined),
    );
  }

  /** Runs `step` to its end at once, for callers that cannot wait. */
  runNow(step: Step): unknown {
    const inner = this.with({});
    inner.#canWait = false;
    const outcome = step(inner);
    if (!isPending(outcome)) return outcome;
    outcome.then(undefined, () => {});
    throw new ActiveTagsError('core:cannot-wait', 'A tag that waits, such as one that reads a file, cannot run here.');
  }

  /** For each turn of a loop: waits for a slow output, lets other runs go on, and notices a cancelled run. */
  breathe(): Awaitable<unknown> {
    const state = this.#state;
    state.run.signal?.throwIfAborted();
    if (!this.#canWait) return undefined;
    const congestion = this.writer?.drain();
    if (congestion || ++state.turns % TURNS_PER_CLOCK_READ !== 0) return congestion;
    if (Date.now() - state.lastYield < MILLISECONDS_PER_YIELD) return undefined;
    state.lastYield = Date.now();
    return new Promise((resolve) => setTimeout(resolve));
  }

  /** Adds any value to what is being built, as an expression in text does. */
  add(value: unknown): void {
    if (this.writer) addContent(this.writer, toValue(value));
  }

  /** Adds an element to what is being built, around what `content` adds. A name given as text is in no namespace. */
  addElement(
    name: string | Name,
    attributes: Readonly<Record<string, unknown>> = {},
    content?: Step,
  ): Awaitable<unknown> {
    const writer = startElement(this.writer, name, attributes);
    return after(content?.(this), () => writer.endElement());
  }

  /** Gives an argument to the tag around that takes params. */
  addParam(param: Param): void {
    const add = this.get(paramsSlot);
    if (!add) throw new ActiveTagsError('core:misplaced-tag', 'No tag around this one takes a param.');
    add(param);
  }

  /** Runs `step`, and sends what it builds to `handler` as a document. */
  send(step: Step, handler: Handler, uri?: string): Awaitable<unknown> {
    return this.#send(step, new ContentWriter(handler, { attributesAfterWhitespace: true }), uri);
  }

  /** Runs `step`, and gives what it builds as a tree. */
  build(step: Step, uri?: string): Awaitable<TreeDocument> {
    const builder = new TreeBuilder();
    return after(this.send(step, builder, uri), () => builder.document);
  }

  /** Runs `step`, and gives the text of what it builds. An attribute adds its value. */
  buildText(step: Step): Awaitable<string> {
    const builder = new TreeBuilder();
    return after(this.#send(step, new TextWriter(builder), undefined), () => builder.document.stringValue);
  }

  #send(step: Step, writer: ContentWriter, uri: string | undefined): Awaitable<unknown> {
    const { handler } = writer;
    handler.startDocument({ uri });
    return after(step(this.with({ writer })), () => {
      writer.flush();
      handler.endDocument();
      return handler.drain();
    });
  }

  /** The URI of a location or a file object. */
  locate(value: unknown, base?: string): string {
    return locationOf(heldValues(toValue(value))[0], this.run.resolver, base);
  }

  /** Any location, file object, stream or node as a source. */
  source(value: unknown, base?: string): Source {
    const { resolver, limits, signal } = this.run;
    return new Source(toValue(value), base, { resolver, limits, signal });
  }
}
