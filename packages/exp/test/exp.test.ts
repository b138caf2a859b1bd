import { join } from 'node:path';
import { createEngine } from '@active-tags/core';
import exp, { loadModule } from '@active-tags/exp';
import io from '@active-tags/io';
import { element, errorOf, folderWith, outputOf, print, runTags, sheet } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import filters from '@active-tags/xml-filters';
import { describe, expect, test } from 'vitest';

const module = (body, prefix = 'm', more = '') =>
  element('exp:module', body, `target="${prefix}" xmlns:${prefix}="urn:${prefix}" ${more}`);
const using = (definitions, files = {}) => ({
  modules: [exp],
  attributes: 'xmlns:m="urn:m" xmlns:n="urn:n"',
  files: { 'm.exp': module(definitions), ...files },
});
const IMPORT = '<exp:import source="m.exp"/>';
const output = (definitions, body, files) => outputOf(IMPORT + body, using(definitions, files));
const error = (definitions, body = '', files) => errorOf(IMPORT + body, using(definitions, files));
const built = async (definitions, content, before = '') =>
  (await output(definitions, `${before}<xcl:document name="d">${content}</xcl:document>${print('d')}`)).replace(
    ' xmlns:n="urn:n"',
    '',
  );
const macro = (body, name = 'a') => `<exp:element name="m:${name}">${body}</exp:element>`;
const func = (body, name = 'f') => `<exp:function name="m:${name}">${body}</exp:function>`;
const echo = (value) => `<xcl:echo value="${value}"/>`;

