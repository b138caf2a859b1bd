import { ActiveTagsError, type Node, type NodeKind } from '@active-tags/xml';
import { compile, compileStep } from '../compile/compile.ts';
import { contextOf } from '../select/predicate.ts';
import type { Step } from '../select/step.ts';
import { parseExpression } from '../syntax/parse.ts';
import type { StepSyntax, Syntax } from '../syntax/syntax.ts';
import type { NodeSet, StaticContext } from '../types.ts';
import { type Matcher, outerStepMatcher, stepMatcher } from './step-matcher.ts';

/** One alternative of an XSLT 1.0 pattern (§5.2). */
export interface Pattern<Host> {
  /** XSLT 1.0 §5.5. */
  readonly defaultPriority: number;
  /** A path, or a call of `id()` or `key()`. */
  readonly syntax: Syntax;
  /** The kind of all nodes that match, if they have one. */
  readonly kind: NodeKind | undefined;
  /** The local name of all nodes that match, if they have one. */
  readonly local: string | undefined;
  readonly matches: (node: Node, host: Host) => boolean;
}

function fail(message: string, offset: number): never {
  throw new ActiveTagsError('xpath:syntax', message, { offset });
}

function checkStart(syntax: Syntax): void {
  if (syntax.inParentheses)
    fail('A pattern cannot have parentheses outside its predicates. Write (a | b)/c as a/c | b/c.', syntax.offset);
  if (syntax.type === 'path') return;
  if (syntax.type !== 'call' || (syntax.name !== 'id' && syntax.name !== 'key')) {
    fail(
      'A pattern is a path, which may start with id() or key(). Put other conditions in a predicate, as in *[…].',
      syntax.offset,
    );
  }
  const computed = syntax.operands.find((operand) => operand.type !== 'string' && operand.type !== 'variable');
  if (computed) fail(`At the start of a pattern, ${syntax.name}() takes only strings in quotes.`, computed.offset);
}

function checkStep({ axis, abbreviation, offset }: StepSyntax): void {
  if (axis === 'child' || axis === 'attribute' || abbreviation === '//') return;
  const found = abbreviation ? `"${abbreviation}"` : `the ${axis} axis`;
  fail(`A pattern has only child and attribute steps and "//", but this is ${found}. Put it in a predicate.`, offset);
}

/** Steps joined by `/`, innermost first. */
type Segment<Host> = Matcher<Host>[];

/** Matches a segment upwards from `start`, and gives the node where its outermost step matched. */
function matchSegment<Host>(segment: Segment<Host>, start: Node, host: Host): Node | undefined {
  let top: Node | undefined;
  let node: Node | undefined = start;
  for (const matches of segment) {
    if (top !== undefined) node = top.parent;
    if (node === undefined || !matches(node, host)) return undefined;
    top = node;
  }
  return top;
}

/** Each `//` takes the nearest ancestor that fits. That leaves the most room for the rest, so nothing is retried. */
function pathMatcher<Host>([first, ...outer]: [Segment<Host>, ...Segment<Host>[]]): Matcher<Host> {
  if (outer.length === 0 && first.length === 1) return first[0] as Matcher<Host>;
  return (node, host) => {
    let top = matchSegment(first, node, host);
    for (const segment of outer) {
      if (top === undefined) return false;
      let ancestor = top.parent;
      for (top = undefined; top === undefined && ancestor !== undefined; ancestor = ancestor.parent) {
        top = matchSegment(segment, ancestor, host);
      }
    }
    return top !== undefined;
  };
}

function startMatcher<Host>(start: 'root' | Syntax, statics: StaticContext<Host>): Matcher<Host> {
  if (start === 'root') return (node) => node.kind === 'document';
  const { nodes } = compile(start, { statics });
  const indexes = new WeakMap<NodeSet, Set<Node>>();
  return (node, host) => {
    const selected = nodes(contextOf(node, host));
    if (selected.length < 16) return selected.includes(node);
    const index = indexes.get(selected) ?? new Set(selected);
    indexes.set(selected, index);
    return index.has(node);
  };
}

function defaultPriority<Host>({ test, predicates }: Step<Host>): number {
  if (predicates.length > 0) return 0.5;
  if (test.local !== undefined) return 0;
  return test.uri === undefined ? -0.5 : -0.25;
}

function compileAlternative<Host>(syntax: Syntax, statics: StaticContext<Host>): Pattern<Host> {
  checkStart(syntax);
  const { start, steps } = syntax.type === 'path' ? syntax : { start: syntax, steps: [] };
  if (typeof start !== 'string') checkStart(start);
  let segment: Segment<Host> = start === 'context' ? [] : [startMatcher(start, statics)];
  const segments: [Segment<Host>, ...Segment<Host>[]] = [segment];
  let last: Step<Host> | undefined;
  for (const step of steps) {
    checkStep(step);
    if (step.abbreviation === '//') {
      segment = [];
      segments.unshift(segment);
    } else {
      last = compileStep(step, { statics });
      segment.unshift(step === steps.at(-1) ? stepMatcher(last) : outerStepMatcher(last));
    }
  }
  let kind = last?.axis === 'attribute' ? 'attribute' : last?.test.kind;
  if (!last && start === 'root') kind = 'document';
  return {
    defaultPriority: last && start === 'context' && steps.length === 1 ? defaultPriority(last) : 0.5,
    syntax,
    kind,
    local: last?.test.local,
    matches: pathMatcher(segments),
  };
}

/** Compiles a pattern, to one `Pattern` for each alternative of `|`. Throws as `compileExpression` does. */
export function compilePattern<Host>(source: string | Syntax, statics: StaticContext<Host>): Pattern<Host>[] {
  const syntax = typeof source === 'string' ? parseExpression(source) : source;
  const alternatives = syntax.type === 'union' && !syntax.inParentheses ? syntax.operands : [syntax];
  return alternatives.map((alternative) => compileAlternative(alternative, statics));
}
