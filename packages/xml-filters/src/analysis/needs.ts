import type { Tag } from '@active-tags/core';
import type { Axis, StepSyntax, Syntax } from '@active-tags/xpath';
import { isXcl, nameIn } from '../names.ts';
import { ABOVE, ANCESTORS, DEEPEST, type Focus, focusOn, isSame, join, NOWHERE, OUTSIDE, type Reach } from './reach.ts';

/** An expression in a sheet. */
export interface Site {
  readonly tag: Tag;
  readonly attribute: string | undefined;
  readonly text: string;
}

/** An expression that a stream cannot serve. `what` completes "It needs…". */
export interface Obstacle extends Site {
  readonly what: string;
}

/** What rules may have put in the properties that outlive them, by name. */
export type Stored = ReadonlyMap<string, Reach>;

/** The functions of XPath 1.0 that read the text of the context node when they are given no argument. */
const READS_CONTEXT = /^(string|number|string-length|normalize-space)$/;
/** Those that take nodes without reading their text. */
const READS_NO_TEXT = /^(count|name|local-name|namespace-uri|boolean|not)$/;

/**
 * Works out how much of the input some expressions need, by following them with a `Reach` in place of each node-set.
 * It may overestimate. What it cannot see, such as the code of a function, meets the guards of the `Spine`.
 */
export class Needs {
  /** The first that reads the content of the matched node. */
  firstLookInside: Obstacle | undefined = undefined;
  /** They call `position()` on it. */
  readsPosition = false;
  /** The first that needs the whole tree. */
  obstacle: Obstacle | undefined = undefined;
  /** The first that starts as `/name` does, which is an ancestor provided that the document has one root. */
  rootPath: Obstacle | undefined = undefined;
  /** What each property may hold. */
  readonly properties: Map<string, Reach>;
  /** What they put in the properties that outlive the rule. */
  readonly stored: Map<string, Reach> = new Map();
  #site: Site;

  constructor(site: Site, stored?: Stored) {
    this.properties = new Map(stored);
    this.#site = site;
  }

  get looksInside(): boolean {
    return this.firstLookInside !== undefined;
  }

  /** Says which expression comes next. */
  at(site: Site): void {
    this.#site = site;
  }

  needsTree(what: string): void {
    this.obstacle ??= { ...this.#site, what };
  }

  /** Notes that the nodes are copied, or that their text is read. */
  readContent({ nodes }: Reach): void {
    if (nodes === ABOVE) this.needsTree('the content of an ancestor');
    else if (nodes !== NOWHERE) this.firstLookInside ??= { ...this.#site, what: 'the content of its node' };
  }

  follow(syntax: Syntax, focus: Focus): Reach {
    switch (syntax.type) {
      case 'string':
      case 'number':
        return OUTSIDE;
      case 'variable':
        return this.properties.get(syntax.name) ?? OUTSIDE;
      case 'union':
        return syntax.operands.map((operand) => this.follow(operand, focus)).reduce(join);
      case 'and':
      case 'or':
        for (const operand of syntax.operands) this.follow(operand, focus);
        return OUTSIDE;
      case 'filter':
        return this.#followPredicates(this.follow(syntax.primary, focus), syntax.predicates);
      case 'path':
        return this.#followPath(syntax.start, syntax.steps, focus);
      case 'call':
        return this.#followCall(syntax.name, syntax.operands, focus);
      default:
        for (const operand of syntax.operands) this.readContent(this.follow(operand, focus));
        return OUTSIDE;
    }
  }

  #followPredicates(reach: Reach, predicates: readonly Syntax[]): Reach {
    for (const predicate of predicates) this.follow(predicate, focusOn(reach));
    return reach;
  }

  #followPath(start: 'root' | 'context' | Syntax, steps: readonly StepSyntax[], focus: Focus): Reach {
    let reach = typeof start === 'string' ? focus.reach : this.follow(start, focus);
    const isFromRoot = start === 'root' && !isSame(reach, OUTSIDE);
    if (isFromRoot) reach = ANCESTORS;
    for (const step of steps) {
      if (isFromRoot && step === steps[0] && step.axis === 'child' && step.test.type === 'name') {
        this.rootPath ??= { ...this.#site, what: 'every element at the top' };
      } else reach = this.#followAxis(step.axis, reach);
      this.#followPredicates(reach, step.predicates);
    }
    return reach;
  }

  #followAxis(axis: Axis, from: Reach): Reach {
    if (isSame(from, OUTSIDE)) return from;
    const { nodes, attributes } = from;
    const elements = (depth: number): Reach => ({ nodes: depth, attributes: NOWHERE });
    switch (axis) {
      case 'self':
        return from;
      case 'attribute':
      case 'namespace':
        return { nodes: NOWHERE, attributes: nodes };
      case 'parent':
        return elements(Math.min(Math.max(nodes - 1, ABOVE), attributes));
      case 'ancestor':
        return ANCESTORS;
      case 'ancestor-or-self':
        return join(ANCESTORS, from);
      case 'child':
      case 'descendant':
        this.readContent(from);
        return nodes === NOWHERE ? OUTSIDE : elements(Math.min(nodes + 1, DEEPEST));
      case 'descendant-or-self':
        this.readContent(from);
        return from;
      case 'following-sibling':
      case 'preceding-sibling':
        if (nodes <= 0) this.needsTree('siblings');
        return elements(nodes);
      default:
        this.needsTree(`the ${axis} axis`);
        return ANCESTORS;
    }
  }

  #followCall(qualified: string, operands: readonly Syntax[], focus: Focus): Reach {
    const { tag } = this.#site;
    const name = nameIn(tag, qualified);
    const ofModule = name && tag.statics().function?.(name);
    if (focus.isAmongSiblings) {
      if (qualified === 'last' || (ofModule && !ofModule.ignoresPosition)) this.needsTree('the number of siblings');
      this.readsPosition ||= qualified === 'position';
    }
    if (qualified === 'id' && !isSame(focus.reach, OUTSIDE)) this.needsTree('every ID');
    if (operands.length === 0 && READS_CONTEXT.test(qualified)) this.readContent(focus.reach);

    const [first, ...rest] = operands;
    const items = first ? this.follow(first, focus) : OUTSIDE;
    const hasKeys = name !== undefined && isXcl(name, 'sort', 'group');
    const reaches = [items, ...rest.map((operand) => this.follow(operand, hasKeys ? focusOn(items) : focus))];
    if (!READS_NO_TEXT.test(qualified)) for (const reach of reaches) this.readContent(reach);
    // A module's function may give back the nodes that it was given.
    if (ofModule?.returns !== 'any' && ofModule?.returns !== 'nodes') return OUTSIDE;
    return hasKeys ? items : reaches.reduce(join);
  }
}