describe('a macro', () => {
  test('builds where it stands, around the content of its caller', async () => {
    const card = macro('<div t="{ $exp:params/@t }"><exp:content/><exp:content/></div>');
    expect(await built(card, '<p><m:a t="x &amp; {{y}}"><b/></m:a></p>')).toBe(
      '<p><div t="x &amp; {y}"><b/><b/></div></p>',
    );
  });

  test('gets attributes with their types and namespaces', async () => {
    const show = macro(
      echo('{ count(value($exp:params/@v)) } { $exp:params/@v } { value($exp:params/@b) = false() }') +
        echo("{ namespace-uri($exp:params/@*[local-name() = 'q']) } { count($exp:params/@none) }"),
    );
    expect(await output(show, '<m:a v="{ xcl:range(4, 6) }" b="{ 1 = 2 }" n:q=""/>')).toBe('3 4 true\nurn:n 0');
  });

  test("has locals of its own, while its content has the caller's", async () => {
    const inner = macro(`${echo('[{ $x }]')}<xcl:set name="x" value="macro"/><exp:content/>${echo('{ $x }')}`);
    const logic = `<xcl:logic name="l"><xcl:set name="x" value="caller"/>
      <m:a>${echo('{ $x }')}<xcl:set name="x" value="changed"/></m:a>${echo('{ $x }')}</xcl:logic><xcl:call name="l"/>`;
    expect(await output(inner, logic)).toBe('[]\ncaller\nmacro\nchanged');
  });

  test('passes its own content and params through another macro', async () => {
    const definitions =
      macro('<m:b v="inner">{ string($exp:params/@v) }<exp:content/><exp:export name="e" value="1"/></m:b>') +
      macro('<b v="{ $exp:params/@v }"><exp:content/></b>', 'b');
    expect(await built(definitions, '<r><m:a v="outer"><c/></m:a>{ $e }</r>')).toBe(
      '<r><b v="inner">outer<c/></b>1</r>',
    );
  });

  test('sets properties that the caller reads without a warning', async () => {
    const setter = macro('<exp:export name="x" value="1"/><xcl:set name="y" scope="global" value="2"/>');
    const { out, warnings } = await runTags(`${IMPORT}<m:a/>${echo('{ $x }{ $y }{ $z }')}`, using(setter));
    expect(out).toBe('12');
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('$z')]);
  });

  test("leaves the caller's current object, and lets a break in its content leave the caller's loop", async () => {
    const twice = macro(
      '<xcl:set value="own"/><xcl:for-each select="{ xcl:range(1, 2) }"><exp:content/></xcl:for-each>',
    );
    const body = `<xcl:for-each name="i" select="{ xcl:range(7, 9) }">
      <m:a><xcl:break xcl:if="{ $i = 8 }"/>${echo('{ $i }.{ . }')}</m:a>${echo('{ . }')}</xcl:for-each>`;
    expect(await output(twice, body)).toBe('7.1\n7.2\n7');
  });

  test('may wait, and reads locations from its own folder', async () => {
    const files = {
      'lib/n.exp': module('<exp:element name="a"><xcl:parse source="a.xml"/><exp:content/></exp:element>', 'n'),
    };
    const body = `<exp:import source="lib/n.exp"/><n:a>${echo('{ name(*) }')}</n:a>`;
    expect(await output('', body, { ...files, 'lib/a.xml': '<lib/>', 'a.xml': '<top/>' })).toBe('lib');
  });

  test('recurses deeply, and endless recursion is an error', async () => {
    const down = macro(`<m:a xcl:if="{ $exp:params/@n > 0 }" n="{ $exp:params/@n - 1 }"/>`);
    expect(await output(down, `<m:a n="3000"/>${echo('done')}`)).toBe('done');
    expect(await error(macro('<m:a/>'), '<m:a/>')).toMatchObject({ code: 'core:recursion' });
  });

  test('fails with its place in the module, and the call in the trace', async () => {
    const { place, trace } = await error(macro('\n<xcl:raise message="no"/>'), '\n\n<m:a/>');
    expect(place).toMatchObject({ uri: expect.stringMatching(/m\.exp$/), line: 3 });
    expect(trace[2]).toMatchObject({ label: '<m:a>', place: { uri: expect.stringMatching(/sheet\.xcl$/), line: 4 } });
  });

  test('that declares attributes has defaults, and is checked', async () => {
    const declared = macro(`<exp:attribute name="title" required="yes"/><exp:attribute name="level" default="2"/>
      <exp:attribute name="id"/>${echo('{ $exp:params/@title }{ $exp:params/@level } { count($exp:params/@*) }')}`);
    expect(await output(declared, '<m:a title="t"/>')).toBe('t2 2');
    expect(await error(declared, '<m:a/>')).toMatchObject({ code: 'core:missing-attribute' });
    expect((await error(declared, '<m:a titel="t"/>')).message).toContain('Did you mean "title"?');
  });

  test('is recovered by its own fallback', async () => {
    const failing = macro('<b><xcl:raise message="x"/></b><xcl:fallback><c/></xcl:fallback>');
    expect(await built(failing, '<r><m:a/></r>')).toBe('<r><b/><c/></r>');
  });

  test('without exp:content takes none', async () => {
    expect(await error(macro(''), '<m:a><b/></m:a>')).toMatchObject({ code: 'core:misplaced-tag' });
  });
});

