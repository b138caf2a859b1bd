import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { reflex, stylesheet } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const files = {
  'in.xml': '<r xmlns:p="urn:p"><i n="1">a</i><!--c--><p:i n="2"><b/></p:i></r>',
  'd.xml': '<r xmlns="urn:d"><i/></r>',
  't.xsl': stylesheet(
    '<xsl:param name="p"/><xsl:template match="/"><o><xsl:value-of select="concat($p, count(//*))"/></o></xsl:template>',
  ),
  'bad.xsl': stylesheet('<xsl:template match="/">\n  <xsl:valeu-of select="."/></xsl:template>'),
};

describe('transform', () => {
  test('takes parameters as text, output options, standard input and -o', async () => {
    const args = ['transform', 't.xsl', '-', '-Dp={ 1 }<', '-Dxsl:omit-xml-declaration=yes', '-o', 'o 1%.xml'];
    const { cwd, status } = await reflex(args, { files, stdin: '<a/>' });
    expect([status, readFileSync(join(cwd, 'o 1%.xml'), 'utf8')]).toEqual([0, '<o>{ 1 }&lt;1</o>\n']);
  });

  test('a fault in the stylesheet has its place and the nearest name', async () => {
    const { status, err } = await reflex(['transform', 'bad.xsl', 'in.xml'], { files });
    expect([status, err]).toEqual([
      1,
      expect.stringMatching(/^bad\.xsl:3:3: error .*xsl:value-of.*\n {2}3 \| {3}<xsl:valeu-of/),
    ]);
  });

  test('a missing input has the nearest name', async () => {
    expect((await reflex(['transform', 't.xsl', 'inn.xml'], { files })).err).toContain('Did you mean "in.xml"?');
  });
});

test.each([[['query', 'count(//*)']], [['transform', 't.xsl']], [['validate']]])(
  '%j obeys --limit',
  async (command) => {
    expect((await reflex([...command, 'in.xml', '--limit', 'maxDepth=2'], { files })).err).toContain('xml:limit');
  },
);

describe('query', () => {
  test.each([
    [['r/node()', 'in.xml'], '<i xmlns:p="urn:p" n="1">a</i>\n<!--c-->\n<p:i xmlns:p="urn:p" n="2"><b/></p:i>\n'],
    [['//p:i/@n * $k', 'in.xml', '-Dk=3'], '6\n'],
    [["xcl:upper(xcl:join(//@n | //text(), '-'))", 'in.xml'], '1-A-2\n'],
    [['count(//d:i)', 'd.xml', '--ns', 'd=urn:d'], '1\n'],
    [["*[@io:extension = 'xsl']/@io:name", '.'], 'bad.xsl\nt.xsl\n'],
    [['//none', 'd.xml'], ''],
    [['--', '-1', 'in.xml'], '-1\n'],
  ])('%j', async (args, out) =>
    expect(await reflex(['query', ...args], { files })).toMatchObject({ out, err: '', status: 0 }),
  );

  test('a count of nothing also hints at the default namespace', async () => {
    expect(await reflex(['query', 'count(//i)', 'd.xml'], { files })).toMatchObject({
      out: '0\n',
      err: expect.stringContaining('--ns d=urn:d'),
    });
  });

  test.each([
    ['count(ancestor::*)', '0\n'],
    ['/*/@io:name', 'a.xml\ns\n'],
    ['io:text(/s/b.txt)', 'de\n'],
    ['count(document(/a.xml)[/a])', '1\n'],
  ])('a directory is the root: %s', async (expression, out) => {
    const files = { 'd/a.xml': '<a/>', 'd/s/b.txt': 'de', 'beside.txt': '' };
    expect(await reflex(['query', expression, 'd'], { files })).toMatchObject({ out, err: '' });
  });

  test.each([
    ['r[1', 4],
    ['1 + cuont(r)', 5],
  ])('%s is refused at its column', async (expression, column) => {
    expect(await reflex(['query', expression, 'in.xml'], { files })).toMatchObject({
      status: 2,
      err: expect.stringContaining(`(expression):1:${column}: `),
    });
  });
});
