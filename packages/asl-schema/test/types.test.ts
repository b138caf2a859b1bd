import asl from '@active-tags/asl-schema';
import { outputOf } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { checker, choice, compile, define, interim, MANY, schema, sequence } from './kit.ts';

const holding = (type: string) => define('r', `<asl:attribute name="v" ref-type="${type}"/>`);

/** What an expression gives for a text of a type, once augmented. */
const evaluate = (type: string, text: string, types = '', expression = 'value($d/r/@v)') =>
  outputOf(
    `<xcl:parse name="d" source="in.xml"/><asl:validate schema="s.asl" node="{ $d }" augment="yes"/><xcl:echo value="{ ${expression} }"/>`,
    { modules: [asl], files: { 's.asl': schema(holding(type) + types), 'in.xml': `<r xmlns:p="urn:p" v="${text}"/>` } },
  );

describe('built-in types', () => {
  test.each([
    ['token', ' a &#9; b ', 'a b'],
    ['boolean', '0', 'false'],
    ['decimal', '+01.50', '1.5'],
    ['double', '-1E3', '-1000'],
    ['float', '-INF', '-Infinity'],
    ['long', '+9223372036854775807', '9223372036854775807'],
    ['QName', 'p:a', '{urn:p}a'],
    ['hexBinary', '00fF', '0,255'],
    ['base64Binary', 'AP 8=', '0,255'],
  ])('the value of the %s "%s"', async (type, text, value) => expect(await evaluate(`xs:${type}`, text)).toBe(value));

  test.each([
    ['dateTime', '2024-02-29T23:30:00.5-01:30', Date.parse('2024-03-01T01:00:00.500Z')],
    ['dateTime', '1999-12-31T24:00:00', Date.parse('2000-01-01T00:00:00Z')],
    ['date', '0099-03-01', Date.parse('0099-03-01T00:00:00Z')],
    ['gYear', '12345', Date.parse('+012345-01-01T00:00:00Z')],
    ['time', '01:00:01Z', 3_601_000],
    ['duration', '-P1DT1M0.5S', -86_460_500],
  ])('the %s %s in milliseconds', async (type, text, number) => {
    expect(await evaluate(`xs:${type}`, text, '', 'number(value($d/r/@v))')).toBe(String(number));
  });

  test.each([
    ['base64Binary', '1234', 1e5],
    ['integer', '1234', 1e6],
    ['NCName', 'ā', 9e6],
    ['NMTOKENS', 'ā ', 1e5],
    ['language', 'ab-', 3e6],
  ])('a long %s', async (type, piece, count) => {
    const { validate } = await compile(holding(`xs:${type}`));
    expect(await validate(`<r v="${piece.repeat(count)}${piece.replace('-', '')}"/>`)).toEqual([]);
  });

  test('names beyond U+FFFF, and in lists', async () => {
    const check = await checker(holding('xs:ENTITIES'));
    expect(await check('<r v=" \u{10000}a  b\u{EFFFF} "/>')).toEqual([]);
    for (const text of ['', 'a 1b', 'a b:c', 'a\u{F0000}'])
      expect(await check(`<r v="${text}"/>`), text).toHaveLength(1);
  });
});

describe('own types', () => {
  const scale = (unit: string, factor: number) =>
    `<asl:text value="${unit}">${interim(`<xcl:update referent="{ $asl:data }" operand="{ $asl:data * ${factor} }"/>`)}</asl:text>`;
  const types = `
    <asl:type name="length" base="xs:decimal">${choice(scale('m', 1) + scale('mm', 0.001) + scale('km', 1000))}</asl:type>
    <asl:type name="walk" base="length"><asl:assert test="{ $asl:data &lt;= 5000 }" message="{ $asl:data } m is too far."/></asl:type>
    <asl:type name="price"><asl:text value="$" ignore="yes"/><asl:text ref-type="xs:decimal"/></asl:type>
    <asl:type name="digits">${choice('<asl:text match="\\d+"/><asl:text match="[ -]" ignore="yes"/>', MANY)}</asl:type>
    <asl:type name="sum" base="length">${sequence(
      `<asl:text match=" *\\+ *"/><asl:text ref-type="length">${interim('<xcl:update referent="{ $asl:data }" operand="{ $asl:data + value(asl:candidate()) }"/>')}</asl:text>`,
      MANY,
    )}</asl:type>
    <asl:type name="spaced" base="xs:int"><asl:text match=" *"/><asl:text value="!"/></asl:type>
    <asl:type name="own-name" base="xs:NCName"><asl:assert test="{ $asl:data = concat(name(asl:element()), name()) }"/></asl:type>`;

  test.each([
    ['length', ' 1.5km ', '1500'],
    ['length', '2000mm', '2'],
    ['walk', '5km', '5000'],
    ['price', '$1.50', '1.5'],
    ['digits', '01 23-45', '012345'],
    ['sum', '1km + 20m+3m', '1023'],
    ['spaced', '3!', '3'],
    ['own-name', 'rv', 'rv'],
  ])('the value of the %s "%s"', async (type, text, value) => {
    expect(await evaluate(type, text, types)).toBe(value);
    expect(await (await checker(holding(type) + types))(`<r v="${text}"/>`)).toEqual([]);
  });

  test.each([
    ['length', '3ft', 'After "3" comes "ft", in place of the text "m", the text "mm" or the text "km".'],
    ['length', '3mi', 'After "3m" comes "i", in place of the end.'],
    ['length', 'km', 'The start of "km" must be xs:decimal (a number such as -1.5).'],
    ['walk', '6km', '6000 m is too far.'],
    ['price', '', 'At the start comes nothing, in place of the text "$".'],
    ['sum', '1km+', 'After "1km+" comes nothing, in place of the type "length".'],
  ])('a wrong %s: "%s"', async (type, text, reason) => {
    const check = await checker(holding(type) + types);
    expect(await check(`<r v="${text}"/>`)).toEqual([
      expect.stringContaining(
        `The attribute "v" of <r> is "${text}", where the type "${type}" was expected. ${reason}`,
      ),
    ]);
  });

  test('a computed type name', async () => {
    const check = await checker(define('r', '<asl:attribute name="as"/><asl:text ref-type="xs:{ @as }"/>'));
    expect(await check('<r as="int">1</r>')).toEqual([]);
    expect([await check('<r as="date">1</r>'), await check('<r as="colour">1</r>')].flat()).toEqual([
      expect.stringContaining('xs:date'),
      expect.stringContaining('no built-in type "xs:colour"'),
    ]);
  });
});
