import { createEngine } from '@active-tags/core';
import { errorOf, outputOf, sheet } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import { parse } from '@active-tags/xml';
import { evaluate } from '@active-tags/xpath';
import xunit, { junitReport, runTests } from '@active-tags/xunit';
import { describe, expect, test } from 'vitest';

const engine = createEngine({ modules: [xcl, xunit] });
const resultsOf = async (body, options) => runTests(await engine.compile({ text: sheet(body) }), options);
const testCase = (body, name = 't') => `<xunit:test-case name="${name}">${body}</xunit:test-case>`;
const statusesOf = async (body) => (await resultsOf(body)).map(({ name, status }) => `${name} ${status}`);
const messagesOf = async (body, properties) =>
  (await resultsOf(testCase(body), { properties }))[0].errors.map(({ message }) =>
    message.replace(/\s*\n\s*/g, ' | ').replace(/: +/g, ': '),
  );
const FALSE = '<xunit:assert-true test="{ 1 = 2 }"/>';
const RAISE = '<xcl:raise id="boom" message="It broke."/>';

describe('assertions', () => {
  test.each([
    '<xunit:assert-true test="{ 1 }"/>',
    '<xunit:assert-false test="{ /nothing }"/>',
    '<xunit:assert-string-equals result="{ 1 + 1 }" expected="2"/>',
    '<xunit:assert-number-equals result="2.0" expected="2"/>',
    '<xunit:assert-number-equals result="{ 0.1 + 0.2 }" expected="0.3" tolerance="0.0001"/>',
    '<xunit:assert-number-equals result="{ 0 div 0 }" expected="NaN"/>',
    '<xunit:assert-number-equals result="{ -1 div 0 }" expected="-Infinity"/>',
    '<xunit:assert-number-equals result="{ -0 }" expected="0"/>',
    '<xunit:assert-boolean-equals result="{ 1 = 2 }" expected="false"/>',
    `<xunit:assert-error id="boom">${RAISE}</xunit:assert-error>`,
  ])('%s holds', async (assertion) => {
    expect(await messagesOf(assertion)).toEqual([]);
  });

  test.each([
    [FALSE, '{ 1 = 2 } is false, but should be true.'],
    ['<xunit:assert-false test="{ 1 }"/>', '{ 1 } is true, but should be false.'],
    [
      '<xunit:assert-string-equals result="a&#10;b&#160;" expected="a&#10;b "/>',
      'The strings differ at line 2, character 2. | expected: "a\\nb " | result: "a\\nb\\u{A0}"',
    ],
    [
      '<xunit:assert-number-equals result="{ 0.1 + 0.2 }" expected="0.3"/>',
      'The numbers differ. | expected: 0.3 | result: 0.30000000000000004',
    ],
    [
      '<xunit:assert-number-equals result="two" expected="2"/>',
      'The numbers differ. | expected: 2 | result: NaN, from "two"',
    ],
    [
      '<xunit:assert-boolean-equals result="{ 1 }" expected="no"/>',
      'The booleans differ. | expected: false | result: true',
    ],
    ['<xunit:assert-error/>', 'The content did not fail. | expected: an error | result: no error'],
    [
      `<xunit:assert-error id="io:not-found">${RAISE}</xunit:assert-error>`,
      'The content failed with another error. | expected: io:not-found | result: boom: It broke.',
    ],
  ])('%s fails', async (assertion, message) => {
    expect(await messagesOf(assertion)).toEqual([message]);
  });

  test('show long strings around their first difference', async () => {
    const [a, b] = ['A', 'B'].map((middle) => 'x'.repeat(5000) + middle + 'y'.repeat(5000));
    const [message] = await messagesOf('<xunit:assert-string-equals result="{ $a }" expected="{ $b }"/>', { a, b });
    expect(message).toMatch(/character 5001\. \| expected: …"x{30}By{69}"… \| result: …"x{30}Ay{69}"…$/);
  });

  test.each([
    ['xunit:constant-test', '<xunit:assert-true test="1 = 2"/>'],
    ['core:argument', '<xunit:assert-number-equals result="a" expected="b"/>'],
    ['core:argument', '<xunit:assert-node-equals result="{ . }"/>'],
  ])('that could not fail do not compile: %s %s', async (code, assertion) => {
    expect(await errorOf(assertion, { modules: [xunit] })).toMatchObject({ code });
  });
});

