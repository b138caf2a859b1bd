import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorOf, outputOf, print, runTags } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const echo = (value) => `<xcl:echo value="${value}"/>`;
const built = (content, before = '') =>
  outputOf(`${before}<xcl:document name="d">${content}</xcl:document>${print('d')}`);
const waits = '<xcl:parse name="w" text="&lt;w/>"/>';

// Each sheet runs twice: as it is, and with a tag that waits at each mark.
describe.each([
  ['at once', ''],
  ['waiting', waits],
])('%s', (_, wait) => {
  const lines = async (body) => (await outputOf(body.replaceAll('…', wait))).split('\n').join(' ');

  test('if', async () => {
    const both = `<xcl:then>…${echo('t')}</xcl:then><xcl:else>…${echo('e')}</xcl:else>`;
    expect(
      await lines(
        `<xcl:if test="{ 1 }">${both}</xcl:if><xcl:if test="{ 0 }">${both}</xcl:if><xcl:if test="yes">…${echo('d')}</xcl:if>`,
      ),
    ).toBe('t e d');
  });

  test('choose takes one branch, even if that recovers from an error', async () => {
    const body = `<xcl:choose><xcl:when test="{ 1 }" xcl:if="no">${echo('guarded')}</xcl:when><xcl:when test="{ 0 }"/>
      <xcl:when test="{ 1 }">…<xcl:raise message="x"/><xcl:fallback>…${echo('recovered')}</xcl:fallback></xcl:when>
      <xcl:otherwise>${echo('other')}</xcl:otherwise></xcl:choose>`;
    expect(await lines(body)).toBe('recovered');
  });

  test('break and continue leave their own loop, and pass fallbacks', async () => {
    const body = `<xcl:for-each name="i" select="{ xcl:range(1, 2) }"><xcl:for-each select="{ xcl:range(1, 9) }">…
      <xcl:nop><xcl:continue xcl:if="{ . = 1 }"/><xcl:break xcl:if="{ . = 4 }"/><xcl:fallback>${echo('caught')}</xcl:fallback></xcl:nop>
      ${echo('{ $i }.{ position() }/{ last() }')}</xcl:for-each></xcl:for-each>`;
    expect(await lines(body)).toBe('1.2/9 1.3/9 2.2/9 2.3/9');
  });

  test('a jump or a fallback closes the open elements', async () => {
    const content = `<r><xcl:for-each select="{ xcl:range(1, 3) }"><a><b>${wait}<xcl:break/></b></a></xcl:for-each>
      <c><d>x${wait}<xcl:raise message="why"/></d><xcl:fallback><e>{ $xcl:error }</e></xcl:fallback></c><f/></r>`;
    expect(await built(content)).toBe('<r><a><b/></a><c><d>x</d></c><e>why</e><f/></r>');
  });

  test('a logic has its own locals, defaults, and the globals', async () => {
    const body = `<xcl:set name="g" value="G"/>
      <xcl:logic name="outer"><xcl:set name="hidden" value="H"/><xcl:call name="f"><xcl:param name="a" value="1"/></xcl:call></xcl:logic>
      <xcl:logic name="f"><xcl:param name="a" value="0"/><xcl:param name="b" value="{ $a + 1 }"/><xcl:param name="c" value="{ $b + 1 }"/>…
        ${echo('{ $a }{ $b }{ $c }{ $g }{ $hidden }')}<xcl:set name="g" value="local"/><xcl:set name="out" scope="global" value="O"/></xcl:logic>
      <xcl:call name="outer"/>${echo('{ $g }{ $out }{ $a }')}`;
    expect(await lines(body)).toBe('123G GO');
  });

  test('recursion goes 5,000 deep', async () => {
    const body = `<xcl:logic name="f"><xcl:if test="{ $n }"><xcl:then>…<xcl:call name="f"><xcl:param name="n" value="{ $n - 1 }"/></xcl:call></xcl:then>
      <xcl:else>${echo('bottom')}</xcl:else></xcl:if></xcl:logic><xcl:call name="f"><xcl:param name="n" value="{ 5000 }"/></xcl:call>`;
    expect(await lines(body)).toBe('bottom');
  });

  test('the current object lasts to the end of the enclosing element', async () => {
    expect(
      await lines(
        `<xcl:set value="a"/><xcl:nop>${echo('{ . }')}<xcl:set value="b"/>…${echo('{ . }')}</xcl:nop>${echo('{ . }')}`,
      ),
    ).toBe('a b a');
  });
});

test('the sheet runs its named logic last', async () => {
  expect(
    await outputOf(`<xcl:logic name="main">${echo('2')}</xcl:logic>${echo('1')}`, { attributes: 'logic="main"' }),
  ).toBe('1\n2');
});

test('exit passes fallbacks and gives its status', async () => {
  expect(await runTags(`<xcl:exit status="3"/><xcl:fallback>${echo('caught')}</xcl:fallback>`)).toMatchObject({
    status: 3,
    out: '',
  });
});

