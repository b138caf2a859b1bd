import { parse } from '@active-tags/xml';
import { asNumber, asString, evaluate, formatNumber } from '@active-tags/xpath';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { errorOf } from './support/errors.ts';

const document = parse(
  `<!DOCTYPE r [<!ATTLIST e id ID #IMPLIED>]>
   <r xml:lang="en-GB" xmlns:q="urn:q"><e id="a" refs="b a">1</e><e id="b" xml:lang="fr">2</e><div>6</div><q:and>3</q:and></r>`,
);
const text = (source: string, variables = {}) =>
  asString(evaluate(source, document, { variables, namespaces: { n: 'urn:q' } }));

test.each([
  ['substring("12345", 1.5, 2.6)', '234'],
  ['substring("12345", 0, 3)', '12'],
  ['substring("12345", 0 div 0, 3)', ''],
  ['substring("12345", 1, 0 div 0)', ''],
  ['substring("12345", -42, 1 div 0)', '12345'],
  ['substring("12345", -1 div 0, 1 div 0)', ''],
  ['substring("12345", -1 div 0)', '12345'],
  ['string-length("a😀b")', '3'],
  ['translate("a😀b-", "😀ab-a", "x😎B")', '😎xB'],
  ['normalize-space("\t a \n b\u00A0 ")', 'a b\u00A0'],
  ['normalize-space(" ")', ''],
  ['substring-before("abc", "")', ''],
  ['substring-after("abc", "")', 'abc'],
  ['round(2.5)', '3'],
  ['round(-2.5)', '-2'],
  ['1 div round(-0.2)', '-Infinity'],
  ['ceiling(-0.5)', '0'],
  ['-5 mod 2', '-1'],
  ['1 - 2 * 3 - (4 - 5) * 2', '-3'],
  ['(1 + 2) * 3 div 2', '4.5'],
  ['--1', '1'],
  ['1 div 10000000', '0.0000001'],
  ['-1234500000000000000000000', '-1234500000000000000000000'],
  ['3 > 2 > 1', 'false'],
  ['count(id("b  a c a"))', '2'],
  ['id(//@refs)', '1'],
  ['count(//*[lang("EN")])', '4'],
  ['count(//*[lang("e")])', '0'],
  ['name(//n:and)', 'q:and'],
  ['r/namespace::q', 'urn:q'],
  ['count(r/namespace::*)', '2'],
  ['//e[number() = 2][string-length() = 1][name() = "e"]/@id', 'b'],
  // §3.7
  ['r/div div r/n:and', '2'],
  ['count(r/*)*2', '8'],
  ['r/* * r/*', '1'],
  ['not (child :: r)', 'false'],
  ['concat(r,*)', '12631263'],
  ['6div 2', '3'],
  ['1 or-1', 'true'],
  ['. div.', '1'],
])('%s is "%s"', (source, expected) => expect(text(source)).toBe(expected));

test('a variable may be named as an operator or a node type', () => {
  expect(text('$div div $text', { div: 6, text: 3 })).toBe('2');
});

test.each(['', '+1', '1e3', '0x10', 'Infinity', '1 2', '- 1', '.', '1.2.3', '1..', '\u00A01', '١'])(
  '"%s" is not a number',
  (value) => {
    expect(asNumber(value)).toBeNaN();
  },
);

test('a number is written without an exponent, and reads back the same', () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(finite, (number) => asNumber(asString(number)) === number),
    { numRuns: 2000 },
  );
});

test('substring() and string-length() count characters', () => {
  const characters = fc.array(fc.constantFrom('a', 'é', '字', '😀', '𝒳'));
  const property = fc.property(characters, fc.nat(12), fc.nat(12), (all, skipped, length) => {
    const variables = { s: all.join(''), start: skipped + 1, length };
    expect(text('substring($s, $start, $length)', variables)).toBe(all.slice(skipped, skipped + length).join(''));
    expect(text('substring($s, $start)', variables)).toBe(all.slice(skipped).join(''));
    expect(text('string-length($s)', variables)).toBe(`${all.length}`);
  });
  fc.assert(property, { numRuns: 500 });
});

test('an opaque value is true, compares as its string, and gives nodes only if it has them', () => {
  const variables = { plain: { toString: () => '' }, fragment: { toString: () => '2', toNodes: () => [document] } };
  expect(text('$plain and $plain = "" and $plain = true() and $fragment = 2 and //e = $fragment', variables)).toBe(
    'true',
  );
  expect(text('//e[. = $fragment]/@id', variables)).toBe('b');
  expect(text('count($fragment//e)', variables)).toBe('2');
  expect(errorOf(() => text('$plain/e', variables)).code).toBe('xpath:type');
});

describe('formatNumber', () => {
  test.each([
    [1234567.891, '#,##0.00', '1,234,567.89'],
    [1234567, '#,####', '123,4567'],
    [5, '0,000', '0,005'],
    [0.5, '#.##', '0.5'],
    [0.5, '.#', '.5'],
    [1, '0.', '1.'],
    [0, '#.##', '0'],
    [0, '#.00', '.00'],
    [1.5, '0.0##', '1.5'],
    [999.996, '#,##0.00', '1,000.00'],
    [0.125, '0.00', '0.13'],
    [1.005, '0.00', '1.01'],
    [2.5, '0', '3'],
    [0.07, '0%', '7%'],
    [0.4857, '###.###‰', '485.7‰'],
    [-3, '$0', '-$3'],
    [-3, '0.0;(#)', '(3.0)'],
    [3, "'#'0 o''clock", "#3 o'clock"],
    [1e21, '#,###', '1,000,000,000,000,000,000,000'],
    [1e-7, '0.00000000', '0.00000010'],
    [Number.NaN, '$0', 'NaN'],
    [-Infinity, '0%', '-Infinity%'],
  ])('%d with %s is %s', (value, picture, expected) => expect(formatNumber(value, picture)).toBe(expected));

  test('uses the symbols of a decimal format', () => {
    expect(formatNumber(-1234.5, '#.##0,00', { decimalSeparator: ',', groupingSeparator: '.', minusSign: '−' })).toBe(
      '−1.234,50',
    );
    expect(formatNumber(12.5, '!𝟎.𝟎𝟎', { zeroDigit: '𝟎', digit: '!' })).toBe('𝟏𝟐.𝟓𝟎');
  });

  test.each(['0.0.0', '0;0;0', '0 0', "0'x"])('refuses the picture %s', (picture) => {
    expect(errorOf(() => formatNumber(1, picture)).code).toBe('xpath:picture');
  });

  test('agrees with Intl', () => {
    const intl = new Intl.NumberFormat('en', { minimumFractionDigits: 1, maximumFractionDigits: 3 });
    const numbers = fc.oneof(
      fc.double({ min: 0, max: 1e25, noNaN: true }),
      fc.nat().map((number) => number / 10_000),
    );
    fc.assert(
      fc.property(numbers, (number) => formatNumber(number, '#,##0.0##') === intl.format(number)),
      { numRuns: 2000 },
    );
  });
});

test('digits are read as the nearest double', () => {
  const decimals = fc.stringMatching(/^-?\d{1,12}\.?\d{0,12}$/);
  fc.assert(
    fc.property(decimals, (digits) => Object.is(asNumber(digits), Number(digits))),
    { numRuns: 3000 },
  );
});
