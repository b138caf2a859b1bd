import type { Node } from '@active-tags/xml';
import { rootOf } from '../select/navigate.ts';
import type { Context, Evaluate } from '../types.ts';
import {
  nodesOperand,
  type Operand,
  type Selection,
  selectionFrom,
  selectionOf,
  textsOf,
  USES_NODE,
  USES_POSITION,
  USES_ROOT,
  USES_SIZE,
} from './operand.ts';

export function isInvariant<Host>({ uses }: Operand<Host>): boolean {
  return (uses & (USES_NODE | USES_POSITION | USES_SIZE)) === 0;
}

interface Remembered {
  readonly root: Node | undefined;
  readonly result: unknown;
}

/**
 * The parts of a path's predicates that are the same for every node, such as `//b/@id` in `//a[@ref = //b/@id]`.
 * Each is evaluated once in an evaluation of the path, which makes such joins linear. Nothing outlives that
 * evaluation, so trees and variables may change between two.
 */
export class Invariants<Host> {
  private count = 0;
  private results: (Remembered | undefined)[] | undefined = undefined;

  remember<Result>(evaluate: Evaluate<Host, Result>, uses: number): Evaluate<Host, Result> {
    const slot = this.count++;
    return (context) => {
      const { results } = this;
      if (results === undefined) return evaluate(context);
      const root = uses & USES_ROOT ? rootOf(context.node) : undefined;
      let remembered = results[slot];
      if (remembered === undefined || remembered.root !== root) {
        remembered = { root, result: evaluate(context) };
        results[slot] = remembered;
      }
      return remembered.result as Result;
    };
  }

  /** Each conversion is remembered apart, so that a test for existence still stops early. */
  hoist({ type, uses, value, string, number, boolean, nodes }: Operand<Host>): Operand<Host> {
    return {
      type,
      uses,
      value: this.remember(value, uses),
      string: this.remember(string, uses),
      number: this.remember(number, uses),
      boolean: this.remember(boolean, uses),
      nodes: this.remember(nodes, uses),
    };
  }

  /** The path, with the results kept for the length of each evaluation. */
  around(path: Operand<Host>): Operand<Host> {
    if (this.count === 0) return path;
    const { holders, read } = textsOf(path);
    return nodesOperand(this.scoped(selectionOf(path)), path.uses, { holders: this.scoped(holders), read });
  }

  private scoped({ take, some, isInDocumentOrder }: Selection<Host>): Selection<Host> {
    return selectionFrom(
      (context, count) => this.during(take, context, count),
      (context, test) => this.during(some, context, test),
      isInDocumentOrder,
    );
  }

  private during<Argument, Result>(
    run: (context: Context<Host>, argument: Argument) => Result,
    context: Context<Host>,
    argument: Argument,
  ): Result {
    // A function called from a predicate may evaluate this same path.
    const outer = this.results;
    this.results = [];
    try {
      return run(context, argument);
    } finally {
      this.results = outer;
    }
  }
}
