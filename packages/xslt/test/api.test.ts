import { parse, serialize } from '@active-tags/xml';
import { compileStylesheet } from '@active-tags/xslt';
import { describe, expect, test } from 'vitest';
import { failureOf, root, stylesheet, transform, value, withWarnings, XSL } from './support.ts';

test('a stylesheet may be text, bytes, a document, or a literal element', () => {
  const text = `<p xsl:version="1.0" ${XSL}>${value('r')}</p>`;
  for (const source of [text, Buffer.from(`\uFEFF${text}`, 'utf16le'), parse(text)]) {
    expect(serialize(compileStylesheet(source).transformToDocument('<r>é</r>').documentElement)).toBe('<p>é</p>');
  }
});

test('a run strips space without changing its source, and takes an element as a document', () => {
  const compiled = compileStylesheet(
    stylesheet(`<xsl:output method="text"/><xsl:strip-space elements="*"/>${root(value('count(*/node())'))}`),
  );
  const source = parse('<r> <a> <b/><b/> </a> </r>');
  expect(compiled.transformToString(source)).toBe('1');
  expect(compiled.transformToString(source.firstChild.firstChild.nextSibling)).toBe('2');
  expect(serialize(source.documentElement)).toBe('<r> <a> <b/><b/> </a> </r>');
});

test('runs share nothing, even after one has failed', () => {
  const compiled = compileStylesheet(
    stylesheet(`<xsl:output method="text"/><xsl:param name="p"/><xsl:variable name="v"><xsl:if test="bad"><xsl:message terminate="yes"/></xsl:if>${value('*')}</xsl:variable>
      ${root(value('concat($v, $p, generate-id(*))'))}`),
  );
  expect(compiled.transformToString('<r>a</r>', { params: { p: 1 } })).toBe('a1id1');
  expect(failureOf(() => compiled.transformToString('<bad/>')).code).toBe('xslt:terminated');
  expect(compiled.transformToString('<r>b</r>')).toBe('bid1');
});

describe('output options', () => {
  test('are merged', () => {
    const outputs = `<xsl:output method="xml" indent="no" cdata-section-elements="a"/>
      <xsl:output indent="yes" standalone="no" encoding="UTF-16" cdata-section-elements="b" xmlns="urn:d"/>`;
    expect(compileStylesheet(stylesheet(outputs)).output).toEqual({
      method: 'xml',
      indent: true,
      standalone: false,
      encoding: 'UTF-16',
      cdataSectionElements: ['a', '{urn:d}b'],
    });
  });

  test('without a method, an html root chooses HTML', () => {
    expect(transform(root('<html><br/></html>'))).toBe('<html><br></html>');
  });

  test('an unknown encoding gives a warning', () => {
    expect(withWarnings('<xsl:output encoding="runes"/>').warnings[0].message).toMatch(/"runes".*UTF-8/);
  });
});

test('the read option gives what the stylesheet names; without it nothing is read', () => {
  const files = {
    'file:///lib.xsl': stylesheet(root(value("document('d.xml')"))),
    'file:///d.xml': '<?xml version="1.0" encoding="ISO-8859-1"?><d>é</d>',
  };
  expect(transform('<xsl:import href="lib.xsl"/>', '<r/>', { read: (uri) => files[uri] })).toBe('é');
  expect(failureOf(() => transform('<xsl:import href="lib.xsl"/>')).message).toMatch(/option read or resolver/);
  expect(failureOf(() => transform('<xsl:import href="none.xsl"/>', '<r/>', { read: (uri) => files[uri] })).code).toBe(
    'io:not-found',
  );
});

describe('JavaScript functions', () => {
  const functions = {
    'urn:my': {
      describe: (...args) => args.map((each) => (Array.isArray(each) ? each[0].kind : typeof each)).join(),
      reverse: (nodes) => nodes.reverse(),
      nothing: () => undefined,
      user() {
        return this.data.user;
      },
      fail: () => JSON.parse('{'),
      wait: async () => 1,
    },
  };
  const evaluate = (expression) =>
    transform(
      root(`<xsl:variable name="f">x</xsl:variable><xsl:variable name="all" select="r/*"/>${value(expression)}`),
      '<r><a>1</a><b>2</b></r>',
      { functions, data: { user: 'someone' } },
    );

  test.each([
    ["my:describe(1, 'a', true(), r, $f)", 'number,string,boolean,element,document'],
    ['concat(my:reverse($all), $all)', '21'],
    ['count(my:nothing())', '0'],
    ['my:user()', 'someone'],
    ["concat(function-available('my:user'), function-available('my:constructor'))", 'truefalse'],
  ])('%s', (expression, expected) => expect(evaluate(expression)).toBe(expected));

  test('a failure is reported at the call', () => {
    expect(failureOf(() => evaluate('my:fail()'))).toMatchObject({
      code: 'xslt:function',
      place: { line: 2 },
      cause: expect.any(SyntaxError),
    });
    expect(failureOf(() => evaluate('my:wait()')).message).toContain('cannot wait');
    expect(failureOf(() => evaluate('my:revers()')).message).toContain('Did you mean "my:reverse"');
  });
});

test.each(['xml', 'html', 'text'])('a long result is the same text as a short one, with the %s method', (method) => {
  const compiled = compileStylesheet(
    stylesheet(`<xsl:output method="${method}" omit-xml-declaration="yes"/>
      <xsl:template match="i">${value('.')}</xsl:template>`),
  );
  const item = '\uFEFFa中𝄞';
  const short = compiled.transformToString(`<r><i>${item}</i></r>`).trimEnd();
  expect(compiled.transformToString(`<r>${`<i>${item}</i>`.repeat(30_000)}</r>`).trimEnd()).toBe(short.repeat(30_000));
});
