import {
  arg,
  type Context,
  defineFunction,
  type FunctionDefinition,
  heldValues,
  markAsSequence,
  type Reader,
  sequence,
} from '@active-tags/core';
import { createName, type Node } from '@active-tags/xml';
import { asString, isNodeSet, type NodeSet, type Value } from '@active-tags/xpath';

/** A key reduced to what is compared; `undefined` for one that is missing or not a number. */
type Comparable = number | bigint | string | undefined;

class Reversed {
  readonly key: Value;

  constructor(key: Value) {
    this.key = key;
  }

  toString(): string {
    return asString(this.key);
  }
}

function toComparable(key: Value): Comparable {
  if (key instanceof Reversed) return toComparable(key.key);
  if (isNodeSet(key) && !key[0]) return undefined;
  const held: unknown = heldValues(isNodeSet(key) ? key.slice(0, 1) : key)[0];
  const primitive: unknown = (held as object | undefined)?.valueOf?.();
  if (typeof primitive === 'bigint') return primitive;
  if (typeof primitive !== 'number' && typeof primitive !== 'boolean') return asString(key);
  return Number.isNaN(primitive) ? undefined : Number(primitive);
}

const rankOf = (key: Comparable): number => (key === undefined ? 0 : typeof key === 'string' ? 2 : 1);

function compare(a: Comparable, b: Comparable, collator: () => Intl.Collator): number {
  if (a === b) return 0;
  if (a === undefined || b === undefined || rankOf(a) !== rankOf(b)) return rankOf(a) - rankOf(b);
  const collated = typeof a === 'string' ? collator().compare(a, b as string) : 0;
  return collated || (a < b ? -1 : a > b ? 1 : 0);
}

/** For each key, its value at each item. */
function evaluateKeys(items: NodeSet, keys: readonly Reader<Value>[], context: Context): Value[][] {
  if (keys.length === 0) return [items.map((item) => [item])];
  return keys.map((key) =>
    items.map((node, index) => key(context.with({ node, position: index + 1, size: items.length }))),
  );
}

const parameters = {
  items: arg.nodes('The items.'),
  key: arg.value('Evaluated for each item; by default the item itself.').lazy().repeated(),
};

export const sort: FunctionDefinition = defineFunction({
  summary:
    'Sorts items, keeping the order of equals. Missing keys come first, then numbers and typed values by value, ' +
    'then text in dictionary order, the same on every machine.',
  example: 'xcl:sort($stock/part, @kind, xcl:reverse(number(@price)))',
  parameters,
  returns: 'nodes',
  run({ items, key }, context) {
    let collator: Intl.Collator | undefined;
    const getCollator = (): Intl.Collator => (collator ??= new Intl.Collator('en'));
    const columns = evaluateKeys(items, key, context).map((values) => ({
      sign: values[0] instanceof Reversed ? -1 : 1,
      keys: values.map(toComparable),
    }));
    const byKeys = (a: number, b: number): number => {
      for (const { sign, keys } of columns) {
        const order = compare(keys[a], keys[b], getCollator);
        if (order !== 0) return sign * order;
      }
      return 0;
    };
    return markAsSequence([...items.keys()].sort(byKeys).map((index) => items[index] as Node));
  },
});

export const reverse: FunctionDefinition = defineFunction({
  summary: 'As a key of `xcl:sort`: sorts in descending order.',
  parameters: { key: arg.value('The key.') },
  run: ({ key }) => (key instanceof Reversed ? key.key : new Reversed(key)),
});

const GROUP = createName('group');

export function membersOfGroup(node: Node): NodeSet | undefined {
  return node.name === GROUP ? (node.typedValue as NodeSet) : undefined;
}

export const group: FunctionDefinition = defineFunction({
  summary: 'The runs of adjacent items whose keys are equal. Sort first to bring equal keys together.',
  example: 'xcl:group(xcl:sort($stock/part, @kind), @kind)',
  parameters,
  returns: 'nodes',
  run({ items, key }, context) {
    const columns = evaluateKeys(items, key, context).map((values) => values.map(toComparable));
    const runs: Node[][] = [];
    items.forEach((item, index) => {
      if (index === 0 || columns.some((keys) => keys[index] !== keys[index - 1])) runs.push([]);
      runs.at(-1)?.push(item);
    });
    return sequence(runs, GROUP);
  },
});

export const distinct: FunctionDefinition = defineFunction({
  summary: 'The first item of each string value, in order.',
  parameters: { items: parameters.items },
  returns: 'nodes',
  run({ items }) {
    const seen = new Set<string>();
    return markAsSequence(items.filter(({ stringValue }) => !seen.has(stringValue) && seen.add(stringValue)));
  },
});
