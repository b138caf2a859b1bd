import { compileStylesheet } from '@active-tags/xslt';
import { describe, expect, test } from 'vitest';
import { failureOf, root, stylesheet, transform, value, withWarnings } from './support.ts';

/** The stylesheet's line from the column that the error gives. */
const pointedAt = ({ place }) => place.sourceLine.slice(place.column - 1);

describe('an error gives its cause, and points at it', () => {
  test.each([
    [root('<xsl:value-off select="."/>'), /Did you mean "xsl:value-of"/, '<xsl:value-off'],
    [root('<xsl:value-of selct="."/>'), /Did you mean "select"/, 'selct'],
    [root('<xsl:if/>'), /needs the attribute "test"/, '<xsl:if'],
    [root('<xsl:when test="1"/>'), /belongs in xsl:choose/, '<xsl:when'],
    [root('<xsl:choose><xsl:wen test="1"/></xsl:choose>'), /Did you mean "xsl:when"/, '<xsl:wen'],
    [root('<a/><xsl:param name="p"/>'), /first in xsl:template/, '<xsl:param'],
    [root('<xsl:call-template name="t">text</xsl:call-template>'), /the text "text"/, 'text<'],
    [root('<xsl:variable name="v" select="1">2</xsl:variable>'), /must be empty/, '2<'],
    [root('<xsl:variable name="v"/><xsl:variable name="v" />'), /\$v is already declared/, '<xsl:variable name="v" /'],
    [`<xsl:template name="title"/>${root('<xsl:call-template name="titel"/>')}`, /Did you mean "title"/, 'name="titel'],
    ['<xsl:template name="t"/><xsl:template name="t" />', /already declared, at line 2/, '<xsl:template name="t" /'],
    [`<xsl:param name="total"/>${root(value('1 + $totl'))}`, /Did you mean "total"/, '$totl'],
    [root(value('a[1 +]')), /"]"/, ']"'],
    [root('<a b="x{1 +}"/>'), /end/, '}"'],
    [root('<a b="x}"/>'), /write "}}"/, '}"'],
    [root(value('1 + generate-idd()')), /Did you mean "generate-id"/, 'generate-idd'],
    [root(value("str:tokenise('')")), /Did you mean "str:tokenize"/, 'select'],
    [`<xsl:key name="city" match="c" use="."/>${root(value("key('cty', 1)"))}`, /Did you mean "city"/, 'select'],
    ['<xsl:template match="a/.."/>', /pattern/, '..'],
    ['<xsl:template match="r[count(1)]"/>', /Expected a node-set/, '1)'],
    [root('<xsl:for-each select="1"/>'), /Expected a node-set/, '1"'],
    [root('<xsl:variable name="v"><a/></xsl:variable><xsl:for-each select="$v/a"/>'), /exsl:node-set/, 'select="$v'],
    ['<xsl:output indent="true"/>', /"yes" or "no"/, 'indent'],
    [`<xsl:variable name="a" select="$a"/>${root(value('$a'))}`, /\$a depends on itself/, 'select="$a'],
    [`<xsl:key name="k" match="r" use="key('k', 1)"/>${root(value("key('k', 1)"))}`, /by way of itself/, 'use'],
    ['<xsl:attribute-set name="s" use-attribute-sets="s"/>', /uses itself/, 'use-attribute-sets'],
    [root('<exsl:documnt/>'), /Did you mean "exsl:document"/, '<exsl:documnt'],
    [root('<xsl:message terminate="yes"> Stop here. </xsl:message>'), /^Stop here\.$/, '<xsl:message'],
    [root('<a></b>'), /<\/b>|"b"/, '</b>'],
  ])('%s', (declarations, message, text) => {
    const error = failureOf(() => transform(declarations));
    expect(error.message).toMatch(message);
    expect(error.place).toMatchObject({ uri: 'file:///main.xsl', line: 2 });
    expect(pointedAt(error).slice(0, text.length)).toBe(text);
  });
});

