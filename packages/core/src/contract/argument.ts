import type { Expression } from '@active-tags/xpath';
import type { Context } from '../run/context.ts';
import type { Tag } from './tag.ts';

/** Evaluates an argument in a context. */
export type Reader<T> = (context: Context) => T;

/** What was written for an attribute, or passed to a function. */
export interface Operand {
  readonly expression: Expression<Context>;
  /** The text, when it holds no expression. */
  readonly constant?: string | undefined;
}

/** How an attribute or parameter is read, for `arg.custom`. */
export interface ArgumentType<T> {
  /** For the reference pages: `string`, `source`… */
  readonly name: string;
  readonly choices?: readonly string[];
  /** `plain` text is no template: its braces are its own. `constant` text may hold no expression. */
  readonly syntax?: 'plain' | 'constant';
  /** True when the result needs the run, so that even constant text is read anew each time. */
  readonly needsRun?: boolean;
  /** Errors thrown here, or by the reader on constant text, are compile errors. */
  compile(operand: Operand, tag: Tag): Reader<T>;
}

/** The declaration of an attribute or of a function's parameter. `T` is what `run` receives. */
export class Argument<T> {
  readonly type: ArgumentType<unknown>;
  readonly summary: string;
  readonly isRequired: boolean = true;
  readonly defaultValue: unknown;
  readonly isLazy: boolean = false;
  readonly isRepeated: boolean = false;
  /** Never set: it only carries the type. */
  declare readonly received?: T;

  constructor(type: ArgumentType<T>, summary: string) {
    this.type = type;
    this.summary = summary;
  }

  optional(): Argument<T | undefined> {
    return this.#copy({ isRequired: false });
  }

  default(defaultValue: T): Argument<T> {
    return this.#copy({ isRequired: false, defaultValue });
  }

  /** Gives a function that evaluates the argument, as often as needed and for any current object. */
  lazy(): Argument<Reader<T>> {
    return this.#copy({ isLazy: true });
  }

  /** For a function's last parameter: takes all the remaining arguments, if any. */
  repeated(): Argument<T[]> {
    return this.#copy({ isRequired: false, isRepeated: true });
  }

  /** Must be written without expressions, so that `compile` knows it. */
  constant(): Argument<T> {
    return this.#copy({ type: { ...this.type, syntax: 'constant' } });
  }

  /** Converts or checks the value further, at compile time where the text is constant. Use it before the others. */
  map<U>(convert: (value: T, tag: Tag) => U): Argument<U> {
    const compile = (operand: Operand, tag: Tag): Reader<U> => {
      const read = this.type.compile(operand, tag) as Reader<T>;
      return (context) => convert(read(context), tag);
    };
    return this.#copy({ type: { ...this.type, compile } });
  }

  #copy<U>(changes: Partial<Argument<unknown>>): Argument<U> {
    return Object.assign(new Argument(this.type, this.summary), this, changes) as Argument<U>;
  }
}

export type Declarations = Readonly<Record<string, Argument<unknown>>>;

/** The object that `run` receives for these declarations. */
export type Arguments<D extends Declarations> = { readonly [K in keyof D]: D[K] extends Argument<infer T> ? T : never };
