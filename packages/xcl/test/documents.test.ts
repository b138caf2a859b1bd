import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { errorOf, outputOf, print, runTags, stylesheet } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const textSheet = (body, attributes?) =>
  stylesheet(
    `<xsl:output method="text"/><xsl:param name="p"/><xsl:template match="/">${body}</xsl:template>`,
    attributes,
  );
const apply = (source, xsl = 't.xsl', params = '') =>
  `<xcl:transform source="${source}" stylesheet="${xsl}" output="{ $sys:out }">${params}</xcl:transform>`;

describe.each(['tree', 'stream'])('parse as a %s', (style) => {
  const copied = (attributes, files?) =>
    outputOf(`<xcl:parse name="d" style="${style}" ${attributes}/>${print('d')}`, { files });

  test('a string, whatever encoding it declares', async () => {
    expect(await copied(`text="&lt;?xml version='1.0' encoding='ISO-8859-1'?>&lt;a>é€&lt;/a>"`)).toBe('<a>é€</a>');
  });

  test('a string names files only when allowed', async () => {
    const text = `text="&lt;!DOCTYPE a [&lt;!ENTITY e SYSTEM 'e.txt'>]>&lt;a>&amp;e;&lt;/a>"`;
    await expect(copied(text, { 'e.txt': 'x' })).rejects.toThrow('external="local"');
    expect(await copied(`${text} external="local"`, { 'e.txt': 'x' })).toContain('<a>x</a>');
  });

  test('several sources as one fragment', async () => {
    const files = {
      'd/1.xml': '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "1">]><a>&e;</a>',
      'd/2.xml': Buffer.from('\uFEFF<b>é</b>', 'utf16le'),
    };
    expect((await copied(`source="{ io:file('d')/* }"`, files)).replaceAll('\n', '')).toBe('<a>1</a><b>é</b>');
  });

  test('an encoding given by the sheet', async () => {
    expect(
      await copied('source="a.xml" encoding="windows-1252"', { 'a.xml': Buffer.from('<a>\x80</a>', 'latin1') }),
    ).toBe('<a>€</a>');
  });
});

describe('streams', () => {
  const stream = '<xcl:document name="s" style="stream"><a/></xcl:document>';

  test.each([`${print('s')}${print('s')}`, '<xcl:echo value="{ $s/a }"/>', '<xcl:echo value="{ $s }"/>'])(
    'refuse %s',
    async (use) => {
      expect((await errorOf(stream + use)).message).toContain('style="tree"');
    },
  );

  test('can be made a tree', async () => {
    expect(await outputOf(`${stream}<xcl:parse source="{ $s }"/><xcl:echo value="{ name(*) }"/>`)).toBe('a');
  });

  test('an error surfaces in the tag that consumes it', async () => {
    expect((await errorOf(`<xcl:parse name="s" source="none.xml" style="stream"/>\n${print('s')}`)).place.line).toBe(3);
  });

  test('a built stream waits for a slow output', async () => {
    let [mostQueued, total] = [0, 0];
    const slow = new Writable({
      write(chunk, _, done) {
        total += chunk.length;
        mostQueued = Math.max(mostQueued, this.writableLength);
        setImmediate(done);
      },
    });
    const body = `<xcl:document name="s" style="stream"><r><xcl:for-each select="{ xcl:range(1, 20000) }"><i>${'x'.repeat(100)}</i></xcl:for-each></r></xcl:document>
      <xcl:transform source="{ $s }" output="{ $slow }"/>`;
    await runTags(body, { properties: { slow } });
    expect([total > 2_000_000, mostQueued < 200_000]).toEqual([true, true]);
  });
});

describe('transform', () => {
  const input = { 'in.xml': '<a><b>x</b></a>' };

  test('passes nodes as params, and lends the functions of its modules', async () => {
    const xsl = textSheet(
      `<xsl:variable name="v" select="2"/><xsl:value-of select="x:join(x:sort($p/*, -. * $v), x:upper(a))"/>`,
      'xmlns:x="http://ns.inria.org/active-tags/xcl"',
    );
    const body = `<xcl:set name="p"><i>1</i><i>2</i></xcl:set>${apply('in.xml', 't.xsl', '<xcl:param name="p" value="{ $p }"/>')}`;
    expect(await outputOf(body, { files: { ...input, 't.xsl': xsl } })).toBe('2X1');
  });

  test('notices that a stylesheet, or one that it imports, was rewritten', async () => {
    const files = {
      ...input,
      't.xsl': stylesheet('<xsl:import href="i.xsl"/>'),
      'i.xsl': textSheet('1'),
      'new.xsl': textSheet('2'),
    };
    expect(
      await outputOf(
        `${apply('in.xml')}${apply('in.xml')}<io:copy source="new.xsl" target="i.xsl"/>${apply('in.xml')}`,
        { files },
      ),
    ).toBe('112');
  });

  test('takes a stylesheet that is a tree, or embedded', async () => {
    const files = { 'in.xml': '<?xml-stylesheet type="text/xsl" href="t.xsl"?><a/>', 't.xsl': textSheet('t') };
    expect(
      await outputOf(
        `<xcl:parse name="t" source="t.xsl"/>${apply('in.xml', '{ $t }')}${apply('in.xml', '#embedded')}`,
        { files },
      ),
    ).toBe('tt');
    expect((await errorOf(apply('in.xml', '#embedded'), { files: input })).code).toBe('xcl:no-stylesheet');
  });

  test('messages go to standard error', async () => {
    expect(
      (await runTags(apply('in.xml'), { files: { ...input, 't.xsl': textSheet('<xsl:message>hi</xsl:message>') } }))
        .err,
    ).toBe('hi\n');
  });

  test('source and output may be one file, and the current object stays', async () => {
    const body =
      '<xcl:set value="same"/><xcl:transform source="in.xml" output="in.xml"><xcl:param name="xsl:indent" value="yes"/></xcl:transform><xcl:echo value="{ . }"/>';
    const { folder, out } = await runTags(body, { files: input });
    expect([out, readFileSync(join(folder, 'in.xml'), 'utf8')]).toEqual([
      'same',
      '<?xml version="1.0" encoding="UTF-8"?>\n<a>\n  <b>x</b>\n</a>\n',
    ]);
  });

  test('a misspelt output option is named', async () => {
    const error = await errorOf(
      '<xcl:transform source="in.xml"><xcl:param name="xsl:indnet" value="yes"/></xcl:transform>',
      { files: input },
    );
    expect(error.message).toContain('Did you mean "indent"?');
  });
});

test('a transform with both a name and an output is refused', async () => {
  expect((await errorOf('<xcl:transform name="t" source="a.xml" output="b.xml"/>')).message).toContain('not both');
});

test('a fault of a stylesheet that the sheet built has the place of its tag', async () => {
  const built = '<xcl:document name="x"><xsl:stylesheet version="1.0"><xsl:bogus/></xsl:stylesheet></xcl:document>';
  expect((await errorOf(`${built}\n<xcl:parse-stylesheet source="{ $x }"/>`)).place.line).toBe(3);
});

test('document() reads each of several locations once', async () => {
  const out = await outputOf(`<xcl:echo value="{ xcl:join(document(xcl:tokenize('a b a', ' '))) }"/>`, {
    files: { a: '<r>1</r>', b: '<r>2</r>' },
  });
  expect(out).toBe('12');
});
