import { describe, expect, test } from 'vitest';
import { root, stylesheet, transform, value, withWarnings, XSL } from './support.ts';

describe('template rules', () => {
  test('the built-in rules copy text, and keep the mode', () => {
    const rules = `${root('<xsl:apply-templates mode="m"/>')}<xsl:template match="b" mode="m">B</xsl:template>`;
    expect(transform(rules, '<r x="1">a<!--c--><?p?><s><b>b</b>c</s></r>')).toBe('aBc');
  });

  test('the highest priority wins, and of equals the last', () => {
    const rules = `<xsl:template match="r/a | b">path</xsl:template><xsl:template match="a | b">name</xsl:template>
      <xsl:template match="c">no</xsl:template><xsl:template match="r/*[3]" priority="0">third</xsl:template>`;
    expect(transform(rules, '<r><a/> <b/> <c/></r>')).toBe('path name third');
  });

  test('a parameter has its default unless it is passed, and the built-in rules pass none', () => {
    const rules = `${root('<xsl:apply-templates select="r/*"><xsl:with-param name="p">given</xsl:with-param></xsl:apply-templates>')}
      <xsl:template match="a"><xsl:param name="p" select="'default'"/><xsl:param name="q" select="concat($p, ';')"/>${value('$q')}</xsl:template>`;
    expect(transform(rules, '<r><a/><s><a/></s></r>')).toBe('given;default;');
  });

  test('a named template keeps the node, position and size', () => {
    const rules = `${root('<xsl:for-each select="r/*"><xsl:call-template name="t"/></xsl:for-each>')}
      <xsl:template name="t">${value('concat(name(), position(), last())')}</xsl:template>`;
    expect(transform(rules, '<r><a/><b/></r>')).toBe('a12b22');
  });
});

describe('variables', () => {
  test('a global one may use a later one, and sees the root whoever reads it first', () => {
    const declarations = `<xsl:variable name="a" select="concat($b, count(r), position())"/><xsl:param name="b">b</xsl:param>
      ${root(`<xsl:for-each select="r/*">${value('$a')}</xsl:for-each>`)}`;
    expect(transform(declarations, '<r><i/><i/></r>')).toBe('b11b11');
    expect(transform(declarations, '<r><i/></r>', { params: { a: 'ignored', b: 'given' } })).toBe('given11');
  });

  test('a fragment is true even when empty, compares as a string, and copies with its markup', () => {
    const content = `<xsl:variable name="e"><xsl:if test="false()">x</xsl:if></xsl:variable><xsl:variable name="none"/>
      <xsl:variable name="f">1<b>2</b><xsl:text disable-output-escaping="yes">&amp;x;</xsl:text></xsl:variable>
      ${value("concat(boolean($e), boolean($none), starts-with($f, '12'))")}<xsl:copy-of select="$f"/>`;
    expect(transform(root(content))).toBe('truefalsetrue1<b>2</b>&x;');
  });
});

