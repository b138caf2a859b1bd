import { ActiveTagsError, type Awaitable, after, type Context, guard, type Step } from '@active-tags/core';
import type { Part } from '../model/rules.ts';
import { enter } from '../model/stage.ts';
import { quote } from '../model/wording.ts';
import { type Datatype, type Reading, Refusal, type TextSite, type Whitespace } from './datatype.ts';
import { Refused, TypeRun } from './type-run.ts';

/** Types that name each other in constant text are refused when they compile. This stops computed names. */
const MAX_TYPE_DEPTH = 50;

/** What an `asl:type` defines. */
export class UserType implements Datatype {
  readonly label: string;
  base: Datatype | undefined;
  /** Its rules, when it computes nothing. */
  parts: readonly Part[] | undefined;
  readonly #program: Step;

  constructor(name: string, program: Step) {
    this.label = `the type "${name}"`;
    this.#program = program;
  }

  get whitespace(): Whitespace {
    return this.base?.whitespace ?? 'trim';
  }

  get identity(): Datatype['identity'] {
    return this.base?.identity;
  }

  get isComputed(): boolean {
    return this.parts === undefined;
  }

  parse(text: string, site: TextSite): Awaitable<unknown> {
    return after(this.#read(text, 0, site, true), (reading) => (reading instanceof Refusal ? reading : reading.value));
  }

  read(text: string, start: number, site: TextSite): Awaitable<Reading | Refusal> {
    return this.#read(text, start, site, false);
  }

  #read(text: string, start: number, outer: TextSite, isWhole: boolean): Awaitable<Reading | Refusal> {
    const { namespaces, node, context, typeDepth = 0 } = outer;
    if (typeDepth >= MAX_TYPE_DEPTH) {
      throw new ActiveTagsError(
        'asl:schema',
        `Types are nested ${MAX_TYPE_DEPTH} deep in ${this.label}. Is it circular?`,
      );
    }
    const site = { namespaces, node, context, typeDepth: typeDepth + 1 };
    return after(this.base?.read(text, start, site), (base) => {
      if (base instanceof Refusal) {
        const found = quote(text.slice(start));
        return new Refusal(this.label, base.reason ?? `The start of ${found} must be ${base.expected}.`);
      }
      const run = new TypeRun(text, start, base, site, isWhole);
      return guard(
        () => after(this.#run(run, site), () => run.finish()),
        (thrown) => {
          if (thrown instanceof Refused) return new Refusal(this.label, thrown.reason);
          throw thrown;
        },
      );
    });
  }

  #run(run: TypeRun, { node, context }: TextSite): Awaitable<unknown> {
    if (this.parts) return run.followAll(this.parts);
    return enter((context as Context).with({ node }), run).call(this.#program);
  }
}
