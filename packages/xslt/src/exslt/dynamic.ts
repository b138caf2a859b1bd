import { ActiveTagsError, createName, type Node, sortInDocumentOrder } from '@active-tags/xml';
import {
  asString,
  type Context,
  compileExpression,
  type Expression,
  isNodeSet,
  type NodeSet,
  type Value,
} from '@active-tags/xpath';
import { Statics } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import { type Argument, type Definition, defineCompiled, type Library } from '../functions/define.ts';
import { type Frame, NONE } from '../runtime/frame.ts';
import { Fragment } from '../runtime/output.ts';
import { quote } from '../syntax/text.ts';
import { EXSLT } from '../syntax/vocabulary.ts';
import { extremeOf } from './math.ts';
import { elementsOf } from './nodes.ts';

const MOST_CACHED = 200;

/** Compiles the expression that an argument gives. EXSLT makes an invalid one no error, so that gets a warning. */
function compileLater(source: Argument, site: Site): (context: Context<Frame>) => Expression<Frame> | undefined {
  const cache = new Map<string, Expression<Frame>>();
  return (context) => {
    const text = source.string(context);
    let expression = cache.get(text);
    if (expression || text.trim() === '') return expression;
    try {
      expression = compileExpression(text, new Statics(site));
    } catch (error) {
      if (!(error instanceof ActiveTagsError)) throw error;
      context.host.transformation.warn(
        site,
        error.code,
        `The expression ${quote(text)} gives no value. ${error.message}`,
      );
      return undefined;
    }
    if (cache.size === MOST_CACHED) cache.clear();
    cache.set(text, expression);
    return expression;
  };
}

function overNodes(
  returns: 'number' | 'nodes',
  compute: (nodes: NodeSet, frame: Frame, expression: Expression<Frame>) => Value,
): Definition {
  return defineCompiled(2, 2, returns, ([nodes, source], site) => {
    const expressionOf = compileLater(source, site);
    return (context) => {
      const expression = expressionOf(context);
      if (expression) return compute(nodes.nodes(context), context.host, expression);
      return returns === 'nodes' ? NONE : Number.NaN;
    };
  });
}

function aggregate(combine: (numbers: number[]) => number): Definition {
  return overNodes('number', (nodes, frame, expression) => combine(frame.map(nodes, expression.number)));
}

/** A value that is not a node-set becomes `exsl:number`, `exsl:boolean` or `exsl:string`. */
function asResultNodes(value: Value): NodeSet {
  if (isNodeSet(value)) return value;
  if (value instanceof Fragment) return value.rootNodes();
  const type = typeof value === 'object' ? 'string' : typeof value;
  const isInfinite = typeof value === 'number' && Math.abs(value) === Number.POSITIVE_INFINITY;
  const text = value === false ? '' : asString(isInfinite ? Math.sign(value) * Number.MAX_VALUE : value);
  return elementsOf(createName(type, EXSLT.common, 'exsl'), [text]);
}

function closure(start: NodeSet, frame: Frame, expression: Expression<Frame>): NodeSet {
  const found = new Set<Node>();
  for (let latest = start; latest.length > 0; ) {
    const values = frame.map(latest, expression.value);
    if (!values.every(isNodeSet)) return NONE;
    latest = sortInDocumentOrder(values.flat().filter((node) => found.size < found.add(node).size));
  }
  return sortInDocumentOrder([...found]);
}

export const DYNAMIC_FUNCTIONS: Library = {
  evaluate: defineCompiled(1, 1, 'any', ([source], site) => {
    const expressionOf = compileLater(source, site);
    return (context) => expressionOf(context)?.value(context) ?? NONE;
  }),
  map: overNodes('nodes', (nodes, frame, expression) =>
    sortInDocumentOrder(frame.map(nodes, expression.value).flatMap(asResultNodes)),
  ),
  closure: overNodes('nodes', closure),
  sum: aggregate((numbers) => numbers.reduce((sum, number) => sum + number, 0)),
  min: aggregate((numbers) => extremeOf(numbers, Math.min)),
  max: aggregate((numbers) => extremeOf(numbers, Math.max)),
};