describe('fallbacks', () => {
  test('codes match by namespace, and a standard prefix needs no declaration', async () => {
    const body = `<xcl:nop><xcl:raise id="a:x" message="m" xmlns:a="urn:e"/><xcl:fallback id="b:x" xmlns:b="urn:e">${echo('{ namespace-uri($xcl:error) }')}</xcl:fallback></xcl:nop>
      <xcl:parse source="none.xml"><xcl:fallback id="xml:error"/><xcl:fallback id="i:not-found" xmlns:i="http://ns.inria.org/active-tags/io">${echo('{ $xcl:error/@line }')}</xcl:fallback></xcl:parse>`;
    expect(await outputOf(body)).toBe('urn:e\n3');
  });

  test('an error in a fallback goes up, not to its sibling', async () => {
    const error = await errorOf(
      `<xcl:raise message="first"/><xcl:fallback><xcl:raise message="second"/></xcl:fallback><xcl:fallback/>`,
    );
    expect(error.message).toBe('second');
  });

  test('$xml:error is the same node, with the position in the input', async () => {
    const body = `<xcl:parse source="bad.xml"/><xcl:fallback>${echo('{ count($xml:error | $xcl:error) } { name($xml:error) } { $xml:error/@line }')}</xcl:fallback>`;
    expect(await outputOf(body, { files: { 'bad.xml': '<a>\n\n\n\n</b>' } })).toBe('1 xml:fatal-error 5');
  });
});

test.each([
  ['<xcl:logic name="f"><xcl:call name="f"/></xcl:logic><xcl:call name="f"/>', 'maxCallDepth'],
  ['<xcl:logic name="total"/><xcl:call name="totl"/>', 'Did you mean "total"?'],
  ['<xcl:logic name="f"/><xcl:logic name="f"/>', 'already a logic'],
  ['<xcl:loop test="yes"><xcl:logic name="f"><xcl:break/></xcl:logic></xcl:loop>', 'inside a for-each or a loop'],
  ['<xcl:choose><xcl:otherwise/><xcl:when test="yes"/></xcl:choose>', 'holds only'],
  ['<xcl:param name="a" value="1"/>', 'takes params'],
  ['<xcl:exit status="256"/>', 'from 0 to 255'],
  ['<xcl:set name="a" value="1">x</xcl:set>', 'not both'],
  ['<xcl:element name="a"/>', 'nothing is being built'],
  ['<xcl:document><xcl:element name="p:a"/></xcl:document>', 'not declared'],
  ['<xcl:document><a><xcl:attribute name="xmlns" value="u"/></a></xcl:document>', 'declaration'],
  ['<xcl:document><a><b/><xcl:attribute name="k"/></a></xcl:document>', 'after the content'],
  ['<xcl:document><xcl:processing-instruction name="xml"/></xcl:document>', 'forbids'],
])('%s is refused', async (body, message) => {
  const error = await errorOf(body);
  expect([error.message, error.place.line]).toEqual([expect.stringContaining(message), 2]);
});

test.each([
  [
    '<xcl:element name="p:a" namespace="urn:p" value="v"><xcl:text> </xcl:text></xcl:element>',
    '<p:a xmlns:p="urn:p">v </p:a>',
  ],
  [
    '<a xmlns="urn:d"><xcl:element name="b"><xcl:attribute name="k">{ 1 }<i>2</i></xcl:attribute></xcl:element></a>',
    '<a xmlns="urn:d"><b k="12"/></a>',
  ],
  [
    '<a><xcl:comment>x--y-</xcl:comment><xcl:processing-instruction name="p">?></xcl:processing-instruction></a>',
    '<a><!--x- -y- --><?p ? >?></a>',
  ],
  [
    '<xcl:set name="f">t<b k="v"/></xcl:set><a><xcl:attribute name="n">{ $f/b/@k }</xcl:attribute>{ $f }</a>',
    '<a n="v">t<b k="v"/></a>',
  ],
])('builds %s', async (content, expected) => expect(await built(content)).toBe(expected));

test('lines echoed to a file replace it once, then add up', async () => {
  const { folder } = await runTags(
    '<xcl:for-each select="{ xcl:range(1, 3) }"><xcl:echo value="{ . }" output="log.txt"/></xcl:for-each>',
    { files: { 'log.txt': 'old\n' } },
  );
  expect(readFileSync(join(folder, 'log.txt'), 'utf8')).toBe('1\n2\n3\n');
});

test('thousands of tags in a row may each wait', async () => {
  const loops = `<xcl:for-each select="{ 1 }">${waits}</xcl:for-each>`.repeat(4000);
  expect(await outputOf(loops + echo('done'))).toBe('done');
});

test('a default that the call replaces is not evaluated', async () => {
  const logic = `<xcl:logic name="f"><xcl:param name="p" value="{ io:text('none') }"/>${echo('{ $p }')}</xcl:logic>`;
  expect(await outputOf(`${logic}<xcl:call name="f"><xcl:param name="p" value="given"/></xcl:call>`)).toBe('given');
});

test('a new current object leaves the position in the loop', async () => {
  const turn = `<xcl:parse text="&lt;w/>"/>${echo('{ name(*) }{ position() }/{ last() }')}`;
  expect(await outputOf(`<xcl:for-each select="{ xcl:range(1, 2) }">${turn}</xcl:for-each>`)).toBe('w1/2\nw2/2');
});

test('a select without braces gets a warning', async () => {
  const { warnings } = await runTags('<xcl:for-each select="//a"/>');
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('"{ //a }"')]);
});

test('a string that grows without end is a plain error', async () => {
  const doubling = '<xcl:loop test="yes"><xcl:set name="s" value="x{ $s }{ $s }"/></xcl:loop>';
  expect(await errorOf(doubling)).toMatchObject({ code: 'core:too-long', place: { line: 2 } });
});
