import { type Node, sortInDocumentOrder, XML_NAMESPACE } from '@active-tags/xml';
import { rootOf } from '../select/navigate.ts';
import type { Evaluate, NodeSet, Value, ValueType } from '../types.ts';
import { asString, isNodeSet, stringToNumber } from '../values/convert.ts';
import {
  createTranslator,
  normalizeSpace,
  stringLength,
  substring,
  substringAfter,
  substringBefore,
} from '../values/strings.ts';
import { type Operand, selectionOf, textsOf, USES_NODE, USES_POSITION, USES_SIZE, USES_WALK } from './operand.ts';

/** As many as the function takes. Only the third is ever absent: an omitted first argument is the context node. */
type Arguments<Host> = readonly [Operand<Host>, Operand<Host>, ...Operand<Host>[]];

export interface CoreFunction {
  readonly returns: ValueType;
  readonly minArguments: number;
  readonly maxArguments: number;
  /** What it reads of the context, apart from its arguments. */
  readonly uses: number;
  readonly compile: <Host>(args: Arguments<Host>) => Evaluate<Host>;
}

function define(
  returns: ValueType,
  minArguments: number,
  maxArguments: number,
  compile: CoreFunction['compile'],
  uses = 0,
): CoreFunction {
  return { returns, minArguments, maxArguments, uses, compile };
}

function ofName(part: 'local' | 'uri' | 'qualified'): CoreFunction {
  return define('string', 0, 1, ([nodes]) => {
    const { first } = selectionOf(nodes);
    return (context) => first(context)?.name[part] ?? '';
  });
}

function ofTwoStrings(returns: ValueType, apply: (first: string, second: string) => Value): CoreFunction {
  return define(
    returns,
    2,
    2,
    ([{ string: first }, { string: second }]) =>
      (context) =>
        apply(first(context), second(context)),
  );
}

function ofNumber(apply: (number: number) => number): CoreFunction {
  return define(
    'number',
    1,
    1,
    ([{ number }]) =>
      (context) =>
        apply(number(context)),
  );
}

function elementsById(node: Node, ids: Value): NodeSet {
  const root: Node & { elementById?(id: string): Node | undefined } = rootOf(node);
  const lists = isNodeSet(ids) ? ids.map((each) => each.stringValue) : [asString(ids)];
  const tokens = lists.flatMap((list) => list.match(/[^ \t\r\n]+/g) ?? []);
  return sortInDocumentOrder(tokens.flatMap((id) => root.elementById?.(id) ?? []));
}

function isInLanguage(start: Node, language: string): boolean {
  for (let node: Node | undefined = start; node; node = node.parent) {
    const declared = node.attribute('lang', XML_NAMESPACE);
    if (declared !== undefined) return `${declared}-`.toLowerCase().startsWith(`${language}-`.toLowerCase());
  }
  return false;
}

/** XPath 1.0 §4. */
export const CORE_FUNCTIONS: Readonly<Record<string, CoreFunction>> = {
  last: define('number', 0, 0, () => (context) => context.size, USES_SIZE),
  position: define('number', 0, 0, () => (context) => context.position, USES_POSITION),
  count: define('number', 1, 1, ([nodes]) => {
    const { all } = textsOf(nodes).holders;
    return (context) => all(context).length;
  }),
  id: define(
    'nodes',
    1,
    1,
    ([{ value }]) =>
      (context) =>
        elementsById(context.node, value(context)),
    USES_NODE,
  ),
  'local-name': ofName('local'),
  'namespace-uri': ofName('uri'),
  name: ofName('qualified'),

  string: define('string', 0, 1, ([{ string }]) => string),
  concat: define('string', 2, Infinity, (parts) => (context) => {
    let text = '';
    for (const part of parts) text += part.string(context);
    return text;
  }),
  'starts-with': ofTwoStrings('boolean', (text, start) => text.startsWith(start)),
  contains: ofTwoStrings('boolean', (text, part) => text.includes(part)),
  'substring-before': ofTwoStrings('string', substringBefore),
  'substring-after': ofTwoStrings('string', substringAfter),
  substring: define(
    'string',
    2,
    3,
    ([text, start, length]) =>
      (context) =>
        substring(text.string(context), start.number(context), length?.number(context)),
  ),
  'string-length': define(
    'number',
    0,
    1,
    ([{ string }]) =>
      (context) =>
        stringLength(string(context)),
  ),
  'normalize-space': define(
    'string',
    0,
    1,
    ([{ string }]) =>
      (context) =>
        normalizeSpace(string(context)),
  ),
  translate: define('string', 3, 3, ([text, from, to]) => {
    const translate = createTranslator();
    return (context) => translate(text.string(context), from.string(context), to?.string(context) ?? '');
  }),

  boolean: define('boolean', 1, 1, ([{ boolean }]) => boolean),
  not: define(
    'boolean',
    1,
    1,
    ([{ boolean }]) =>
      (context) =>
        !boolean(context),
  ),
  true: define('boolean', 0, 0, () => () => true),
  false: define('boolean', 0, 0, () => () => false),
  lang: define(
    'boolean',
    1,
    1,
    ([{ string }]) =>
      (context) =>
        isInLanguage(context.node, string(context)),
    USES_NODE,
  ),

  number: define('number', 0, 1, ([{ number }]) => number),
  sum: define(
    'number',
    1,
    1,
    ([nodes]) => {
      const { holders, read } = textsOf(nodes);
      return (context) => {
        let sum = 0;
        for (const holder of holders.all(context)) sum += stringToNumber(read(holder));
        return sum;
      };
    },
    USES_WALK,
  ),
  floor: ofNumber(Math.floor),
  ceiling: ofNumber(Math.ceil),
  round: ofNumber(Math.round),
};