describe('building nodes', () => {
  test('attribute value templates', () => {
    expect(transform(root(`<a b="{{x}}{'}'}{1 + 1}" c=""/>`))).toBe('<a b="{x}}2" c=""/>');
  });

  test('attribute sets come first, then literal attributes, then xsl:attribute', () => {
    const declarations = `<xsl:attribute-set name="base"><xsl:attribute name="a">base</xsl:attribute><xsl:attribute name="d">base</xsl:attribute></xsl:attribute-set>
      <xsl:attribute-set name="s" use-attribute-sets="base"><xsl:attribute name="a">set</xsl:attribute><xsl:attribute name="b">set</xsl:attribute></xsl:attribute-set>
      ${root('<e xsl:use-attribute-sets="s" b="literal" c="literal"><xsl:attribute name="c">last</xsl:attribute></e>')}`;
    expect(transform(declarations)).toBe('<e a="set" d="base" b="literal" c="last"/>');
  });

  test('namespaces are declared where names need them', () => {
    const content = `<xsl:element name="p:e" namespace="urn:1"><xsl:attribute name="p:a" namespace="urn:2"/>
      <xsl:element name="f" namespace="urn:3"><g/></xsl:element></xsl:element>`;
    expect(transform(root(content))).toMatch(
      /^<p:e xmlns:p="urn:1" xmlns:(\w+)="urn:2" \1:a=""><f xmlns="urn:3"><g xmlns=""\/><\/f><\/p:e>$/,
    );
  });

  test('a literal element copies its namespaces, but for those excluded, and follows aliases', () => {
    const declarations = `<xsl:namespace-alias stylesheet-prefix="out" result-prefix="xsl"/>${root('<out:text/>')}`;
    const attributes = 'xmlns:a="urn:a" xmlns:b="urn:b" xmlns:out="urn:out" exclude-result-prefixes="b"';
    expect(transform(stylesheet(declarations, attributes))).toBe(`<xsl:text xmlns:a="urn:a" ${XSL}/>`);
  });

  test('xsl:copy copies every kind of node', () => {
    const source = '<r xmlns:p="urn:p" p:a="1">t<!--c--><?p d?><p:e/></r>';
    const identity =
      '<xsl:template match="/|@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>';
    expect(transform(identity, source)).toBe(source);
  });

  test('a copy has CDATA sections only where xsl:output asks for them', () => {
    const declarations = `<xsl:output cdata-section-elements="b"/>${root('<xsl:copy-of select="r"/>')}`;
    expect(transform(declarations, '<r><a><![CDATA[<]]></a><b>&lt;</b></r>')).toBe(
      '<r><a>&lt;</a><b><![CDATA[<]]></b></r>',
    );
  });

  test('beside the identity template, rules for attributes apply, and positions count the attributes', () => {
    const rules = `<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>
      <xsl:template match="@drop | @n[. = 0]"/><xsl:template match="text()">${value("concat(position(), '/', last())")}</xsl:template>`;
    expect(transform(rules, '<r a="1" b="2">x<e a="1" drop="1">x</e><e n="0"/><e n="1"/></r>')).toBe(
      '<r a="1" b="2">3/6<e a="1">3/3</e><e/><e n="1"/></r>',
    );
  });

  test.each([
    ['<e>text<xsl:attribute name="a"/></e>', '<e>text</e>', /before its children/],
    ['<e><xsl:attribute name="a">1<b>2</b>3</xsl:attribute></e>', '<e a="13"/>', /only text/],
    ['<e><xsl:attribute name="{1}"/></e>', '<e/>', /"1" is not a name/],
    ['<e><xsl:attribute name="xmlns">u</xsl:attribute></e>', '<e/>', /xmlns/],
    ['<e><xsl:element name="no:f"><xsl:attribute name="a"/>in</xsl:element></e>', '<e>in</e>', /not declared/],
    ['<e><xsl:processing-instruction name="XML"/></e>', '<e/>', /"XML" cannot be/],
  ])('recovers with a warning from %s', (content, expected, message) => {
    const { result, warnings } = withWarnings(root(content));
    expect(result).toBe(expected);
    expect(warnings[0].message).toMatch(message);
    expect(warnings[0].place.line).toBe(2);
  });
});

describe('whitespace', () => {
  test('in a stylesheet it stays in xsl:text, under xml:space, and beside text across a comment', () => {
    expect(transform(root('<a> <b xml:space="preserve"> </b><xsl:text> </xsl:text><c> <!-- -->x</c></a>'))).toBe(
      '<a><b xml:space="preserve"> </b> <c> x</c></a>',
    );
  });

  test('in the source, the most specific rule decides', () => {
    const declarations = `<xsl:strip-space elements="* my:b"/><xsl:preserve-space elements="a my:*"/>${root('<xsl:copy-of select="r/*"/>')}`;
    const result = transform(
      declarations,
      '<r xmlns:m="urn:my"><a> </a><b> </b><m:a> </m:a><m:b> </m:b><c xml:space="preserve"> </c></r>',
    );
    expect(result.replaceAll(' xmlns:m="urn:my"', '')).toBe(
      '<a> </a><b/><m:a> </m:a><m:b/><c xml:space="preserve"> </c>',
    );
  });
});

