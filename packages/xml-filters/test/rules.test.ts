import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { element, print, stylesheet } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { APPLY, both, failureOf, filter, filterFailure, forward, rule, run, STYLES } from './support.ts';

const ORDERS = '<os y="9"><o id="1"><t>5</t></o><!--c--><o id="2"><t>50</t><o id="3"><t>7</t></o></o></os>';

describe('rules', () => {
  test('with none, the copy is faithful', async () => {
    const input =
      '<!--a-->\n<!DOCTYPE r [<!ENTITY e "x">]>\n<?p d?>\n<r xmlns="u" xmlns:n="v" n:a="1">a<![CDATA[<]]>b<s xmlns=""/></r>';
    expect(await both(input, '')).toBe(input);
  });

  test.each([
    ['an empty rule drops its node', rule('o[@id=2]') + rule('comment()'), '<os y="9"><o id="1"><t>5</t></o></os>'],
    ['apply-rules alone unwraps', rule('o', APPLY), '<os y="9"><t>5</t><!--c--><t>50</t><t>7</t></os>'],
    ['an empty forward is the default rule', rule('/|node()|@*', forward()), ORDERS],
    [
      'locals outlast the children',
      rule('o', `<xcl:set name="n" value="{ string(@id) }"/>${forward(`(${APPLY}{ $n })`)}`) + rule('t|comment()'),
      '<os y="9">(1)((3)2)</os>',
    ],
    [
      'a copy is not filtered',
      rule('o[2]', forward('{ . }')) + rule('t|comment()|o[1]'),
      ORDERS.replace(/<o id="1".*?-->/, ''),
    ],
    ['apply-rules emits a leaf', rule('o') + rule('comment()', forward(`[${APPLY}]`)), '<os y="9">[<!--c-->]</os>'],
    ['of equals the first wins', rule('o', forward('a')) + rule('o', forward('b')), '<os y="9">a<!--c-->a</os>'],
    [
      'a priority wins',
      rule('os/o', forward('a')) + rule('o', forward('b'), 'priority="1"'),
      '<os y="9">b<!--c-->b</os>',
    ],
    [
      'a false guard passes the node to the next rule',
      rule('o', forward('a'), 'xcl:if="{ t = 5 }"') + rule('o', forward('b')),
      '<os y="9">a<!--c-->b</os>',
    ],
    ['position() is among all children', rule('os/node()', forward('{ position() }')), '<os y="9">123</os>'],
    [
      'attributes can be dropped and replaced',
      rule('@y') + rule('o[2]') + rule('@id', forward('<xcl:attribute name="n" value="{ . + 1 }"/>')),
      '<os><o n="2"><t>5</t></o><!--c--></os>',
    ],
    [
      'a first child can become an attribute',
      rule('t', forward('<xcl:attribute name="t" value="{ . }"/>')),
      '<os y="9"><o id="1" t="5"/><!--c--><o id="2" t="50"><o id="3" t="7"/></o></os>',
    ],
    [
      'a record can be edited, then passed on',
      rule('os/o', `<xcl:remove referent="{ o }"/><xcl:rename referent="{ t }" operand="u"/>${forward()}`),
      '<os y="9"><o id="1"><u>5</u></o><!--c--><o id="2"><u>50</u></o></os>',
    ],
    [
      'the children can go into a document',
      rule('os', `<xcl:document name="d">${APPLY}</xcl:document>${forward('{ count($d//u) }')}`) +
        rule('t', forward('<u/>')),
      '3',
    ],
  ])('%s', async (_, rules, expected) => {
    expect(await both(ORDERS, rules)).toBe(expected);
  });

  test('text and CDATA side by side are one node', async () => {
    const rules = rule('text()', forward(`<t n="{ position() }">${APPLY}</t>`));
    expect(await both('<r>a<![CDATA[<]]>b<x/>c</r>', rules)).toBe(
      '<r><t n="1">a<![CDATA[<]]>b</t><x/><t n="3">c</t></r>',
    );
  });

  test('a logic can forward, and look inside', async () => {
    const before = `<xcl:logic name="total">${forward('{ sum($o//t) };')}</xcl:logic>`;
    const rules = rule('o', '<xcl:call name="total"><xcl:param name="o" value="{ . }"/></xcl:call>');
    expect(await both(ORDERS, rules, { before })).toBe('<os y="9">5;<!--c-->57;</os>');
  });

  test('XSLT runs on each record', async () => {
    const files = {
      's.xsl': stylesheet('<xsl:template match="/o"><n><xsl:value-of select="sum(.//t)"/></n></xsl:template>'),
    };
    const rules = rule('o', `<xcl:transform name="r" source="{ . }" stylesheet="s.xsl"/>${forward('{ $r }')}`);
    expect(await both(ORDERS, rules, { files })).toBe('<os y="9"><n>5</n><!--c--><n>57</n></os>');
  });

  test('a node that is kept has its content, its ancestors and its order', async () => {
    const rules = rule('os/o', '<xcl:set name="kept" scope="global" value="{ . | $kept }"/>');
    const after = '<xcl:echo value="{ $kept[1] } { $kept[2]/../@y } { ($kept//t | $kept/@id)[4] }"/>';
    expect(await both(ORDERS, rules, { after })).toBe('<os y="9"><!--c--></os>\n5 9 50');
  });

  test('params are fixed at the tag, and other properties are read by the rules', async () => {
    const { out } = await run(`<xcl:set name="v" value="early"/><xcl:document name="d"><r/></xcl:document>
      <xcl:filter name="f" source="{ $d }"><xcl:param name="p" value="{ $v }"/>${rule('r', forward('{ $p } { $v }'))}</xcl:filter>
      <xcl:set name="v" value="late"/>${print('f')}`);
    expect(out).toBe('early late');
  });

  test('filters chain, and nest in rules', async () => {
    const inner = `<xcl:filter name="g" source="{ . }">${rule('/o/t', forward('<u/>'))}</xcl:filter><xcl:parse name="d" source="{ $g }"/>`;
    const { out } = await run(
      `<xcl:filter name="a" source="in.xml">${rule('o/o|comment()')}</xcl:filter>
       <xcl:filter name="b" source="{ $a }">${rule('o', inner + forward('{ $d }'))}</xcl:filter>${print('b')}`,
      { files: { 'in.xml': ORDERS } },
    );
    expect(out).toBe('<os y="9"><o id="1"><u/></o><o id="2"><u/></o></os>');
  });

  test.each(STYLES)('10,000 nested elements, each in a rule (%s)', async (style) => {
    const nested = (name) => `${`<${name}>`.repeat(10_000)}x${`</${name}>`.repeat(10_000)}`;
    const { out } = await filter(nested('a'), rule('a[1]', forward(`<b>${APPLY}</b>`)), { style });
    expect(out).toBe(nested('b'));
    const failing = rule('a', forward(`<b>${APPLY}</b>`)) + rule('text()', '<xcl:raise message="deep"/>');
    expect((await filterFailure(nested('a'), failing, { style })).message).toBe('deep');
  });

  test.each([37, 38, 39])('rules work under %i calls, where calls hop to a fresh stack', async (depth) => {
    const { out } = await run(
      `<xcl:logic name="l"><xcl:if test="{ $n > 1 }">
         <xcl:then><xcl:call name="l"><xcl:param name="n" value="{ $n - 1 }"/></xcl:call></xcl:then>
         <xcl:else><xcl:filter name="f" source="in.xml">${rule('o', forward(`(${APPLY})`))}</xcl:filter>${print('f')}</xcl:else>
       </xcl:if></xcl:logic><xcl:call name="l"><xcl:param name="n" value="${depth}"/></xcl:call>`,
      { files: { 'in.xml': ORDERS } },
    );
    expect(out).toBe('<os y="9">(<t>5</t>)<!--c-->(<t>50</t>(<t>7</t>))</os>');
  });
});

