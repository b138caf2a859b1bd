/** XPath 1.0 §2.2. */
export const AXES = [
  'ancestor',
  'ancestor-or-self',
  'attribute',
  'child',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'namespace',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
] as const;

/** The name of an axis, as an expression writes it. */
export type Axis = (typeof AXES)[number];
export type ComparisonOperator = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type ArithmeticOperator = '+' | '-' | '*' | 'div' | 'mod';

interface Located {
  /** The index in the expression's text where this part starts. */
  readonly offset: number;
}

/** In a name test, `prefix` is empty when there is none, and `local` is `*` for any name. */
export type NodeTestSyntax = Located &
  (
    | { readonly type: 'name'; readonly prefix: string; readonly local: string }
    | { readonly type: 'node' | 'text' | 'comment' }
    | { readonly type: 'instruction'; readonly target: string | undefined }
  );

/** Abbreviations are spelled out: `//` is a step of its own, `descendant-or-self::node()`. */
export interface StepSyntax extends Located {
  readonly axis: Axis;
  readonly test: NodeTestSyntax;
  readonly predicates: readonly Syntax[];
  readonly abbreviation?: '.' | '..' | '//';
}

/** An expression as parsed. Names are as written. A chain of operators is one node, to be read from left to right. */
export type Syntax = Located & { readonly inParentheses?: true } & (
    | { readonly type: 'string'; readonly value: string }
    | { readonly type: 'number'; readonly value: number }
    | { readonly type: 'variable'; readonly name: string }
    | { readonly type: 'call'; readonly name: string; readonly operands: readonly Syntax[] }
    | { readonly type: 'or' | 'and' | 'union'; readonly operands: readonly Syntax[] }
    | { readonly type: 'negation'; readonly operands: readonly [Syntax] }
    | {
        readonly type: 'comparison';
        readonly operator: ComparisonOperator;
        readonly operands: readonly [Syntax, Syntax];
      }
    | {
        readonly type: 'arithmetic';
        readonly operators: readonly ArithmeticOperator[];
        readonly operands: readonly Syntax[];
      }
    | { readonly type: 'filter'; readonly primary: Syntax; readonly predicates: readonly Syntax[] }
    | { readonly type: 'path'; readonly start: 'root' | 'context' | Syntax; readonly steps: readonly StepSyntax[] }
  );

export type SyntaxOf<Type extends Syntax['type']> = Syntax & { readonly type: Type };

/** The expressions directly inside `syntax`, predicates included. */
export function partsOf(syntax: Syntax): readonly Syntax[] {
  if (syntax.type === 'filter') return [syntax.primary, ...syntax.predicates];
  if (syntax.type !== 'path') return 'operands' in syntax ? syntax.operands : [];
  const predicates = syntax.steps.flatMap((step) => step.predicates);
  return typeof syntax.start === 'string' ? predicates : [syntax.start, ...predicates];
}
