import { ActiveTagsError, type Node } from '@active-tags/xml';
import type { Context, NodeSet, Value } from '@active-tags/xpath';
import type { Rule } from '../compile/mode.ts';
import type { TransformHost } from '../options.ts';
import type { Origin } from '../syntax/origin.ts';
import type { Procedure } from './procedure.ts';
import { RETURN, STOP, type Step } from './step.ts';
import type { Transformation } from './transformation.ts';

/** What is fixed about a call or a loop when it is compiled. */
export interface Call {
  readonly origin: Origin;
  /** The expanded names of the arguments. */
  readonly parameters: readonly string[];
  /** The step that processes the frame's node. */
  readonly visit: (frame: Frame) => Step;
}

export const NONE: readonly never[] = [];

/** This many tail calls in a row keep their callers' frames, so that the chain of templates in an error is whole. */
const KEPT_TAIL_CALLS = 24;

/**
 * One call of a template, or one loop over nodes. It is also the context of the expressions that run in it.
 * The fields are only declared, since initializers would make each call slower.
 */
export class Frame implements Context<Frame>, TransformHost {
  declare node: Node;
  declare position: number;
  declare size: number;
  declare readonly host: Frame;
  declare readonly transformation: Transformation;
  /** Local variables. A loop shares those of its template. */
  declare slots: Value[];
  declare args: readonly Value[];
  /** The nodes to visit, unless the frame is about one node only, and how many of them are still to come. */
  declare nodes: NodeSet;
  declare remaining: number;
  declare procedure: Procedure | undefined;
  /** The current template rule (§5.6). */
  declare rule: Rule | undefined;
  declare readonly call: Call;
  /** The outermost frame is its own caller. */
  declare caller: Frame;
  /** Where `caller` stands, and the step with which it goes on. */
  declare calledFrom: Origin;
  declare resume: Step;
  declare depth: number;
  /** How many tail calls in a row led here. */
  declare tailCalls: number;

  constructor(transformation: Transformation, call: Call, node: Node) {
    this.node = node;
    this.position = this.size = 1;
    this.host = this.caller = this;
    this.transformation = transformation;
    this.slots = this.args = this.nodes = NONE as never[];
    this.remaining = this.depth = this.tailCalls = 0;
    this.procedure = this.rule = undefined;
    this.call = call;
    this.calledFrom = call.origin;
    this.resume = STOP;
  }

  get data(): unknown {
    return this.transformation.options.data;
  }

  /** Makes a new frame the running one. It starts with the node, position and size of this one. */
  enter(call: Call, resume: Step): Frame {
    const { transformation } = this;
    const callee = new Frame(transformation, call, this.node);
    callee.position = this.position;
    callee.size = this.size;
    callee.caller = this;
    callee.resume = resume;
    if (resume === RETURN && this.remaining === 0) {
      callee.depth = this.depth;
      callee.tailCalls = this.tailCalls + 1;
      if (callee.tailCalls > KEPT_TAIL_CALLS) this.giveWayTo(callee);
    } else {
      callee.depth = this.depth + 1;
      if (callee.depth > transformation.maxCallDepth) throw this.endlessRecursion('maxCallDepth');
    }
    transformation.frame = callee;
    return callee;
  }

  /** Starts to visit nodes, and returns the step to run. `done` counts earlier nodes of the list, left out here. */
  visit(nodes: NodeSet, done = 0): Step {
    this.nodes = nodes;
    this.position = done;
    this.size = done + nodes.length;
    this.remaining = nodes.length;
    return RETURN;
  }

  advance(): boolean {
    if (this.remaining === 0) return false;
    this.node = this.nodes[this.nodes.length - this.remaining--] as Node;
    this.position++;
    return true;
  }

  /** A context for evaluating one expression with another current node. It never becomes the running frame. */
  focusOn(node: Node): Frame {
    const focus = new Frame(this.transformation, this.call, node);
    focus.slots = this.slots;
    return focus;
  }

  /** Evaluates an expression with each of the nodes as the current node. */
  map<T>(nodes: NodeSet, evaluate: (focus: Frame) => T): T[] {
    const focus = this.focusOn(this.node);
    focus.visit(nodes);
    const results: T[] = [];
    while (focus.advance()) results.push(evaluate(focus));
    return results;
  }

  /** The frames from this one outwards. */
  *chain(): Iterable<Frame> {
    for (let frame: Frame = this; frame.caller !== frame; frame = frame.caller) yield frame;
  }

  /** `limit` is the option that was passed; without one, the JavaScript stack ran out. */
  endlessRecursion(limit?: 'maxCallDepth' | 'maxTailCalls'): ActiveTagsError {
    // The innermost template may be a mere helper, so the one that runs most often takes the blame.
    const counts = new Map<string, number>();
    for (const { procedure } of this.chain()) {
      if (procedure) counts.set(procedure.label, (counts.get(procedure.label) ?? 0) + 1);
    }
    const [label = 'The built-in template'] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
    const found = limit
      ? `more than ${this.transformation[limit].toLocaleString('en')} calls are ${limit === 'maxCallDepth' ? 'nested' : 'chained'}`
      : 'calls from expressions are nested deeper than the stack allows';
    const remedy = limit
      ? `raise the option ${limit}`
      : 'make the recursive call in the select of a variable, where it can go deeper';
    return new ActiveTagsError(
      'xslt:recursion',
      `${label} seems to recurse without end: ${found}. Check the condition that ends the recursion, or ${remedy}.`,
    );
  }

  /** Nothing is left to do in this frame, so the callee takes its place. */
  private giveWayTo(callee: Frame): void {
    if (callee.tailCalls > this.transformation.maxTailCalls) throw this.endlessRecursion('maxTailCalls');
    callee.caller = this.caller;
    callee.calledFrom = this.calledFrom;
    callee.resume = this.resume;
  }
}
