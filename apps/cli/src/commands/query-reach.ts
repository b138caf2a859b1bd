// Building a tree costs more than parsing, and most queries look at a small part of it. This works out which part.
import type { Axis, StepSyntax, Syntax } from '@active-tags/xpath';

/** All that an expression can see of a document, besides the ancestors of these. Names are local names. */
export interface Reach {
  /** The elements that it finds or counts, with their attributes. */
  readonly elements: ReadonlySet<string> | 'all';
  /** The elements whose content it reads or prints. */
  readonly whole: ReadonlySet<string>;
}

/** The nodes of a set whose content may be missing: the elements with these names, or any node. */
type Incomplete = readonly string[] | 'any';

const DOWNWARD: readonly Axis[] = ['child', 'descendant', 'descendant-or-self'];
const UPWARD: readonly Axis[] = ['parent', 'ancestor', 'ancestor-or-self'];
const IGNORE_CONTENT = 'boolean count false last local-name name namespace-uri not position true'.split(' ');
const READ_CONTENT = (
  'ceiling concat contains floor lang normalize-space number round starts-with string string-length substring ' +
  'substring-after substring-before sum translate'
).split(' ');

class Analysis {
  readonly elements = new Set<string>();
  readonly whole = new Set<string>();
  seesAllElements = false;
  seesEverything = false;
  readonly #textVariables: readonly string[];

  constructor(textVariables: readonly string[]) {
    this.#textVariables = textVariables;
  }

  read(nodes: Incomplete): void {
    if (nodes === 'any') this.seesEverything = true;
    else for (const name of nodes) this.whole.add(name);
  }

  visit(syntax: Syntax, context: Incomplete): Incomplete {
    switch (syntax.type) {
      case 'path':
        return this.#path(syntax, context);
      case 'filter':
        return this.#filter(this.visit(syntax.primary, context), syntax.predicates);
      case 'union': {
        const sets = syntax.operands.map((operand) => this.visit(operand, context));
        return sets.includes('any') ? 'any' : sets.flat();
      }
      case 'call':
        this.#call(syntax, context);
        return [];
      case 'variable':
        this.seesEverything ||= !this.#textVariables.includes(syntax.name);
        return [];
      case 'or':
      case 'and':
        for (const operand of syntax.operands) this.visit(operand, context);
        return [];
      case 'comparison':
      case 'arithmetic':
      case 'negation':
        for (const operand of syntax.operands) this.read(this.visit(operand, context));
        return [];
      case 'string':
      case 'number':
        return [];
    }
  }

  #call({ name, operands }: Syntax & { type: 'call' }, context: Incomplete): void {
    const sets = operands.length > 0 ? operands.map((operand) => this.visit(operand, context)) : [context];
    if (READ_CONTENT.includes(name)) for (const nodes of sets) this.read(nodes);
    else if (!IGNORE_CONTENT.includes(name)) this.seesEverything = true;
  }

  #filter(nodes: Incomplete, predicates: readonly Syntax[]): Incomplete {
    for (const predicate of predicates) this.visit(predicate, nodes);
    return nodes;
  }

  #path({ start, steps }: Syntax & { type: 'path' }, context: Incomplete): Incomplete {
    let nodes = start === 'root' ? 'any' : start === 'context' ? context : this.visit(start, context);
    for (const [index, step] of steps.entries()) {
      const next = step.abbreviation === '//' ? steps[index + 1] : undefined;
      // In `//name` and `//@name`, only the nodes that lead to a match matter.
      if (next?.axis === 'child' && next.test.type === 'name') nodes = 'any';
      else if (next?.axis === 'attribute') this.seesAllElements = true;
      else nodes = this.#filter(this.#step(step, nodes), step.predicates);
    }
    return nodes;
  }

  #step({ axis, test }: StepSyntax, from: Incomplete): Incomplete {
    if (axis === 'attribute' || axis === 'namespace') return [];
    if (test.type === 'name' && test.local !== '*') {
      this.elements.add(test.local);
      return [test.local];
    }
    if (axis === 'self') return from;
    if (UPWARD.includes(axis)) return 'any';
    if (test.type === 'name') {
      this.seesAllElements = true;
      return 'any';
    }
    this.read(DOWNWARD.includes(axis) ? from : 'any');
    return [];
  }
}

/** For an expression that starts at the root and whose result is printed. `undefined` if it may see everything. */
export function reachOf(syntax: Syntax, textVariables: readonly string[]): Reach | undefined {
  const analysis = new Analysis(textVariables);
  analysis.read(analysis.visit(syntax, 'any'));
  const { elements, whole, seesAllElements, seesEverything } = analysis;
  return seesEverything ? undefined : { elements: seesAllElements ? 'all' : elements, whole };
}
