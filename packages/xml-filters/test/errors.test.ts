import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineModule, defineTag } from '@active-tags/core';
import { folderWith, print } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { APPLY, both, failureOf, filterFailure, forward, rule, run, STYLES } from './support.ts';

const INPUT = '<r>\n<o id="1"><t/></o>\n<o id="2"><t bad=""/><t/></o>\n<o id="3"/></r>';
const FAIL = rule('t[@bad]', '<xcl:raise id="bad" message="no"/>');

describe.each(STYLES)('a failure halfway (%s)', (style) => {
  test('names its place in the input, and the rule', async () => {
    const error = await filterFailure(INPUT, `${rule('o', forward(APPLY))}\n${FAIL}`, { style });
    expect(error.input).toMatchObject({ uri: expect.stringMatching(/in\.xml$/), line: 3, column: 11 });
    expect(error.trace.slice(0, 2).map(({ label, place }) => [label, place.line])).toEqual([
      ['<xcl:raise>', 4],
      ['<xcl:rule>', 4],
    ]);
  });

  test('in a pattern, too', async () => {
    const error = await filterFailure(INPUT, rule('o[@id = 2 and $v/x]'), {
      style,
      before: '<xcl:set name="v" value="1"/>',
    });
    expect([error.code, error.place.line, error.input.line]).toEqual(['xpath:type', 3, 3]);
  });

  test('in a later filter of a chain has the place in the first input', async () => {
    const body = `<xcl:parse name="in" source="in.xml" style="${style}"/><xcl:filter name="a" source="{ $in }"/>
      <xcl:filter name="b" source="{ $a }">${FAIL}</xcl:filter>${print('b')}`;
    expect((await failureOf(body, { files: { 'in.xml': INPUT } })).input).toMatchObject({ line: 3, column: 11 });
  });

  test.each([
    ['a rule', INPUT, 'bad'],
    ['the input', INPUT.replace('<t bad=""/>', '<t bad/>'), 'xml:fatal-error'],
  ])('of %s leaves no file half written, and releases what rules hold', async (_, input, code) => {
    const folder = folderWith({ 'in.xml': input, 'c.xml': 'old' });
    let open = 0;
    const hold = defineTag({
      summary: '',
      run(_, context) {
        open++;
        context.scope().onClose(() => open--);
      },
    });
    const part = `<xcl:document name="d" style="stream"><o>${APPLY}</o></xcl:document><xcl:transform source="{ $d }" output="o{ @id }.xml"/>`;
    const error = await failureOf(
      `<xcl:parse name="in" source="in.xml" style="${style}"/>
       <xcl:filter name="f" source="{ $in }"><xcl:channel name="c" output="c.xml" root="c"/>
         ${rule('r', `<my:hold/>${forward('', 'c #main')}`)}${rule('o', `<my:hold/>${part}`)}${FAIL}
       </xcl:filter><xcl:transform source="{ $f }" output="out.xml"/>`,
      {
        folder,
        attributes: 'xmlns:my="urn:my"',
        modules: [defineModule({ namespace: 'urn:my', prefix: 'my', tags: { hold } })],
      },
    );
    const whole = style === 'tree' && code !== 'bad' ? [] : ['o1.xml'];
    expect([error.code, error.input.line, open]).toEqual([code, 3, 0]);
    expect(readdirSync(folder).sort()).toEqual(['c.xml', 'in.xml', ...whole]);
    expect(readFileSync(join(folder, 'c.xml'), 'utf8')).toBe('old');
  });

  test('does not hand half a record to the next filter', async () => {
    const folder = folderWith({ 'in.xml': INPUT });
    await failureOf(
      `<xcl:parse name="in" source="in.xml" style="${style}"/><xcl:filter name="a" source="{ $in }">${rule('o', forward()) + FAIL}</xcl:filter>
       <xcl:filter name="b" source="{ $a }">${rule('o', '<xcl:transform source="{ . }" output="o{ @id }.xml"/>')}</xcl:filter>${print('b')}`,
      { folder },
    );
    expect(readdirSync(folder).sort()).toEqual(['in.xml', 'o1.xml']);
  });
});

describe('fallbacks', () => {
  test('one in a rule recovers from its children, whose rest is dropped', async () => {
    const recovering = rule(
      'o',
      `${forward(`<p>${APPLY}</p>`)}<xcl:fallback>${forward('!{ string($xcl:error/@input-line) }')}</xcl:fallback>`,
    );
    expect(await both(INPUT.replaceAll('<t', '<u><t').replace(/<t[^>]*>/g, '$&</u>'), recovering + FAIL)).toBe(
      '<r>\n<p><u><t/></u></p>\n<p><u/></p>!3\n<p/></r>',
    );
  });

  test('none hides a fault of the input or of a later filter', async () => {
    const recovering = rule('o', `${forward()}<xcl:fallback/>`);
    expect((await filterFailure('<r><o><t></o></r>', recovering)).code).toBe('xml:fatal-error');
    const chain = `<xcl:filter name="a" source="in.xml">${rule('t', `${forward('{ . }')}<xcl:fallback/>`)}</xcl:filter>
      <xcl:filter name="b" source="{ $a }">${FAIL}</xcl:filter>${print('b')}`;
    expect((await failureOf(chain, { files: { 'in.xml': INPUT } })).code).toBe('bad');
  });
});

test.each([
  [rule('o['), 'xpath:syntax', /./],
  [rule('{ o }'), 'xpath:syntax', /without braces/],
  [rule('o', APPLY + APPLY), 'xcl:applied-twice', /only once/],
  [`${rule('o', forward('', 'bog'))}<xcl:channel name="big" output="b"/>`, 'xcl:unknown-channel', /Did you mean "big"/],
  [rule('o', forward('', '{ name() }')), 'xcl:unknown-channel', /no channel "o"/],
  ['<xcl:channel name="a" output="a"/><xcl:channel name="a" output="b"/>', 'xcl:filter', /already/],
  [forward(), 'core:misplaced-tag', /must stand in an xcl:rule/],
  [rule('o', '<p/>'), 'core:stray-literal', /<p>/],
])('%s is refused', async (rules, code, message) => {
  const error = await filterFailure(INPUT, rules);
  expect([error.code, error.place.line, error.message]).toEqual([code, 3, expect.stringMatching(message)]);
});

test('a stream that a rule built cannot filter children after the rule', async () => {
  const rules = rule('r', `<xcl:document name="late" scope="global" style="stream">${APPLY}</xcl:document>`);
  expect((await filterFailure(INPUT, rules, { after: print('late') })).code).toBe('xcl:outside-rule');
});

test('a filter that nothing consumed gets a warning, unless the run failed', async () => {
  const unused = '<xcl:filter name="f" source="in.xml"/>';
  expect((await run(unused)).err).toMatch(/sheet\.xcl:2:1: warning xcl:unused-filter.*\$sys:null/);
  const warnings = [];
  await failureOf(`${unused}<xcl:raise message="x"/>`, { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([]);
});

test('xcl:exit in a rule ends the run', async () => {
  const body = `<xcl:filter name="f" source="in.xml">${rule('o', forward())}${rule('t', '<xcl:exit status="3"/>')}</xcl:filter>${print('f')}`;
  expect((await run(body, { files: { 'in.xml': INPUT } })).status).toBe(3);
});
