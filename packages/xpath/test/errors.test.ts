import { ActiveTagsError, parse } from '@active-tags/xml';
import { compileExpression, compilePattern, evaluate, formatNumber, parseExpression } from '@active-tags/xpath';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { errorOf } from './support/errors.ts';
import { expressions } from './support/generate.ts';
import { allNodes } from './support/naive.ts';
import { at, statics, variablesFor } from './support/statics.ts';

const document = parse('<a x="1"><b>2</b><a/></a>');
const options = { namespaces: { html: 'urn:h' }, variables: { count: 1 } };

/** `^` marks where the fault is to be reported. */
function faultIn(marked: string, run = (source: string): unknown => evaluate(source, document, options)) {
  const error = errorOf(() => run(marked.replace('^', '')));
  expect(error.offset).toBe(marked.indexOf('^'));
  return error;
}

test.each([
  [' ^', 'The expression is empty.'],
  ['a[1^', 'Expected an operator or "]", but found the end of the expression.'],
  ['f(a ^b)', 'Expected an operator, "," or ")", but found "b".'],
  ['f(a,^)', 'Expected an expression after ",", but found ")".'],
  ['a^)', 'Expected an operator or the end of the expression, but found ")".'],
  ['a/^', 'Expected a name, "*" or a test such as node() after "/", but found the end of the expression.'],
  ['text(^1)', 'Expected ")", but found "1".'],
  ['$ ^x', 'Expected the name of a variable directly after "$", but found "x".'],
  ["a = ^'x", "The string that starts here has no closing '."],
  ['^decendant::a', 'There is no axis "decendant". Did you mean "descendant"?'],
  ['a =^= 1', 'Write "=" to compare.'],
  ['a ^&& b', 'Write "and" to join conditions.'],
  ['a ^AND b', 'Did you mean "and"?'],
  ['a ^order', 'but found "order".'],
  ['4 / ^2', 'Write "div" to divide.'],
  ['a = ^“x”', 'Put strings in straight quotes.'],
  ['a^\u00A0= 1', 'found the character U+00A0. Replace it with an ordinary space.'],
  ['.^[a]', 'Write self::node()[…]'],
])('%s is a syntax error', (marked, message) => {
  expect(faultIn(marked)).toMatchObject({ code: 'xpath:syntax', message: expect.stringContaining(message) });
});

test.each([
  ['1 + ^if (a) then 1 else 2', 'if … then … else'],
  ['^for $x in a return $x', '"for"'],
  ['^let $x := 1 return $x', '"let"'],
  ['a[^some $x in b satisfies $x]', '"some"'],
  ['a ^eq 1', '"eq"'],
  ['1 ^to 5', '"to"'],
  ['a ^except b', '"except"'],
  ['a ^instance of xs:string', '"instance of"'],
  ['(a^, b)', 'sequence'],
  ['count(^())', 'empty sequence'],
  ['a ^|| b', '"||"'],
  ['a ^! b', '"!"'],
  ['a ^=> string()', '"=>"'],
  ['a ^<< b', '"<<"'],
  ['//^*:a', '*:name'],
  ['a/^string()', 'string() as a step'],
  ['a/^(b | c)', 'parentheses as a step'],
  ['a/^$count', 'variable as a step'],
  ['a ^(: note :)', 'comment'],
  ['1 ^(: note :)', 'comment'],
  ['^1e3', 'exponent'],
  ["'it^''s'", 'doubled quote'],
  ['^map { 1: 2 }', '"map"'],
  ['^matches(a, "b")', 'matches()'],
  ['^upper-case(a)', 'upper-case()'],
  ['^xs:integer(a)', 'xs:integer()'],
  ['^element()', 'element()'],
  ['child::^element()', 'element()'],
])('%s names a feature of a later XPath', (marked, feature) => {
  const { message } = faultIn(marked);
  expect(message).toContain(feature);
  expect(message).toContain('runs XPath 1.0');
});

test.each([
  ['1 + ^cuont(a)', 'unknown-function', 'There is no function cuont(). Did you mean "count"?'],
  ['^constructor()', 'unknown-function', 'There is no function constructor().'],
  ['1 + ^$cont', 'unknown-variable', 'There is no variable $cont. Did you mean "count"?'],
  ['^$count-1', 'unknown-variable', 'There is no variable $count-1. To subtract, put a space before "-".'],
  ['^$toString', 'unknown-variable', 'There is no variable $toString.'],
  ['a/@^htm:b', 'unknown-prefix', 'The prefix "htm" is not declared. Did you mean "html"?'],
  ['^substring(a)', 'arguments', 'The function substring() takes 2 or 3 arguments, but is given 1.'],
  ['^concat()', 'arguments', 'The function concat() takes at least 2 arguments, but is given none.'],
  ['^true(1)', 'arguments', 'The function true() takes no arguments, but is given 1.'],
  ['count(^"a")', 'type', 'Expected a node-set, but found the string "a".'],
  ['a | ^$count/b', 'type', 'Expected a node-set, but found the number 1.'],
])('%s is xpath:%s', (marked, code, message) => {
  expect(faultIn(marked)).toMatchObject({ code: `xpath:${code}`, message });
});