describe('assert-node-equals', () => {
  const compare = (result, expected, more = '') =>
    messagesOf(`<xunit:assert-node-equals result="{ $result }" expected="{ $expected }" ${more}/>`, {
      result: typeof result === 'string' ? parse(result) : result,
      expected: parse(expected),
    });

  test('ignores prefixes, the order of attributes and CDATA sections', async () => {
    expect(
      await compare('<p:a xmlns:p="u" x="1" y="2">a<![CDATA[b]]></p:a>', '<a xmlns="u" y="2" x="1">ab</a>'),
    ).toEqual([]);
  });

  test('ignores indentation only when told to', async () => {
    expect(await compare('<a>\n <b> x\n y </b>\n</a>', '<a><b>x y</b></a>', 'normalize="yes"')).toEqual([]);
    expect(await compare('<a> <b/></a>', '<a><b/></a>')).toHaveLength(1);
  });

  test.each([
    [
      '<a><b/><c/><b x="1"/></a>',
      '<a><b/><c/><b x="2"/></a>',
      '/a/b[2]/@x. | expected: the attribute x="2" | result: the attribute x="1"',
    ],
    ['<a x="1"/>', '<a/>', '/a/@x. | expected: nothing | result: the attribute x="1"'],
    ['<a/>', '<a x=""/>', '/a/@x. | expected: the attribute x="" | result: nothing'],
    ['<a><b/></a>', '<a><b/><b/></a>', '/a/b[2]. | expected: the element <b> | result: nothing'],
    ['<a xmlns="u"/>', '<a/>', '/a. | expected: the element <a> | result: the element <a> in the namespace u'],
    ['<a>x<!--c--></a>', '<a>x</a>', '/a/comment(). | expected: nothing | result: the comment "c"'],
    [
      '<a><?p 1?></a>',
      '<a><?p 2?></a>',
      '/a/processing-instruction(). | expected: the instruction p="2" | result: the instruction p="1"',
    ],
  ])('finds where %s is not %s', async (result, expected, difference) => {
    expect(await compare(result, expected)).toEqual([`The nodes differ at ${difference}`]);
  });

  test('compares objects, streams, and an element with a document', async () => {
    expect(await compare({ a: { b: [1, 2] } }, '<a><b>1</b><b>2</b></a>')).toEqual([]);
    expect(await compare(parse('<a/>').documentElement, '<a/>')).toEqual([]);
    const streamed = `<xcl:document name="s" style="stream"><a>1</a></xcl:document>
      <xunit:assert-node-equals result="{ $s }"><a>2</a></xunit:assert-node-equals>`;
    expect(await messagesOf(streamed)).toEqual([expect.stringContaining('/a/text()')]);
  });

  test('goes 10,000 elements deep', async () => {
    const deep = (text) => `${'<a>'.repeat(9999)}${text}${'</a>'.repeat(9999)}`;
    expect(await compare(deep('x'), deep('y'))).toEqual([expect.stringMatching(/at …(\/a){39}\/text\(\)/)]);
  });
});

describe('a test case', () => {
  test('goes on after a failed assertion, which nothing can catch, and ends at xunit:fail', async () => {
    const body = `<xcl:nop>${FALSE}<xcl:fallback/></xcl:nop><xunit:assert-error>${FALSE}${RAISE}</xunit:assert-error>
      <xunit:assert-error><xunit:fail message="stop"/></xunit:assert-error>${FALSE}`;
    expect((await messagesOf(body)).map((message) => message.slice(0, 4))).toEqual(['{ 1 ', '{ 1 ', 'stop']);
  });

  test('does not stop the next one', async () => {
    const cases = {
      a: RAISE,
      b: FALSE,
      c: `<xunit:skip/>${FALSE}`,
      d: '<xcl:exit/>',
      e: `${FALSE}<xunit:skip/>`,
      f: '',
    };
    const body = Object.entries(cases).map(([name, content]) => testCase(content, name));
    expect(await statusesOf(body.join(''))).toEqual([
      'a error',
      'b failed',
      'c skipped',
      'd error',
      'e failed',
      'f passed',
    ]);
  });

  test('is recovered by its own fallback', async () => {
    const body = testCase(`${RAISE}<xcl:fallback/>`, 'a') + testCase(`${RAISE}<xcl:fallback id="other"/>`, 'b');
    expect(await statusesOf(body)).toEqual(['a passed', 'b error']);
  });

  test('may stand in a loop, and leave it', async () => {
    const body = testCase('<xunit:assert-true test="{ . = 1 }"/><xcl:break xcl:if="{ . = 2 }"/>', 'n{ . }');
    expect(await statusesOf(`<xcl:for-each select="{ xcl:range(1, 3) }">${body}</xcl:for-each>`)).toEqual([
      'n1 passed',
      'n2 failed',
    ]);
  });

  test('fails as any tag does when no runner is there', async () => {
    expect(await errorOf(testCase(FALSE), { modules: [xunit] })).toMatchObject({
      code: 'xunit:failed',
      place: { line: 2 },
    });
    expect(await errorOf(FALSE, { modules: [xunit] })).toMatchObject({ code: 'xunit:failed' });
    expect(await outputOf(`${testCase('<xunit:skip/>')}<xcl:echo value="on"/>`, { modules: [xunit] })).toBe('on');
  });
});

describe('a file', () => {
  test.each([
    ['', ['(file) failed']],
    [testCase('') + RAISE, ['t passed', '(file) error']],
    [testCase('') + FALSE, ['t passed', '(file) failed']],
    [`<xunit:skip/>${testCase(FALSE)}`, ['(file) skipped']],
  ])('has a result for what happens outside its cases: %s', async (body, statuses) => {
    expect(await statusesOf(body)).toEqual(statuses);
  });

  test('can be cancelled', async () => {
    const signal = AbortSignal.timeout(10);
    const endless = testCase('<xunit:assert-error><xcl:loop test="yes"/></xunit:assert-error>');
    await expect(resultsOf(endless, { signal })).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});

test('the JUnit report counts each kind, and is well-formed whatever the messages hold', async () => {
  const body = [
    testCase(''),
    testCase('<xunit:fail message="{ $odd }"/>'),
    testCase(RAISE),
    testCase('<xunit:skip message="later"/>'),
  ];
  const results = await resultsOf(body.join(''), { properties: { odd: '<&"]]>\u0000\ud800' } });
  const report = parse(junitReport([{ name: 'a & b', results }]));
  const read = (path) => evaluate(`string(${path})`, report);
  expect(['tests', 'failures', 'errors', 'skipped'].map((name) => read(`/*/testsuite/@${name}`))).toEqual([
    '4',
    '1',
    '1',
    '1',
  ]);
  expect(read('//failure/@message')).toBe('<&"]]>\uFFFD\uFFFD');
  expect(read('//error/@type')).toBe('boom');
  expect(read('//testcase[skipped/@message = "later"]/@classname')).toBe('a & b');
});
