import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '@active-tags/testing';
import { parse } from '@active-tags/xml';
import { compileStylesheet, findStylesheet } from '@active-tags/xslt';
import { describe, expect, test } from 'vitest';
import {
  EXSLT_PREFIXES,
  failureOf,
  fileResolver,
  root,
  stylesheet,
  transformFile,
  uriOf,
  value,
  XSL,
} from './support.ts';

const sheet = (declarations) => stylesheet(declarations, EXSLT_PREFIXES);
const TEXT = '<xsl:output method="text"/>';

function runIn(folder, options = {}) {
  transformFile(join(folder, 'main.xsl'), join(folder, 'data/in.xml'), join(folder, 'out/result'), options);
  return readFileSync(join(folder, 'out/result'), 'utf8');
}

const run = (files, options) => runIn(folderWith({ 'data/in.xml': '<r/>', ...files }), options);

describe('modules', () => {
  test('precedence beats priority, and xsl:apply-imports reaches only what its own stylesheet imports', () => {
    const rule = (name, more = '') => `<xsl:template match="r" ${more}>${name}(<xsl:apply-imports/>)</xsl:template>`;
    const files = {
      'main.xsl': sheet(`<xsl:import href="lib/a.xsl"/><xsl:import href="lib/b.xsl"/><xsl:include href="part.xsl"/>`),
      'part.xsl': sheet(rule('part')),
      'lib/a.xsl': sheet(`<xsl:output method="html"/>${rule('a', 'priority="9"')}`),
      'lib/b.xsl': sheet(`<xsl:import href="c.xsl"/>${TEXT}${rule('b')}`),
      'lib/c.xsl': sheet(rule('c')),
      'data/in.xml': '<r>text</r>',
    };
    expect(run(files)).toBe('part(b(c(text)))');
  });

  test('a missing module and a cycle are errors at the element that names them', () => {
    const missing = failureOf(() => run({ 'main.xsl': sheet('<xsl:import href="none.xsl"/>') }));
    expect(missing).toMatchObject({ code: 'io:not-found', place: { line: 2 } });
    const cycle = failureOf(() =>
      run({ 'main.xsl': sheet('<xsl:include href="a.xsl"/>'), 'a.xsl': sheet('<xsl:import href="main.xsl"/>') }),
    );
    expect(cycle.code).toBe('xslt:circular');
    expect(cycle.place.uri).toMatch(/a\.xsl$/);
  });
});

describe('document()', () => {
  const files = {
    'd.xml': '<d>top</d>',
    'data/d.xml': '<d>data<e xml:id="e">part</e></d>',
    'data/in.xml': '<r href="d.xml"/>',
  };
  const evaluate = (expression, options = {}, more = {}) =>
    run(
      { ...files, ...more, 'main.xsl': sheet(`${TEXT}<my:table>own</my:table>${root(`[${value(expression)}]`)}`) },
      options,
    );

  test.each([
    ["document('d.xml')", '[top]'],
    ['document(r/@href)', '[datapart]'],
    ["document('d.xml#e', /)", '[part]'],
    ["document('')/*/my:table", '[own]'],
    ["count(document('data/d.xml') | document(r/@href))", '[1]'],
    ["count(document('data/in.xml') | /)", '[1]'],
  ])('%s', (expression, expected) => expect(evaluate(expression)).toBe(expected));

  test('a missing or malformed document gives a warning and no nodes', () => {
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    expect(evaluate("document('none.xml')", { onWarning })).toBe('[]');
    expect(evaluate("document('bad.xml')", { onWarning }, { 'bad.xml': '<a>\n</b>' })).toBe('[]');
    expect(warnings).toMatchObject([{ code: 'io:not-found' }, { code: 'xml:fatal-error', input: { line: 2 } }]);
  });

  test('each missing document gets one warning', () => {
    const warnings = [];
    evaluate("document(str:tokenize('/none/a /none/b /none/a'))", { onWarning: (warning) => warnings.push(warning) });
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('/none/a'),
      expect.stringContaining('/none/b'),
    ]);
  });

  test('a reference from the source follows the rule of that source', () => {
    const untrusted = { external: 'none' };
    expect(evaluate("document('d.xml')", untrusted)).toBe('[top]');
    expect(failureOf(() => evaluate('document(r/@href)', untrusted)).code).toBe('xml:external');
    expect(failureOf(() => evaluate("document(r/@href, document(''))", untrusted)).code).toBe('xml:external');
    const remote = { 'data/in.xml': '<r href="http://example.invalid/d.xml"/>' };
    expect(failureOf(() => evaluate('document(r/@href)', {}, remote)).code).toBe('xml:external');
  });

  test('so does one that was made a string, or copied, on its way', () => {
    for (const argument of ["concat('data/', r/@href)", 'string(r/@href)', "str:tokenize(r/@href, '|')"]) {
      expect(failureOf(() => evaluate(`document(${argument})`, { external: 'none' })).code).toBe('xml:external');
    }
    expect(evaluate("document(concat('data/', r/@href))")).toBe('[datapart]');
  });

  test('what the stylesheet and its caller make of their own strings is trusted with any source', () => {
    const declarations = `${TEXT}<xsl:param name="stem"/><xsl:variable name="file" select="concat($stem, '.xml')"/>
      <xsl:template name="show"><xsl:param name="file" select="'d.xml'"/>${value('document($file)')}</xsl:template>
      ${root(`${value('document($file)')}<xsl:call-template name="show"/>`)}`;
    expect(run({ ...files, 'main.xsl': sheet(declarations) }, { external: 'none', params: { stem: 'data/d' } })).toBe(
      'dataparttop',
    );
  });
});