test('an unknown function points to one of the host with the same local name', () => {
  const host = { namespace: () => undefined, knownNames: () => ['xcl:matches'] };
  expect(errorOf(() => compileExpression('matches(a, "b")', host)).message).toContain('Did you mean "xcl:matches"?');
});

test.each([
  '^.',
  'a/^..',
  'a/^self::b',
  '^descendant::a',
  'a | ^$x',
  '^a = 1',
  '(^a | b)',
  '(^a)/b',
  '^count(a)',
  'id(^a)',
  '^id("a")[1]',
])('%s is not a pattern', (marked) =>
  expect(faultIn(marked, (source) => compilePattern(source, statics)).message).toContain('pattern'),
);

describe('huge expressions', () => {
  const many = (part: string, separator = '') => Array(12_000).fill(part).join(separator);

  test.each([
    ['or', `${many('b', ' or ')} or a`, true],
    ['+', many('1', ' + '), 12_000],
    ['|', `count(${many('//a | //b', ' | ')})`, 3],
    ['arguments', `string-length(concat(${many('1', ',')}))`, 12_000],
    ['predicates', `count(a${many('[1][b]')})`, 1],
    ['parentheses', `${many('(')}1${many(')')}`, 1],
    ['the deepest nesting allowed', `${'self::node()['.repeat(249)}1${']'.repeat(249)} = /`, true],
  ])('work with %s', (_, source, expected) => expect(evaluate(source, document)).toBe(expected));

  test.each([
    `${many('not(')}1${many(')')}`,
    `${many('-')}1`,
    many('a', '/'),
    many('1', ' = '),
    `${many('a[')}1${many(']')}`,
  ])('are refused when nested too deep (%#)', (source) =>
    expect(errorOf(() => parseExpression(source)).message).toContain('levels of nesting'),
  );
});

describe('any text gives a result or our own error', () => {
  const pieces =
    "a b p:a * p:* @ $one $ / // . .. :: : ( ) [ ] , | + - = != < > ! 1 1. 'x' ' \" and div child text node id count if then for { 😀 \uD800".split(
      ' ',
    );
  const soup = fc.array(fc.constantFrom(...pieces, ' ', ' ')).map((all) => all.join(''));
  const damaged = fc
    .tuple(expressions, fc.nat(), fc.nat(3), fc.constantFrom(...pieces, ''))
    .map(
      ([source, index, length, piece]) =>
        source.slice(0, index % source.length) + piece + source.slice((index % source.length) + length),
    );
  const variables = variablesFor(document);

  test.each([
    ['an expression', (source: string) => compileExpression(source, statics).value(at(document.firstChild, variables))],
    [
      'a pattern',
      (source: string) =>
        compilePattern(source, statics).map(({ matches }) =>
          allNodes(document).map((node) => matches(node, variables)),
        ),
    ],
  ])('as %s', (_, run) => {
    const property = fc.property(fc.oneof(soup, damaged, fc.string({ unit: 'binary' })), (source) => {
      try {
        run(source);
      } catch (error) {
        if (!(error instanceof ActiveTagsError)) throw error;
        expect(error.offset).toBeLessThanOrEqual(source.length);
        expect(error.message).not.toContain('undefined');
      }
    });
    fc.assert(property, { numRuns: 3000 });
  });

  test('as a number picture', () => {
    const property = fc.property(
      fc.double(),
      fc.string({ unit: fc.constantFrom(..."#0,.;%'-x") }),
      (value, picture) => {
        try {
          expect(formatNumber(value, picture)).toMatch(/\d|NaN|Infinity/);
        } catch (error) {
          if (!(error instanceof ActiveTagsError)) throw error;
        }
      },
    );
    fc.assert(property, { numRuns: 1000 });
  });
});

test.each(['c[count($count)]', 'a[false() and position() < count($count)]', 'c[. = $count/a]', 'false() and $count/a'])(
  '%s never evaluates the part that would fail',
  (source) => expect(evaluate(`boolean(${source})`, document, options)).toBe(false),
);
