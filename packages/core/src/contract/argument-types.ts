import { ActiveTagsError, createName, didYouMean, expandedName, type Name, splitQName } from '@active-tags/xml';
import { asBoolean, asNumber, asString, isNodeSet, type NodeSet, type Value } from '@active-tags/xpath';
import { heldValues, toNode, unwrap } from '../values/convert.ts';
import { type Output, toOutput } from '../values/output.ts';
import type { Source } from '../values/source.ts';
import { Argument, type ArgumentType, type Reader } from './argument.ts';
import type { Tag } from './tag.ts';

type Declare<T> = (summary: string) => Argument<T>;

export interface ArgumentTypes {
  readonly string: Declare<string>;
  /** Refuses what is not a number. */
  readonly number: Declare<number>;
  /** `yes`, `no`, `true`, `false`, or an expression that gives one of them or a boolean. */
  readonly boolean: Declare<boolean>;
  /** A condition: the XPath truth of an expression. */
  readonly test: Declare<boolean>;
  /** The XPath value as it is. */
  readonly value: Declare<Value>;
  /** A node-set; any other value is one node that holds it. */
  readonly nodes: Declare<NodeSet>;
  /** A qualified name. Without a prefix it is in no namespace. */
  readonly name: Declare<Name>;
  /** The name of a property that the tag sets. */
  readonly property: Declare<string>;
  /** An error code, such as `io:not-found`. */
  readonly code: Declare<string>;
  /** Plain text, such as SQL, in which braces mean nothing. */
  readonly text: Declare<string>;
  /** In an attribute, plain text. */
  readonly regex: Declare<RegExp>;
  /** A location or file object, as an absolute URI. */
  readonly location: Declare<string>;
  readonly source: Declare<Source>;
  readonly output: Declare<Output>;
  choice<const C extends readonly string[]>(choices: C, summary: string): Argument<C[number]>;
  /** An object that another tag made. `label` completes "… is needed here". */
  instance<T>(type: abstract new (...args: never[]) => T, label: string, summary: string): Argument<T>;
  custom<T>(type: ArgumentType<T>, summary: string): Argument<T>;
}

const wrong = (message: string): ActiveTagsError => new ActiveTagsError('core:argument', message);

function define<T>(name: string, compile: ArgumentType<T>['compile'], more?: Partial<ArgumentType<T>>): Declare<T> {
  return (summary) => new Argument({ name, compile, ...more }, summary);
}

function converting<T>(convert: (value: Value, tag: Tag) => T): ArgumentType<T>['compile'] {
  return ({ expression: { value } }, tag) => {
    return (context) => convert(value(context), tag);
  };
}

function toNumber(value: Value): number {
  const held = unwrap(value);
  const number = asNumber(held);
  if (Number.isNaN(number)) throw wrong(`A number is needed here, not "${asString(held)}".`);
  return number;
}

function toYesOrNo(value: Value): boolean {
  const text = asString(value).trim();
  if (text === 'yes' || text === 'true') return true;
  if (text === 'no' || text === 'false' || (text === '' && isNodeSet(value))) return false;
  throw wrong(`"yes" or "no" is needed here, not "${text}".`);
}

function toNodes(value: Value): NodeSet {
  return isNodeSet(value) ? value : (typeof value === 'object' && value.toNodes?.()) || [toNode(value)];
}

function toName(value: Value, tag: Tag): Name {
  const [prefix, local] = splitName(value);
  const uri = prefix && tag.element.namespaces.lookup(prefix);
  if (uri === undefined) throw wrong(`The prefix of "${prefix}:${local}" is not declared.`);
  return createName(local, uri, prefix);
}

function splitName(value: Value): [prefix: string, local: string] {
  const text = asString(value).trim();
  const parts = splitQName(text);
  if (!parts) throw new ActiveTagsError('core:name', `XML forbids "${text}" as a name.`);
  return parts;
}

/** Codes compare as text, so each namespace goes by one prefix; and `io:not-found` needs no declaration. */
function toCode(value: Value, tag: Tag): string {
  const [prefix, local] = splitName(value);
  const uri = prefix && tag.element.namespaces.lookup(prefix);
  return prefix ? `${uri ? tag.prefixOf(uri, prefix) : prefix}:${local}` : local;
}

function compileRegex(source: Reader<string>): Reader<RegExp> {
  let last: [source: string, regex: RegExp] | undefined;
  return (context) => {
    const text = source(context);
    try {
      if (last?.[0] !== text) last = [text, new RegExp(text, 'u')];
    } catch (error) {
      throw wrong(`${(error as Error).message}.`);
    }
    return last[1];
  };
}

/** The types of attributes and of function parameters. Each takes the sentence that documents it. */
export const arg: ArgumentTypes = {
  string: define('string', ({ expression }) => expression.string),
  number: define('number', converting(toNumber)),
  boolean: define('boolean', converting(toYesOrNo), { choices: ['yes', 'no', 'true', 'false'] }),
  test: define('test', ({ constant, expression }, tag) => {
    if (constant === undefined) return expression.boolean;
    if (/^(yes|no|true|false)$/.test(constant)) return () => toYesOrNo(constant);
    tag.warn('core:constant-test', `This test is plain text, so it never changes. Did you mean "{ ${constant} }"?`);
    return () => asBoolean(constant);
  }),
  value: define('value', ({ expression }) => expression.value),
  nodes: define('nodes', (operand, tag) => {
    const { constant } = operand;
    if (constant)
      tag.warn('core:constant-nodes', `This is plain text, which selects no nodes. Did you mean "{ ${constant} }"?`);
    return converting(toNodes)(operand, tag);
  }),
  name: define('name', converting(toName)),
  property: define('property name', (operand, tag) => {
    const read = converting((value) => expandedName(toName(value, tag)))(operand, tag);
    tag.declare(operand.constant === undefined ? undefined : expandedName(toName(operand.constant, tag)));
    return read;
  }),
  code: define('error code', converting(toCode)),
  text: define('plain text', ({ expression }) => expression.string, { syntax: 'plain' }),
  regex: define('regular expression', ({ expression }) => compileRegex(expression.string), { syntax: 'plain' }),
  location: define(
    'location',
    ({ expression }, { uri }) =>
      (context) =>
        context.locate(expression.value(context), uri),
    { needsRun: true },
  ),
  source: define(
    'source',
    ({ expression }, { uri }) =>
      (context) =>
        context.source(expression.value(context), uri),
    { needsRun: true },
  ),
  output: define(
    'output',
    ({ expression }, { uri }) =>
      (context) =>
        toOutput(expression.value(context), context.run.resolver, uri),
    { needsRun: true },
  ),
  choice(choices, summary) {
    const check = (value: Value): string => {
      const text = asString(value).trim();
      if (choices.includes(text)) return text;
      throw wrong(
        `"${text}" is none of ${choices.map((choice) => `"${choice}"`).join(', ')}.${didYouMean(text, choices)}`,
      );
    };
    return new Argument({ name: 'choice', choices, compile: converting(check) }, summary);
  },
  instance(type, label, summary) {
    const check = converting((value) => {
      const [held] = heldValues(value);
      if (held instanceof type) return held;
      throw wrong(`${label[0]?.toUpperCase()}${label.slice(1)} is needed here, but the value is ${describe(held)}.`);
    });
    return new Argument({ name: label.replace(/^an? /, ''), compile: check }, summary);
  },
  custom: (type, summary) => new Argument(type, summary),
};

function describe(held: unknown): string {
  if (held === undefined) return 'empty';
  return typeof held === 'object' ? 'another object' : `the ${typeof held} "${held}"`;
}