describe('exsl:document', () => {
  test('writes beside the result, with options of its own', () => {
    const content = `main<exsl:document href="sub dir/{name(*)}.txt" method="text" encoding="ISO-8859-1">é<exsl:document href="inner.xml"
      omit-xml-declaration="yes"><i/></exsl:document>&lt;</exsl:document>`;
    const folder = folderWith({ 'main.xsl': sheet(TEXT + root(content)), 'data/in.xml': '<r/>' });
    expect(runIn(folder)).toBe('main');
    expect(readFileSync(join(folder, 'out/sub dir/r.txt'), 'latin1')).toBe('é<');
    expect(readFileSync(join(folder, 'out/sub dir/inner.xml'), 'utf8')).toBe('<i/>\n');
  });

  test('a failure leaves the unfinished file as it was', () => {
    const content = `<exsl:document href="done"><a/></exsl:document>
      <exsl:document href="old"><a>${value('str:padding(200000)')}<xsl:message terminate="yes"/></a></exsl:document>`;
    const folder = folderWith({ 'main.xsl': sheet(root(content)), 'data/in.xml': '<r/>', 'out/old': 'old' });
    expect(failureOf(() => runIn(folder)).code).toBe('xslt:terminated');
    expect(readFileSync(join(folder, 'out/old'), 'utf8')).toBe('old');
    expect(readdirSync(join(folder, 'out'))).toEqual(['done', 'old']);
  });
});

describe('findStylesheet', () => {
  const resolver = fileResolver();
  const uri = uriOf('/site/feed.xml');
  const find = (text, external = 'local') => findStylesheet(parse(text, { uri, external }), resolver);

  test('takes the first XSLT instruction that is not an alternative', () => {
    const prolog = `<?xml-stylesheet type="text/css" href="a.css"?><?xml-stylesheet type="text/xsl" alternate="yes" href="b.xsl"?>
      <?xml-stylesheet href='c&amp;d.xsl' type = "text/xsl"?>`;
    expect(find(`${prolog}<r/>`)).toEqual({ uri: uriOf('/site/c&d.xsl') });
    expect(find('<r><?xml-stylesheet type="text/xsl" href="a.xsl"?></r>')).toBeUndefined();
  });

  test('follows the rule of the document', () => {
    const error = failureOf(() => find('<?xml-stylesheet type="text/xsl" href="a.xsl"?><r/>', 'none'));
    expect(error).toMatchObject({ code: 'xml:external', input: { uri, line: 1 } });
  });

  const embedding = (content) => `<?xml-stylesheet type="text/xsl" href="#s"?><r ${XSL}><t>title</t>
    <xsl:stylesheet id="s" version="1.0">${TEXT}${content}</xsl:stylesheet></r>`;

  test('finds an embedded stylesheet', () => {
    const { element } = find(embedding(root(value('r/t'))));
    expect(compileStylesheet(element).transformToString(element.root)).toBe('title');
  });

  test.each([
    '<xsl:include href="a.xsl"/>',
    root(value("document('a.xml')")),
    root('<exsl:document href="a" xmlns:exsl="http://exslt.org/common" xsl:extension-element-prefixes="exsl"/>'),
  ])('one that is embedded in an untrusted document reaches no file: %s', (content) => {
    const { element } = find(embedding(content), 'none');
    expect(failureOf(() => compileStylesheet(element, { resolver }).transformToString(element.root)).code).toBe(
      'xml:external',
    );
  });
});
