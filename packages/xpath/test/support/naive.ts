// XPath 1.0 as its specification words it, with no thought for speed. It shares only the parser with the product.
import { namespaceNodes } from '@active-tags/xml';
import { NAMESPACES } from './generate.ts';

function children(node) {
  const all = [];
  for (let child = node.firstChild; child; child = child.nextSibling) all.push(child);
  return all;
}

const isAttached = (node) => node.kind === 'attribute' || node.kind === 'namespace';
const namespaces = (node) => (node.kind === 'element' ? namespaceNodes(node) : []);
const descendants = (node) => children(node).flatMap((child) => [child, ...descendants(child)]);
const ancestors = (node) => (node.parent ? [node.parent, ...ancestors(node.parent)] : []);
const siblings = (node) => (node.parent && !isAttached(node) ? children(node.parent) : [node]);

/** Every node under a root, in document order. */
export const allNodes = (node) => [
  node,
  ...namespaces(node),
  ...node.attributeNodes(),
  ...children(node).flatMap(allNodes),
];

const isNodes = Array.isArray;
const string = (value) =>
  isNodes(value) ? (value[0]?.stringValue ?? '') : typeof value === 'number' ? decimal(value) : String(value);
const decimal = (value) =>
  /e/.test(`${value}`) ? value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 }) : `${value}`;
const boolean = (value) => (isNodes(value) ? value.length > 0 : Boolean(value));

function number(value) {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  return /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(string(value)) ? Number(string(value)) : Number.NaN;
}

export const convert = { string, number, boolean };

const OPERATORS = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  div: (a, b) => a / b,
  mod: (a, b) => a % b,
};

function compare(operator, a, b) {
  const types = [typeof a, typeof b];
  if (types.includes('boolean') && (isNodes(a) || isNodes(b))) return compare(operator, boolean(a), boolean(b));
  if (isNodes(a)) return a.some((node) => compare(operator, node.stringValue, b));
  if (isNodes(b)) return b.some((node) => compare(operator, a, node.stringValue));
  const as =
    operator === '=' || operator === '!='
      ? convert[['boolean', 'number', 'string'].find((type) => types.includes(type))]
      : number;
  return OPERATORS[operator](as(a), as(b));
}

const FUNCTIONS = {
  count: (nodes) => nodes.length,
  sum: (nodes) => nodes.reduce((sum, node) => sum + number(node.stringValue), 0),
  name: (nodes) => nodes[0]?.name.qualified ?? '',
  'local-name': (nodes) => nodes[0]?.name.local ?? '',
  'namespace-uri': (nodes) => nodes[0]?.name.uri ?? '',
  ...convert,
  not: (value) => !boolean(value),
  true: () => true,
  false: () => false,
  floor: (value) => Math.floor(number(value)),
  concat: (...values) => values.map(string).join(''),
  contains: (a, b) => string(a).includes(string(b)),
  'starts-with': (a, b) => string(a).startsWith(string(b)),
  'substring-before': (a, b) => (FUNCTIONS.contains(a, b) ? string(a).slice(0, string(a).indexOf(string(b))) : ''),
  'substring-after': (a, b) =>
    FUNCTIONS.contains(a, b) ? string(a).slice(string(a).indexOf(string(b)) + string(b).length) : '',
  'string-length': (value) => [...string(value)].length,
  'normalize-space': (value) => string(value).trim().split(/\s+/).join(' '),
  'p:same': (value) => value,
};

function passes({ axis, test }, node) {
  if (test.type === 'node') return true;
  if (test.type !== 'name') return node.kind === test.type && [undefined, node.name.local].includes(test.target);
  if (node.kind !== (axis === 'attribute' || axis === 'namespace' ? axis : 'element')) return false;
  if (test.local === '*' && test.prefix === '') return true;
  return node.name.uri === (NAMESPACES[test.prefix] ?? '') && ['*', node.name.local].includes(test.local);
}

/** Gives a function that evaluates a syntax tree at a node under `root`. */
export function naiveEvaluator(root, variables) {
  const all = allNodes(root);
  const inOrder = (nodes) => {
    const wanted = new Set(nodes);
    return all.filter((node) => wanted.has(node));
  };
  const without = (nodes, others) => nodes.filter((node) => !isAttached(node) && !others.includes(node));
  const axes = {
    self: (node) => [node],
    child: children,
    parent: (node) => ancestors(node).slice(0, 1),
    attribute: (node) => node.attributeNodes(),
    namespace: namespaces,
    descendant: descendants,
    ancestor: ancestors,
    'descendant-or-self': (node) => [node, ...descendants(node)],
    'ancestor-or-self': (node) => [node, ...ancestors(node)],
    'following-sibling': (node) => siblings(node).slice(siblings(node).indexOf(node) + 1),
    'preceding-sibling': (node) => siblings(node).slice(0, siblings(node).indexOf(node)).reverse(),
    following: (node) => without(all.slice(all.indexOf(node) + 1), descendants(node)),
    preceding: (node) => without(all.slice(0, all.indexOf(node)), ancestors(node)).reverse(),
  };

  const filter = (nodes, predicate) =>
    nodes.filter((node, index) => {
      const value = evaluate(predicate, node, index + 1, nodes.length);
      return typeof value === 'number' ? value === index + 1 : boolean(value);
    });

  // A step from one node always gives the same nodes. Without this, nested predicates would take minutes.
  const taken = new Map();
  function take(step, node) {
    if (!taken.has(step)) taken.set(step, new Map());
    const byNode = taken.get(step);
    if (!byNode.has(node))
      byNode.set(
        node,
        step.predicates.reduce(
          filter,
          axes[step.axis](node).filter((next) => passes(step, next)),
        ),
      );
    return byNode.get(node);
  }

  function evaluate(syntax, node, position = 1, size = 1) {
    const values = syntax.operands?.map((operand) => evaluate(operand, node, position, size));
    switch (syntax.type) {
      case 'variable':
        return variables[syntax.name];
      case 'call':
        if (syntax.name.endsWith('position')) return position;
        return syntax.name === 'last' ? size : FUNCTIONS[syntax.name](...values);
      case 'or':
        return values.some(boolean);
      case 'and':
        return values.every(boolean);
      case 'union':
        return inOrder(values.flat());
      case 'negation':
        return -number(values[0]);
      case 'comparison':
        return compare(syntax.operator, values[0], values[1]);
      case 'arithmetic':
        return values.map(number).reduce((a, b, index) => OPERATORS[syntax.operators[index - 1]](a, b));
      case 'filter':
        return syntax.predicates.reduce(filter, evaluate(syntax.primary, node, position, size));
      case 'path': {
        const start = syntax.start.type
          ? evaluate(syntax.start, node, position, size)
          : [syntax.start === 'root' ? root : node];
        return syntax.steps.reduce((nodes, step) => inOrder(nodes.flatMap((origin) => take(step, origin))), start);
      }
      default:
        return syntax.value;
    }
  }
  return evaluate;
}
