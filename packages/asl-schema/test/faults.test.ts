import { expect, test } from 'vitest';
import {
  child,
  choice,
  compile,
  define,
  empty,
  faultsOf,
  interim,
  OPTIONAL,
  occurs,
  SOME,
  sequence,
  withChildren,
} from './kit.ts';

const inRoot = (body: string) => `${empty('a item')}${define('r', `\n${body}`)}`;
const beside = (body: string) => `${empty('r')}\n${body}`;

test.each([
  [inRoot(child('itme')), 'The schema defines no element "itme". Did you mean "item"?'],
  [inRoot(child('p:a')), 'The prefix "p" is not declared.'],
  [inRoot('<asl:use ref="x"/>'), 'The schema defines no block "x".'],
  [inRoot('<asl:text ref-type="xs:intger"/>'), 'Did you mean "xs:integer"?'],
  [inRoot('<asl:text ref-type="int"/>'), 'needs a prefix'],
  [inRoot('<asl:text match="("/>'), 'Invalid regular expression'],
  [inRoot('<asl:element ref-ns="#others"/>'), 'Did you mean "#other"?'],
  [inRoot('<asl:element/>'), 'needs either "ref-elem" or "ref-ns"'],
  [inRoot('<asl:element name="x"/>'), 'takes no "name"'],
  [inRoot(child('a', occurs(3, 2))), 'min-occurs (3) is above max-occurs (2).'],
  [inRoot(sequence(child('a'), 'min-occurs="2"')), 'above max-occurs (1 by default)'],
  [inRoot(child('a', 'max-occurs="many"')), 'or "unbounded", not "many"'],
  [inRoot(child('a', 'min-occurs="-1"')), 'from 0 up'],
  [inRoot('<asl:attribute name="n" ref-type="xs:int" default="x"/>'), 'The default is "x"'],
  [inRoot(interim('')), 'must stand in a matcher'],
  [inRoot(child('a', '', child('a'))), 'Put it in an asl:interim'],
  [inRoot(child('a', '', '<asl:except><asl:text/></asl:except>')), 'must be asl:element too'],
  [inRoot(choice(`<asl:attribute name="n"/>${child('a')}`)), 'both attributes and content'],
  [inRoot(sequence('<xcl:nop/>', SOME)), 'repeats without consuming'],
  [inRoot(`<xcl:loop test="yes">${child('a', OPTIONAL)}</xcl:loop>`), 'without consuming anything'],
  [beside(empty('r')), 'already defined, on line 2'],
  [beside('<asl:type name="t" base="t"/>'), 'This type is circular: "t" needs "t".'],
  [
    beside('<asl:type name="t" base="u"/><asl:type name="u"><asl:text ref-type="t"/></asl:type>'),
    '"t" needs "u" needs "t"',
  ],
  [beside(`<asl:type name="t">${child('r')}</asl:type>`), 'A type reads text'],
  [beside(`<asl:block name="b">${sequence('<asl:use ref="b"/>')}</asl:block>`), 'This block is circular'],
  [
    `${define('r', '<asl:use ref="b"/>')}\n<asl:block name="b"><asl:use ref="b" xcl:if="yes"/></asl:block>`,
    'Is "b" circular?',
  ],
  [
    `${define('r', '<asl:attribute name="n" ref-type="t" default=""/>')}\n<asl:type name="t"><asl:text ref-type="{ 't' }"/></asl:type>`,
    'Is it circular?',
  ],
])('fault %# is reported on its line', async (body, message) => {
  const [first] = await faultsOf(body);
  expect(first).toContain(message);
  expect(first).toMatch(/^3: /);
});

test('all faults are found at once', async () => {
  expect(await faultsOf(inRoot(`${child('x')}\n<asl:text ref-type="y"/>\n${child('a', occurs(2, 1))}`))).toHaveLength(
    3,
  );
});

test('a target must be declared', async () => {
  expect(await faultsOf(empty('r'), '<r/>', 'target="p"')).toEqual(['1: The prefix "p" is not declared.']);
});

test('a computed minimum above the maximum has its place too', async () => {
  const { validate } = await compile(inRoot(child('a', occurs('{ count(*) + 1 }', 1))));
  expect(await validate(withChildren('a'))).toMatchObject([
    { rule: 3, message: expect.stringContaining('min-occurs (2) is above') },
  ]);
});

test('a repeated step that can match nothing is warned of, and ends', async () => {
  const { validate, warnings } = await compile(inRoot(sequence(child('a', OPTIONAL), SOME)));
  expect(warnings).toMatchObject([{ code: 'asl:empty-repetition', place: { line: 3 } }]);
  expect([await validate(withChildren('aa')), await validate(withChildren('ax'))]).toMatchObject([[], [{ at: '1:8' }]]);
});
