import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, lacksProgram } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { EXSLT_PREFIXES, failureOf, root, stylesheet, transform, value, withWarnings } from './support.ts';

const SOURCE = '<r><n>3</n><n>1</n><n>3</n><n>2</n><s>a</s><s>ab</s><d>P1D</d><d>PT36H</d></r>';

/** Shows a node-set as its values with bars between. */
const show = (expressions) => `<xsl:output method="text"/><xsl:variable name="fragment">x<b/></xsl:variable>
  <xsl:template name="show"><xsl:param name="v"/><xsl:choose><xsl:when test="exsl:object-type($v) = 'node-set'">
    <xsl:for-each select="$v"><xsl:if test="position() > 1">|</xsl:if>${value('.')}</xsl:for-each></xsl:when>
    <xsl:otherwise>${value('$v')}</xsl:otherwise></xsl:choose><xsl:text>&#10;</xsl:text></xsl:template>
  ${root(expressions.map((each) => `<xsl:call-template name="show"><xsl:with-param name="v" select="${each}"/></xsl:call-template>`).join(''))}`;

const AS_IN_LIBXSLT = [
  ['count(exsl:node-set($fragment)/node())', '2'],
  ['exsl:node-set(1 + 1)', '2'],
  ['concat(exsl:object-type($fragment), exsl:object-type(1))', 'RTFnumber'],
  ['concat(math:min(//n), math:max(//n), math:max(//s), math:min(/..))', '13NaNNaN'],
  ['math:highest(//n)', '3|3'],
  ['math:lowest(r/*)', ''],
  ['math:power(10, -2) + math:abs(-1) + math:sqrt(4)', '3.01'],
  ["math:constant('PI', 4)", '3.14'],
  ['set:distinct(//n)', '3|1|2'],
  ['set:difference(//n, //n[. = 3])', '1|2'],
  ['set:intersection(//n, r/*[position() > 3])', '2'],
  ['set:has-same-node(//n, //s)', 'false'],
  ['set:leading(//n, //n[3])', '3|1'],
  ['set:trailing(//n, //n[3])', '2'],
  ['set:leading(//n, //s)', ''],
  ["str:tokenize(' a  b ')", 'a|b'],
  ["str:tokenize('1-2.3', '.-')", '1|2|3'],
  ["str:tokenize('a😀', '')", 'a|😀'],
  ["str:split('a, b,c, ', ', ')", 'a|b,c'],
  ["str:replace('a.b.', '.', '$1')", 'a$1b$1'],
  ["str:replace('aab', //s, //n)", '31'],
  ["str:padding(5, 'ab')", 'ababa'],
  ["str:align('x', '1234', 'center')", '1x34'],
  ['str:concat(//n)', '3132'],
  ["str:encode-uri('a/é b', true())", 'a%2F%C3%A9%20b'],
  ["str:encode-uri('a/é b', false())", 'a/%C3%A9%20b'],
  ["str:decode-uri('a%2F%C3%A9')", 'a/é'],
  ["dyn:evaluate(concat('count(//', 'n) + string-length($fragment)'))", '5'],
  ["dyn:map(//n, '. * position()')", '3|2|9|8'],
  ["date:date('2024-02-29T23:30:00-05:00')", '2024-02-29-05:00'],
  ["date:time('2024-02-29T23:30:00.5Z')", '23:30:00.5Z'],
  ["concat(date:year('2023-02-29'), date:leap-year('1900'), date:leap-year('2000-01'))", 'NaNfalsetrue'],
  [
    "concat(date:month-name('--07-04'), date:day-abbreviation('2024-02-29'), date:day-in-week('2024-02-29'))",
    'JulyThu5',
  ],
  [
    "concat(date:week-in-year('2021-01-03'), ' ', date:week-in-year('2024-12-30'), ' ', date:day-in-year('2024-12-31'))",
    '53 1 366',
  ],
  [
    "concat(date:day-of-week-in-month('2024-02-29'), date:hour-in-day('07:08:09'), date:second-in-minute('07:08:09'))",
    '579',
  ],
  ["date:add('2024-01-31', 'P1M')", '2024-02-29'],
  ["date:add('2024-01-01T00:30:00Z', '-PT1H')", '2023-12-31T23:30:00Z'],
  ["date:add('2024', 'P14M')", '2025-03'],
  ["date:difference('2024-01-01T00:00:00+01:00', '2024-03-01T12:00:30Z')", 'P60DT13H30S'],
  ["date:difference('2024-03', '2022-01-15')", '-P2Y2M'],
  ["date:add-duration('P1Y11M', 'P1MT90M')", 'P2YT1H30M'],
  ["date:add-duration('P1M', '-P1D')", ''],
  ['date:sum(//d)', 'P2DT12H'],
  ["concat(date:seconds('1970-01-02T00:00:00+01:00'), date:seconds('-PT1M'), date:seconds('P1M'))", '82800-60NaN'],
  ['concat(date:duration(90061.5), date:duration(0))', 'P1DT1H1M1.5SP0D'],
];

