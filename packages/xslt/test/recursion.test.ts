import { describe, expect, test } from 'vitest';
import { failureOf, root, transform, value } from './support.ts';

const callNext = '<xsl:call-template name="f"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template>';
const applyNext = '<xsl:apply-templates select="."><xsl:with-param name="n" select="$n - 1"/></xsl:apply-templates>';
const countdown = (times, content) =>
  `<xsl:template match="/" name="f"><xsl:param name="n" select="${times}"/><xsl:if test="$n">${content}</xsl:if></xsl:template>`;

describe('nested calls', () => {
  test.each([
    ['call-template', `${callNext}.`],
    ['apply-templates', `${applyNext}.`],
    ['for-each', `<xsl:for-each select=".">${callNext}.</xsl:for-each>`],
    ['a variable', `<xsl:variable name="rest">${callNext}</xsl:variable>${value('$rest')}.`],
  ])('go 10,000 deep through %s', (_, content) => {
    expect(transform(countdown(10_000, content))).toBe('.'.repeat(10_000));
  });

  const deep = `${'<a>'.repeat(10_000)}x${'</a>'.repeat(10_000)}`;

  test('the identity transform and the built-in rules take a document nested 10,000 deep', () => {
    const identity =
      '<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>';
    expect(transform(identity, deep)).toBe(deep);
    expect(transform('<xsl:strip-space elements="*"/>', deep)).toBe('x');
  });

  test('so do keys and numbers', () => {
    const content = `<xsl:for-each select="key('k', 1)[last()]"><xsl:number level="any"/></xsl:for-each>`;
    expect(transform(`<xsl:key name="k" match="a" use="1"/>${root(content)}`, deep)).toBe('10000');
  });
});

test.each([callNext, applyNext, `<xsl:for-each select=".">${callNext}</xsl:for-each>`])(
  'a tail call does not nest: %s',
  (call) => {
    expect(
      transform(countdown(100_000, `<xsl:if test="$n = 1">end</xsl:if>${call}`), '<r/>', { maxCallDepth: 5 }),
    ).toBe('end');
  },
);

test('what follows a long chain of tail calls still runs, for each node', () => {
  const rules = `<xsl:template match="i">${value('position()')}<xsl:call-template name="f"/></xsl:template>
    <xsl:template name="f"><xsl:param name="n" select="100"/><xsl:if test="$n">${callNext}</xsl:if></xsl:template>
    <xsl:template match="r">[<xsl:apply-templates/>]</xsl:template>`;
  expect(transform(rules, '<r><i/><i/><i/></r>')).toBe('[123]');
});

describe('endless recursion names the template', () => {
  const helper = '<xsl:template name="helper"/>';
  const endless = (content) =>
    `${helper}${root('<xsl:call-template name="loop"/>')}<xsl:template name="loop">${content}</xsl:template>`;

  test('when it nests', () => {
    const error = failureOf(() =>
      transform(endless('<xsl:call-template name="helper"/><xsl:call-template name="loop"/>.')),
    );
    expect(error).toMatchObject({ code: 'xslt:recursion', place: { line: 2 } });
    expect(error.message).toMatch(/^xsl:template name="loop" .*100,000.*maxCallDepth/);
    expect(error.trace.length).toBeLessThanOrEqual(50);
  });

  test('when it is a tail call', () => {
    const error = failureOf(() =>
      transform(endless('<xsl:call-template name="loop"/>'), '<r/>', { maxTailCalls: 1000 }),
    );
    expect(error.message).toMatch(/^xsl:template name="loop" .*1,000.*maxTailCalls/);
  });

  test.each(['my:f()', '/*[my:f()]'])('when it is a function that returns %s', (result) => {
    const error = failureOf(() =>
      transform(`<func:function name="my:f"><func:result select="${result}"/></func:function>${root(value('my:f()'))}`),
    );
    expect(error.code).toBe('xslt:recursion');
    expect(error.message).toContain('func:function name="my:f"');
  });
});

test('a string that doubles without end is an error with a place', () => {
  const rule = `<xsl:template match="/" name="f"><xsl:param name="s" select="'x'"/>
    <xsl:call-template name="f"><xsl:with-param name="s" select="concat($s, $s)"/></xsl:call-template></xsl:template>`;
  expect(failureOf(() => transform(rule))).toMatchObject({ code: 'xslt:limit', place: { line: 3 } });
});

test('a template may nest 400 elements, and no more', () => {
  expect(transform(root(`${'<xsl:for-each select=".">'.repeat(400)}x${'</xsl:for-each>'.repeat(400)}`))).toBe('x');
  const error = failureOf(() => transform(root(`${'<a>'.repeat(9000)}${'</a>'.repeat(9000)}`)));
  expect(error.message).toContain('nest more than 400 deep');
});