test('an error in a run has the chain of templates, tail calls included, and the place in the input', () => {
  const rules = `${root('<xsl:apply-templates mode="m"/>')}
    <xsl:template match="b" mode="m">
      <xsl:for-each select="."><xsl:call-template name="fail"/></xsl:for-each></xsl:template>
    <xsl:template name="fail">
      <xsl:message terminate="yes"/></xsl:template>`;
  const error = failureOf(() => transform(rules, '<r>\n\n<b/></r>'));
  expect(error.trace.map(({ label, place }) => `${label} ${place.line}`)).toEqual([
    'xsl:template name="fail" 6',
    'xsl:template match="b" mode="m" 4',
    'xsl:template match="/" 2',
  ]);
  expect(error.input.line).toBe(3);
});

test.each([
  ['<html/>', /not a stylesheet: its root is html/],
  ['<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/TR/WD-xsl"/>', /must be in the namespace/],
])('%s is no stylesheet', (text, message) => {
  expect(failureOf(() => compileStylesheet(text)).message).toMatch(message);
});

describe('checking', () => {
  const faulty = '<xsl:template name="a"><xsl:iff/></xsl:template>\n<xsl:template match="b["/>';
  const many = Array.from({ length: 200 }, (_, index) => `<xsl:template name="t${index}"/>`).join('');

  test('a small stylesheet has all its errors reported at once', () => {
    const { errors } = failureOf(() => compileStylesheet(stylesheet(faulty)));
    expect(errors.map(({ place }) => place.line)).toEqual([2, 3]);
  });

  test('a large one is checked when asked, and else as far as it runs', () => {
    const text = stylesheet(`${many}<xsl:template match="bad"><xsl:iff/></xsl:template>`);
    expect(transform(text, '<r>fine</r>')).toBe('fine');
    expect(failureOf(() => transform(text, '<bad/>')).code).toBe('xslt:unknown-element');
    expect(failureOf(() => compileStylesheet(text, { check: true })).code).toBe('xslt:unknown-element');
  });

  test.each([
    `<xsl:template match="never">${value('$missing')}</xsl:template>`,
    '<xsl:template match="never"><xsl:call-template name="missing"/></xsl:template>',
    '<xsl:output colour="red"/>',
    '<xsl:template name="t" mode="m"/>',
  ])('what other processors let pass is a warning, and an error in a check: %s', (declarations) => {
    const { result, warnings } = withWarnings(declarations, '<r>ran</r>');
    expect([result, warnings.length]).toEqual(['ran', 1]);
    expect(failureOf(() => transform(declarations, '<r/>', { check: true })).message).toBe(warnings[0].message);
  });
});

describe('later versions', () => {
  const later = (declarations) => stylesheet(declarations, 'xmlns:my="urn:my"', '2.0');

  test.each([
    [root('<xsl:for-each-group select="*"/>'), /xsl:for-each-group belongs to XSLT 2\.0.*runs XSLT 1\.0.*xsl:key/],
    [root('<xsl:try/>'), /xsl:try belongs to XSLT 3\.0/],
    [root(value('if (a) then 1 else 2')), /if … then … else.*2\.0.*1\.0/],
    [root(value("upper-case('a')")), /upper-case\(\).*2\.0.*1\.0/],
    [root('<xsl:value-of>a</xsl:value-of>'), /with content.*2\.0/],
    [`<xsl:function name="my:f"/>${root(value('my:f()'))}`, /xsl:function.*2\.0.*1\.0/],
  ])('a feature is named: %s', (declarations, message) => {
    for (const text of [later(declarations), stylesheet(declarations, 'xmlns:my="urn:my"')]) {
      expect(failureOf(() => withWarnings(text)).message).toMatch(message);
    }
  });

  test('a variable with content is a node-set there', () => {
    expect(transform(later(root(`<xsl:variable name="v"><a>1</a></xsl:variable>${value('$v/a')}`)))).toBe('1');
  });

  test('forwards-compatible mode fails only for what runs, and warns of what it ignores', () => {
    const { result, warnings } = withWarnings(
      later(
        `<xsl:future/>${root(`<xsl:if test="false()"><xsl:try/>${value('1 to 2')}</xsl:if>
        <xsl:try><xsl:fallback>a</xsl:fallback></xsl:try><xsl:value-of select="1" separator=","/>`)}`,
      ),
    );
    expect(result).toBe('a1');
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/"separator".*2\.0/)]);
  });
});
