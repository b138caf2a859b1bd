import {
  ActiveTagsError,
  type Handler,
  type Node,
  type Place,
  placeOf,
  type Resolver,
  type Sink,
} from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import type { Program } from '../compile/program.ts';
import type { TransformOptions } from '../options.ts';
import { errorAt, type Origin } from '../syntax/origin.ts';
import { execute } from './execute.ts';
import { Frame, NONE } from './frame.ts';
import { type Output, ResultWriter } from './output.ts';
import { STOP } from './step.ts';

const MOST_WARNINGS_PER_ELEMENT = 10;

/** All the state of one run. A compiled stylesheet holds none, so runs never meet. */
export class Transformation {
  readonly program: Program;
  readonly options: TransformOptions;
  readonly resolver: Resolver;
  readonly maxCallDepth: number;
  readonly maxTailCalls: number;
  readonly source: Node;
  readonly globals: (Value | undefined)[];
  /** Files that are being written, and are given up if the run fails. */
  readonly openDocuments: { readonly uri: string; readonly sink: Sink }[] = [];
  frame: Frame;
  output: Output;
  /** The error that ends the run, once it has its places. */
  failure: unknown;
  readonly #handler: Handler;
  readonly #outerOutputs: Output[] = [];
  readonly #states = new Map<unknown, unknown>();
  readonly #warned = new Map<Node, readonly string[]>();

  constructor(program: Program, source: Node, handler: Handler, options: TransformOptions) {
    this.program = program;
    this.options = options;
    this.resolver = options.resolver ?? program.resolver;
    this.maxCallDepth = options.maxCallDepth ?? 100_000;
    this.maxTailCalls = options.maxTailCalls ?? 2_000_000;
    this.source = source;
    this.globals = new Array(program.globals.size);
    this.output = new ResultWriter(handler);
    this.#handler = handler;
    this.frame = new Frame(this, { origin: program.origin, parameters: NONE, visit: () => STOP }, source);
  }

  run(): void {
    const { program } = this;
    try {
      this.#handler.startDocument({ uri: this.options.outputUri });
      const call = program.mode('').call(program.origin, NONE);
      execute(this, this.frame.enter(call, STOP).visit([this.source]));
      this.#handler.endDocument();
    } catch (error) {
      for (const { sink } of this.openDocuments) sink.abort();
      throw error;
    } finally {
      this.#reportStaticWarnings();
    }
  }

  /** Templates are compiled as they are met, so their warnings are known only at the end. Each is reported once. */
  #reportStaticWarnings(): void {
    const { onWarning = printWarning } = this.options;
    const told = new Set(this.failure instanceof ActiveTagsError ? [summaryOf(this.failure)] : []);
    for (const warning of this.program.warnings.splice(0)) {
      if (!told.has(summaryOf(warning))) onWarning(warning);
      told.add(summaryOf(warning));
    }
  }

  redirect(output: Output): void {
    this.#outerOutputs.push(this.output);
    this.output = output;
  }

  /** Undoes the last `redirect`, and returns the output that it was given. */
  restore<T extends Output>(): T {
    const { output } = this;
    this.output = this.#outerOutputs.pop() as Output;
    return output as T;
  }

  /** What a feature keeps for the length of the run, such as an index. `create` is also its key. */
  state<T>(create: (transformation: Transformation) => T): T {
    let state = this.#states.get(create) as T | undefined;
    if (state === undefined) {
      state = create(this);
      this.#states.set(create, state);
    }
    return state;
  }

  /** Tells of an error from which the run recovers, unless that element has already said so. */
  warn(origin: Origin, code: string, message: string, input?: Place): void {
    const earlier = this.#warned.get(origin.element) ?? [];
    if (earlier.includes(message) || earlier.length === MOST_WARNINGS_PER_ELEMENT) return;
    this.#warned.set(origin.element, [...earlier, message]);
    const warning = errorAt(origin, code, message);
    const place = input ?? placeOf(this.frame.node);
    if (place.line) warning.input = place;
    (this.options.onWarning ?? printWarning)(warning);
  }
}

function summaryOf({ message, place }: ActiveTagsError): string {
  return `${[place?.uri ?? 'stylesheet', place?.line, place?.column].filter(Boolean).join(':')}: ${message}`;
}

function printWarning(warning: ActiveTagsError): void {
  console.warn(summaryOf(warning));
}
