import type { Node } from '@active-tags/xml';
import { compileExpression } from './compile/compile.ts';
import type { Value } from './types.ts';

/** What the prefixes and variables of an expression mean. */
export interface EvaluateOptions {
  /** Namespace URIs by prefix. */
  readonly namespaces?: Readonly<Record<string, string>>;
  /** Values by name, as the expression writes it, without the `$`. */
  readonly variables?: Readonly<Record<string, Value>>;
}

/** Evaluates an expression once. To evaluate one many times, use `compileExpression`. */
export function evaluate(source: string, node: Node, options: EvaluateOptions = {}): Value {
  const namespaces = new Map(Object.entries(options.namespaces ?? {}));
  const variables = new Map(Object.entries(options.variables ?? {}));
  const expression = compileExpression<undefined>(source, {
    namespace: (prefix) => namespaces.get(prefix),
    variable({ qualified }) {
      const value = variables.get(qualified);
      return value === undefined ? undefined : () => value;
    },
    knownNames: (kind) => ({ prefix: namespaces.keys(), variable: variables.keys(), function: [] })[kind],
  });
  return expression.value({ node, position: 1, size: 1, host: undefined });
}