describe.each(STYLES)('channels (%s)', (style) => {
  const written = ({ folder }, name) =>
    readFileSync(join(folder, name), 'utf8')
      .replace(/^<\?xml.*\n/, '')
      .trim();

  test('are the default for the children, and #main is still there', async () => {
    const rules = `<xcl:channel name="c" output="c.xml" root="all"/>
      ${rule('os/o', forward('', 'c')) + rule('t', forward('<u/>')) + rule('o/o', forward('{ string(@id) }', '#main'))}`;
    const result = await filter(ORDERS, rules, { style });
    expect(result.out).toBe('<os y="9"><!--c-->3</os>');
    expect(written(result, 'c.xml')).toBe('<all><o id="1"><u/></o><o id="2"><u/></o></all>');
  });

  test('several get the same content, and one that is turned off gets none', async () => {
    const rules = `<xcl:channel name="c" output="c.xml"/><xcl:channel name="off" output="off.xml" xcl:if="no"/>
      ${rule('/', forward('', 'c off #main'))}`;
    const result = await filter(ORDERS, rules, { style });
    expect([result.out, written(result, 'c.xml')]).toEqual([ORDERS, ORDERS]);
    expect(() => written(result, 'off.xml')).toThrow('ENOENT');
  });
});

describe('filter files', () => {
  const use = (params) => `<xcl:filter name="f" source="in.xml" filter="{ $drop }">${params}</xcl:filter>${print('f')}`;

  test('have defaults, and serve many times', async () => {
    const drop = element(
      'xcl:filter',
      `<xcl:param name="id" value="1"/><xcl:param name="mark" value="#{ $id }"/>${rule('o[@id = $id]', forward('{ $mark }'))}`,
    );
    const { out, err } = await run(
      `<xcl:parse-filter name="drop" source="drop.xcl"/>${use('')}${use('<xcl:param name="id" value="2"/>')}`,
      { files: { 'drop.xcl': drop, 'in.xml': '<r><o id="1"/><o id="2"/></r>' } },
    );
    expect([out, err]).toEqual(['<r>#1<o id="2"/></r>\n<r><o id="1"/>#2</r>', '']);
  });

  test.each([
    ['<r/>', 'xcl:filter', /root of a filter file.*<r>/],
    [element('xcl:filter', '', 'source="in.xml"'), 'xcl:filter', /without "source"/],
    [element('xcl:filter', rule('a[')), 'xpath:syntax', /./],
  ])('%s is refused', async (file, code, message) => {
    const error = await failureOf('<xcl:parse-filter source="f.xcl"/>', { files: { 'f.xcl': file } });
    expect([error.code, (error.input ?? error.place).uri]).toEqual([code, expect.stringMatching(/f\.xcl$/)]);
    expect(error.message).toMatch(message);
  });

  test('a misspelt built-in gets a hint', async () => {
    expect((await failureOf('<xcl:parse-filter source="line"/>')).message).toMatch(/Did you mean "lines"/);
  });
});