const BEYOND_LIBXSLT = [
  ["regexp:test('Ab', '^a', 'i')", 'true'],
  ["regexp:match('k=v', '(\\w)=(x)?(\\w)')", 'k=v|k||v'],
  ["regexp:match('a1b22', '\\d+', 'g')", '1|22'],
  ["regexp:replace('a-b-c', '\\-(.)', 'g', '[$1]')", 'a[b][c]'],
  ["concat(dyn:sum(//n, '. * 2'), dyn:max(//s, 'string-length()'), dyn:min(//n, '-.'))", '182-3'],
  ["dyn:closure(//d[1], 'following-sibling::*[1] | self::d/preceding-sibling::s')", 'a|ab|P1D|PT36H'],
  [
    "date:format-date('2024-02-09T15:04:05.25+01:00', &quot;EEEE d MMM yy 'at' h:mm:ss.SSS a Z&quot;)",
    'Friday 9 Feb 24 at 3:04:05.250 PM +0100',
  ],
  ["date:format-date('2024-02', 'MMMM/dd/yyyy')", 'February//2024'],
  ["date:parse-date('9 Feb 2024, 3:04 pm', 'd MMM yyyy, h:mm a')", '2024-02-09T15:04:00'],
  ["date:parse-date('20240229', 'yyyyMMdd')", '2024-02-29'],
  ["date:parse-date('30.02.2024', 'dd.MM.yyyy')", ''],
  ["date:week-in-month('2024-09-02')", '2'],
  ['date:seconds(date:date-time())', '86400'],
];

test.each([...AS_IN_LIBXSLT, ...BEYOND_LIBXSLT])('%s', (expression, expected) => {
  expect(transform(show([expression]), SOURCE, { now: new Date(86_400_000) })).toBe(expected);
});

test.skipIf(lacksProgram('xsltproc'))('xsltproc gives the values that are expected of us', () => {
  const text = stylesheet(show(AS_IN_LIBXSLT.map(([expression]) => expression)), EXSLT_PREFIXES);
  const folder = folderWith({ 't.xsl': text, 'in.xml': SOURCE });
  const lines = execFileSync('xsltproc', [join(folder, 't.xsl'), join(folder, 'in.xml')], { encoding: 'utf8' }).split(
    '\n',
  );
  expect(AS_IN_LIBXSLT.map(([expression], index) => [expression, lines[index]])).toEqual(AS_IN_LIBXSLT);
});

test('an invalid dynamic expression gives a warning and no nodes; an invalid regular expression is an error', () => {
  const { result, warnings } = withWarnings(root(value("count(dyn:evaluate('1 +'))")));
  expect([result, warnings[0].code]).toEqual(['0', 'xpath:syntax']);
  expect(failureOf(() => transform(root(value("regexp:test('', '(')")))).code).toBe('xslt:regular-expression');
});

describe('func:function', () => {
  const functions = `<func:function name="my:factorial"><xsl:param name="n" select="3"/><xsl:choose>
      <xsl:when test="$n > 1"><func:result select="$n * my:factorial($n - 1)"/></xsl:when>
      <xsl:otherwise><func:result select="1"/></xsl:otherwise></xsl:choose></func:function>
    <func:function name="my:here"><func:result><b>${value('concat(., position())')}</b></func:result></func:function>
    <func:function name="my:twice"><xsl:for-each select="//n"><func:result/></xsl:for-each></func:function>
    <func:function name="my:noisy"><b/></func:function>`;
  const evaluate = (expression) => transform(functions + root(value(expression)), SOURCE);

  test('recurses, has defaults, and sees the context of its call', () => {
    expect(evaluate("concat(my:factorial(5), my:factorial(), count(//n[my:here() = '33']))")).toBe('12061');
    expect(evaluate('my:factorial(10000)')).toBe('Infinity');
  });

  test.each([
    ['my:factorial(1, 2)', /takes 0 or 1/],
    ['my:twice()', /only one func:result/],
    ['my:noisy()', /wrote to the result/],
  ])('%s is an error', (expression, message) => expect(failureOf(() => evaluate(expression)).message).toMatch(message));
});