describe('a function', () => {
  test('gets one item for each argument, which value() returns unchanged', async () => {
    const second =
      func('<exp:return value="{ value($exp:args[2]) }"/>') + func('<exp:return value="{ count($exp:args) }"/>', 'n');
    const body = `<xcl:parse name="d" text="&lt;a>&lt;b/>&lt;b/>&lt;/a>"/>
      ${echo('{ count(m:f(0, $d//b) | $d//b) } { name(m:f(0, $d//b)/..) } { not(m:f(0, false())) } { count(m:f(0, $d/no)) }')}
      ${echo("{ m:f(0, 1) = '1.0' } { m:f(0, '1') = '1.0' } { m:n() } { m:n($d//b, $d/no, 3) }")}`;
    expect(await output(second, body)).toBe('2 a true 0\ntrue false 0 3');
  });

  test('sees the context node of its call, as the only one', async () => {
    const here = func('<exp:return value="{ . * position() * last() = 6 }"/>');
    expect(await output(here, echo('{ xcl:range(5, 9)[m:f()] }'))).toBe('6');
  });

  test.each([
    ['from a loop', '<xcl:for-each select="{ xcl:range(1, 5) }"><exp:return value="{ . }"/></xcl:for-each>'],
    ['before other tags', '<exp:return value="1"/><xcl:raise message="reached"/>'],
    ['from a branch', '<xcl:if test="yes"><exp:return value="1"/></xcl:if><exp:return value="2"/>'],
    [
      'from a then',
      '<xcl:if test="yes"><xcl:then><exp:return value="1"/></xcl:then><xcl:else/><exp:return value="2"/></xcl:if>',
    ],
    [
      'from a when',
      '<xcl:choose><xcl:when test="yes"><exp:return value="1"/></xcl:when><xcl:otherwise><exp:return value="2"/></xcl:otherwise></xcl:choose>',
    ],
    [
      'past a fallback',
      '<xcl:nop><exp:return value="1"/><xcl:fallback><exp:return value="2"/></xcl:fallback></xcl:nop>',
    ],
    ['from a fallback', '<xcl:raise message="x"/><xcl:fallback><exp:return value="1"/></xcl:fallback>'],
    ['a fragment', '<exp:return><b>1</b></exp:return>'],
    ['through a macro', '<m:a><exp:return value="1"/></m:a><exp:return value="2"/>'],
  ])('returns %s', async (_, body) => {
    expect(await output(func(body) + macro('<exp:content/><xcl:raise message="reached"/>'), echo('{ m:f() }'))).toBe(
      '1',
    );
  });

  test('recurses, and adds nothing to what is being built', async () => {
    const factorial = func(`stray<exp:return xcl:if="{ $exp:args[1] = 0 }" value="1"/>
      <exp:return value="{ $exp:args[1] * m:f($exp:args[1] - 1) }"/>`);
    expect(await built(factorial, '<r>{ m:f(10) }</r>')).toBe('<r>3628800</r>');
    expect(await error(func('<exp:return value="{ m:f() }"/>'), echo('{ m:f() }'))).toMatchObject({
      code: 'core:recursion',
    });
  });

  test('recurses a few hundred deep', async () => {
    const sum = func(
      `<exp:return xcl:if="{ $exp:args[1] = 0 }" value="0"/><exp:return value="{ 1 + m:f($exp:args[1] - 1) }"/>`,
    );
    expect(await output(sum, echo('{ m:f(200) }'))).toBe('200');
  });

  test.each([
    ['itself', func('<xcl:parse source="a.xml"/>')],
    ['a macro defined later', func('<m:a/>') + macro('<m:b/>') + macro('<xcl:parse source="a.xml"/>', 'b')],
    [
      'logics',
      `${func('<xcl:call name="a"/>')}<xcl:logic name="a"><xcl:call name="b"/></xcl:logic><xcl:logic name="b"><xcl:parse source="a.xml"/></xcl:logic>`,
    ],
  ])('does not compile if it may wait in %s', async (_, definitions) => {
    expect(await error(definitions)).toMatchObject({
      code: 'exp:waits',
      message: expect.stringContaining('xcl:parse'),
    });
  });
});

test('a property is computed at each read, and serves its own module', async () => {
  const definitions = `${func('<exp:return value="{ $m:p }!"/>')}
    <exp:property name="m:p"><exp:return value="{ $x * 2 }"/></exp:property><exp:property name="none"/>`;
  const body = `<xcl:set name="x" value="1"/>${echo('{ $m:p }')}<xcl:set name="x" value="2"/>${echo('{ m:f() }{ count($m:none) }')}`;
  expect(await output(definitions, body)).toBe('2\n4!0');
});

test('macros and functions serve in the rules of a filter, which goes on streaming', async () => {
  const definitions =
    macro('<xcl:forward><w><exp:content/></w></xcl:forward>') +
    macro('<xcl:forward><h>{ string(t) }</h></xcl:forward>', 'title') +
    func('<exp:return value="{ string(value($exp:args[1])/t) }"/>');
  const body = `${IMPORT}<xcl:parse name="i" text="&lt;r>&lt;a>x&lt;/a>&lt;b>&lt;t>y&lt;/t>&lt;/b>&lt;c>&lt;t>z&lt;/t>&lt;/c>&lt;/r>" style="stream"/>
    <xcl:filter name="f" source="{ $i }">
      <xcl:rule pattern="a"><m:a><xcl:apply-rules/></m:a></xcl:rule>
      <xcl:rule pattern="b"><m:title/></xcl:rule>
      <xcl:rule pattern="c"><xcl:forward>{ m:f(.) }</xcl:forward></xcl:rule>
    </xcl:filter>${print('f')}`;
  const options = { ...using(definitions), modules: [exp, filters], attributes: 'xmlns:m="urn:m"' };
  expect(await runTags(body, options)).toMatchObject({ out: '<r><w>x</w><h>y</h>z</r>', err: '', warnings: [] });
});