describe('xsl:sort', () => {
  const sorted = (sorts, words) =>
    transform(
      root(`<xsl:for-each select="r/i">${sorts}${value("concat(., ' ')")}</xsl:for-each>`),
      `<r>${words.replace(/\S+/g, '<i>$&</i>')}</r>`,
    ).trim();

  test.each([
    ['<xsl:sort/>', 'b Z ä B a', 'a ä b B Z'],
    ['<xsl:sort case-order="upper-first"/>', 'b a B A', 'A a B b'],
    ['<xsl:sort lang="sv"/>', 'ä z a', 'a z ä'],
    ['<xsl:sort lang="not a language"/>', 'ä z a', 'a ä z'],
    ['<xsl:sort data-type="number"/>', '10 x 9 -1 y', 'x y -1 9 10'],
    [`<xsl:sort data-type="number" order="{'descending'}"/>`, '1.0 x 2 1', '2 1.0 1 x'],
    ['<xsl:sort select="string-length()" data-type="number"/><xsl:sort order="descending"/>', 'aa b bb a', 'b a bb aa'],
    ['<xsl:sort select="last() - position()" data-type="number"/>', 'a c b', 'b c a'],
  ])('%s', (sorts, words, expected) => expect(sorted(sorts, words)).toBe(expected));
});

describe('keys', () => {
  const source = '<r><i k="a" n="1"><t>x</t><t>x</t></i><i k="b" n="2"><t>x</t></i><i k="a" n="3"/></r>';
  const keys = `<xsl:key name="k" match="i" use="@k"/><xsl:key name="k" match="i" use="t"/><xsl:key name="n" match="@n" use="."/>`;
  const found = (expression) =>
    transform(keys + root(`<xsl:for-each select="${expression}">${value('@n')}</xsl:for-each>`), source);

  test.each([
    ["key('k', 'a')", '13'],
    ["key('k', 'x')", '12'],
    ["key('k', //@k)", '123'],
    ["key('n', 2)/..", '2'],
    ["//i[generate-id() = generate-id(key('k', @k))]", '12'],
  ])('%s', (expression, expected) => expect(found(expression)).toBe(expected));

  test('each document has its own index', () => {
    const content = `<xsl:variable name="v"><i k="a" n="9"/></xsl:variable><xsl:for-each select="exsl:node-set($v)">${value("key('k', 'a')/@n")}</xsl:for-each>`;
    expect(transform(keys + root(value("key('k', 'a')/@n") + content), source)).toBe('19');
  });
});

test('format-number uses the named decimal format', () => {
  const format = '<xsl:decimal-format name="de" decimal-separator="," grouping-separator="." NaN="?"/>';
  const calls =
    "concat(format-number(1234.5, '#.##0,00', 'de'), format-number('x', '0', 'de'), format-number(0.5, '0%'))";
  expect(transform(format + root(value(calls)))).toBe('1.234,50?50%');
});

test('xsl:message goes to onMessage', () => {
  const messages = [];
  const result = transform(root('<xsl:message>a<b>b</b></xsl:message>c'), '<r/>', {
    onMessage: (text) => messages.push(text),
  });
  expect([result, messages]).toEqual(['c', ['ab']]);
});

test('what is available can be asked, and what is not may be guarded or have a fallback', () => {
  const content = `<xsl:if test="function-available('my:f') and my:f()">no</xsl:if><my:e><xsl:fallback>fallback </xsl:fallback></my:e>
    ${value("concat(element-available('xsl:if'), element-available('xsl:key'), function-available('concat'), system-property('xsl:version'))")}`;
  expect(transform(root(content))).toBe('fallback truefalsetrue1');
});
