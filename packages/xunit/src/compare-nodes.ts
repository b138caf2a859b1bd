import { asString, isNodeSet, type Node, type Value } from '@active-tags/core';
import { expandedName } from '@active-tags/xml';
import { bothValues, excerpt, firstDifference } from './show.ts';

/** A node, or the text of adjacent text nodes. */
type Item = Node | string;

/** Two lists of siblings that are being compared. */
interface Level {
  readonly expected: readonly Item[];
  readonly result: readonly Item[];
  index: number;
}

type Pair = [expected: Item | undefined, result: Item | undefined];

const LONGEST_PATH = 40;

/** Describes the first difference in document order, if there is one. Prefixes and the order of attributes are none. */
export function compareNodes(expected: Value, result: Value, normalizes: boolean): string | undefined {
  const level = (a: Iterable<Item>, b: Iterable<Item>): Level => ({
    expected: itemsOf(a, normalizes),
    result: itemsOf(b, normalizes),
    index: -1,
  });
  const levels = [level(topOf(expected), topOf(result))];
  for (let last = levels.at(-1); last; last = levels.at(-1)) {
    last.index++;
    const [a, b] = [last.expected[last.index], last.result[last.index]];
    if (a === undefined && b === undefined) levels.pop();
    else if (!isAlike(a, b)) return describe(pathOf(levels), [a, b]);
    else if (typeof a === 'object' && typeof b === 'object' && a.kind === 'element') {
      const attributes = differingAttributes(a, b);
      if (attributes)
        return describe(`${pathOf(levels)}/${testOf((attributes[0] ?? attributes[1]) as Node)}`, attributes);
      levels.push(level(childrenOf(a), childrenOf(b)));
    }
  }
  return undefined;
}

function* childrenOf(node: Node): Iterable<Node> {
  for (let child = node.firstChild; child; child = child.nextSibling) yield child;
}

/** As in content, a document stands for its children and any other value for its text. */
function topOf(value: Value): Item[] {
  if (!isNodeSet(value)) return [asString(value)];
  return value.flatMap((node) => (node.kind === 'document' ? [...childrenOf(node)] : [node]));
}

function itemsOf(nodes: Iterable<Item>, normalizes: boolean): Item[] {
  const items: Item[] = [];
  for (const node of nodes) {
    const item = typeof node === 'object' && node.kind === 'text' ? node.stringValue : node;
    if (typeof item === 'string' && typeof items.at(-1) === 'string') items.push((items.pop() as string) + item);
    else items.push(item);
  }
  const normalize = (text: string): string => text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
  return items.map((item) => (normalizes && typeof item === 'string' ? normalize(item) : item)).filter(Boolean);
}

/** Equal, but for the attributes and children of an element. */
function isAlike(a: Item | undefined, b: Item | undefined): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (a.kind !== b.kind || expandedName(a.name) !== expandedName(b.name)) return false;
  return a.kind === 'element' || a.stringValue === b.stringValue;
}

function differingAttributes(expected: Node, result: Node): Pair | undefined {
  const unmatched = new Map(result.attributeNodes().map((node) => [expandedName(node.name), node]));
  for (const attribute of expected.attributeNodes()) {
    const key = expandedName(attribute.name);
    if (!isAlike(attribute, unmatched.get(key))) return [attribute, unmatched.get(key)];
    unmatched.delete(key);
  }
  const [extra] = unmatched.values();
  return extra && [undefined, extra];
}

function testOf(item: Item): string {
  if (typeof item === 'string') return 'text()';
  if (item.kind === 'instruction') return 'processing-instruction()';
  if (item.kind === 'comment') return 'comment()';
  return `${item.kind === 'attribute' ? '@' : item.kind === 'namespace' ? 'namespace::' : ''}${item.name.qualified}`;
}

/** The path in the result, or of the expected node where the result has none. */
function pathOf(levels: readonly Level[]): string {
  const steps = levels.slice(-LONGEST_PATH).map(({ expected, result, index }) => {
    const tests = (index < result.length ? result : expected).map(testOf);
    const test = tests[index];
    const count = (list: string[]): number => list.filter((other) => other === test).length;
    return count(tests) > 1 ? `/${test}[${count(tests.slice(0, index + 1))}]` : `/${test}`;
  });
  return (levels.length > LONGEST_PATH ? '…' : '') + steps.join('');
}

function describe(path: string, [expected, result]: Pair): string {
  const textOf = (item: Item | undefined): string =>
    typeof item === 'object' ? (item.kind === 'element' ? '' : item.stringValue) : (item ?? '');
  const index = firstDifference(textOf(expected), textOf(result));
  const show = (item: Item | undefined): string => {
    if (item === undefined) return 'nothing';
    if (typeof item === 'string') return `the text ${excerpt(item, index)}`;
    const { kind, name } = item;
    const namespace = name.uri && ` in the namespace ${name.uri}`;
    if (kind === 'element') return `the element <${name.qualified}>${namespace}`;
    return `the ${kind} ${name.qualified && `${name.qualified}=`}${excerpt(item.stringValue, index)}${namespace}`;
  };
  return bothValues(`The nodes differ at ${path}.`, show(expected), show(result));
}