describe('a module', () => {
  test.each([
    ['exp:name', '<exp:element name="xcl:a"/>'],
    ['exp:name', '<exp:function name="a b"/>'],
    ['exp:name', macro('<exp:attribute name="m:x"/>')],
    ['exp:duplicate-name', `${macro('')}<exp:element name="a"/>`],
    ['exp:duplicate-name', macro('<exp:attribute name="x"/><exp:attribute name="x"/>')],
    ['exp:misplaced-tag', macro('<exp:return value="1"/>')],
    ['exp:misplaced-tag', func('<exp:content/>')],
    ['exp:misplaced-tag', func('<exp:export name="a" value="1"/>')],
    ['exp:misplaced-tag', '<xcl:set name="a" value="1"/>'],
    ['exp:misplaced-tag', macro('<exp:import source="m.exp"/>')],
    ['core:unknown-tag', macro('<m:b/>')],
    ['core:missing-attribute', '<exp:element/>'],
  ])('is refused with %s: %s', async (code, definitions) => {
    expect(await error(definitions)).toMatchObject({ code, place: { uri: expect.stringMatching(/m\.exp$/), line: 2 } });
  });

  test.each([
    ['io:not-found', '<exp:import source="no.exp"/>', {}],
    ['exp:not-a-module', '<exp:import source="n.exp"/>', { 'n.exp': sheet('') }],
    ['exp:not-a-module', '<exp:import source="n.js"/>', {}],
    ['exp:name', '<exp:import source="n.exp"/>', { 'n.exp': element('exp:module', '', 'target="n"') }],
    ['xml:fatal-error', '<exp:import source="n.exp"/>', { 'n.exp': '<a>' }],
    ['core:argument', '<exp:import source="{ $x }"/>', {}],
    ['exp:misplaced-property', echo('{ $exp:args }'), {}],
  ])('gives %s for %s', async (code, body, files) => {
    expect(await error('', body, files)).toMatchObject({ code });
  });

  test('keeps its imports to itself', async () => {
    const files = {
      'm.exp': module(`<exp:import source="n.exp"/>${func('<exp:return value="{ n:g() }"/>')}`, 'm', 'xmlns:n="urn:n"'),
      'n.exp': module('<exp:function name="g"><exp:return value="deep"/></exp:function>', 'n'),
    };
    expect(await output('', echo('{ m:f() }'), files)).toBe('deep');
    expect(await error('', echo('{ n:g() }'), files)).toMatchObject({ code: 'xpath:unknown-function' });
  });

  test('cannot be imported in a circle', async () => {
    const files = { 'n.exp': module(IMPORT, 'n') };
    expect(await error('<exp:import source="n.exp"/>', '', files)).toMatchObject({
      code: 'core:import-cycle',
      message: expect.stringContaining('m.exp, n.exp, m.exp'),
    });
  });

  test('serves one sheet when imported, and overlapping runs when loaded', async () => {
    const reads = macro(
      '<xcl:set name="v" value="{ $exp:params/@v }"/><xcl:parse source="a.xml"/><b>{ string($v) }</b>',
    );
    const folder = folderWith({ 'm.exp': module(reads), 'a.xml': '<a/>', 'a.xcl': sheet(IMPORT) });
    const engine = createEngine({ modules: [xcl, io, exp] });
    await engine.compile(join(folder, 'a.xcl'));
    expect(engine.modules.map(({ namespace }) => namespace)).not.toContain('urn:m');

    const modules = [await loadModule(engine, join(folder, 'm.exp'))];
    const compiled = await engine.compile({ text: '<r xmlns:m="urn:m"><m:a v="{ $n }"/></r>' }, { modules });
    const runs = await Promise.all([1, 2, 3].map((n) => compiled.run({ properties: { n } })));
    expect(runs.map(({ value }) => value.stringValue)).toEqual(['1', '2', '3']);
  });
});
