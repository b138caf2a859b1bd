import {
  ActiveTagsError,
  type Argument,
  type Awaitable,
  after,
  arg,
  asNumber,
  asString,
  type Context,
  DocumentStream,
  defineTag,
  guard,
  type TagDefinition,
  toValue,
  unwrap,
  type Value,
} from '@active-tags/core';
import { compareNodes } from './compare-nodes.ts';
import { bothValues, describeStrings, excerpt } from './show.ts';
import { reportFailure } from './test-case.ts';

/** As `arg.test`, but forgotten braces are an error: they would make an assertion that cannot fail. */
function condition(summary: string): Argument<boolean> {
  const { type } = arg.test(summary);
  const compile: typeof type.compile = (operand, tag) => {
    const { constant } = operand;
    if (constant === undefined || /^(yes|no|true|false)$/.test(constant)) return type.compile(operand, tag);
    throw new ActiveTagsError('xunit:constant-test', `This is plain text. Did you mean "{ ${constant} }"?`);
  };
  return arg.custom({ ...type, compile }, summary) as Argument<boolean>;
}

function assertTruth(wanted: boolean): TagDefinition {
  return defineTag({
    summary: `Asserts that a condition is ${wanted}.`,
    attributes: { test: condition('The condition.') },
    run({ test }, context, tag) {
      if (test === wanted) return;
      reportFailure(`${tag.element.attribute('test')} is ${test}, but should be ${wanted}.`, context, tag);
    },
  });
}

const assertStringEquals = defineTag({
  summary: 'Asserts that two values are equal as strings.',
  example: '<xunit:assert-string-equals result="{ $book/title }" expected="Emma"/>',
  attributes: { result: arg.string('What was computed.'), expected: arg.string('What it should be.') },
  run({ result, expected }, context, tag) {
    if (result !== expected) reportFailure(describeStrings(expected, result), context, tag);
  },
});

/** Any other text that is no number is refused, or it would equal each result that is none. */
function toExpectedNumber(value: Value): number {
  const held = unwrap(value);
  if (!Number.isNaN(asNumber(held))) return asNumber(held);
  if (/^(NaN|-?Infinity)$/.test(asString(held))) return Number(asString(held));
  throw new ActiveTagsError('core:argument', `A number is needed here, not ${excerpt(asString(held))}.`);
}

const assertNumberEquals = defineTag({
  summary: 'Asserts that two values are equal as numbers.',
  attributes: {
    result: arg.value('What was computed.'),
    expected: arg.value('What it should be: a number, `NaN`, `Infinity` or `-Infinity`.').map(toExpectedNumber),
    tolerance: arg.number('How far apart they may be.').default(0),
  },
  run({ result, expected, tolerance }, context, tag) {
    const held = unwrap(result);
    const number = asNumber(held);
    if (Object.is(number, expected) || Math.abs(number - expected) <= tolerance) return;
    const origin = Number.isNaN(number) && typeof held !== 'number' ? `, from ${excerpt(asString(held))}` : '';
    reportFailure(bothValues('The numbers differ.', asString(expected), asString(number) + origin), context, tag);
  },
});

const assertBooleanEquals = defineTag({
  summary: 'Asserts that two values are both true or both false.',
  attributes: { result: condition('What was computed.'), expected: condition('What it should be.') },
  run({ result, expected }, context, tag) {
    if (result !== expected)
      reportFailure(bothValues('The booleans differ.', `${expected}`, `${result}`), context, tag);
  },
});

function readStream(value: Value, context: Context): Awaitable<Value> {
  return value instanceof DocumentStream ? after(context.source(value).tree(), toValue) : value;
}

const assertNodeEquals = defineTag({
  summary: 'Asserts that two documents, node-sets or objects have the same names, attributes and content.',
  description:
    'Prefixes and the order of attributes do not count. A document stands for its children; a stream is read.',
  example: '<xunit:assert-node-equals result="{ $page }">\n  <p>Hello</p>\n</xunit:assert-node-equals>',
  attributes: {
    result: arg.value('What was computed.'),
    expected: arg.value('What it should be.').optional(),
    normalize: arg.boolean('Whether to trim each text and collapse its whitespace first.').default(false),
  },
  content: 'In place of `expected`, the nodes themselves.',
  builds: true,
  compile(tag) {
    if (tag.hasContent === (tag.element.attribute('expected') !== undefined)) {
      tag.report('core:argument', `${tag.name.qualified} needs either the attribute "expected" or content.`);
    }
    return ({ result, expected, normalize }, context) =>
      after(expected === undefined ? context.build(tag.content) : readStream(expected, context), (wanted) =>
        after(readStream(result, context), (found) => {
          const difference = compareNodes(toValue(wanted), found, normalize);
          if (difference) reportFailure(difference, context, tag);
        }),
      );
  },
});

const assertError = defineTag({
  summary: 'Asserts that its content fails.',
  example: '<xunit:assert-error id="io:not-found">\n  <xcl:parse source="missing.xml"/>\n</xunit:assert-error>',
  attributes: { id: arg.code('The code that the error must have.').optional() },
  content: 'The tags that must fail.',
  run({ id }, context, tag) {
    const depth = context.writer?.depth ?? 0;
    const caught = (thrown: unknown): ActiveTagsError => {
      if (!(thrown instanceof ActiveTagsError) || context.run.signal?.aborted) throw thrown;
      context.writer?.closeTo(depth);
      return thrown;
    };
    return after(
      guard(() => after(tag.content(context), () => undefined), caught),
      (error) => {
        if (error && (id === undefined || error.code === id)) return;
        const sentence = error ? 'The content failed with another error.' : 'The content did not fail.';
        const found = error ? `${error.code}: ${error.message}` : 'no error';
        reportFailure(bothValues(sentence, id ?? 'an error', found), context, tag);
      },
    );
  },
});

export const assertions: Readonly<Record<string, TagDefinition>> = {
  'assert-true': assertTruth(true),
  'assert-false': assertTruth(false),
  'assert-string-equals': assertStringEquals,
  'assert-number-equals': assertNumberEquals,
  'assert-boolean-equals': assertBooleanEquals,
  'assert-node-equals': assertNodeEquals,
  'assert-error': assertError,
};
