import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, lacksProgram } from '@active-tags/testing';
import {
  createElement,
  createSerializer,
  createText,
  findForbiddenCharacter,
  parse,
  parseEvents,
  serialize,
} from '@active-tags/xml';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allNodes, documents, outline } from './tree-arbitraries.ts';

const element = (source, options) => serialize(parse(source).documentElement, options);
const html = (source, options) => element(source, { method: 'html', indent: false, ...options });
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

function stream(source, options, onStart) {
  const chunks = [];
  const sink = { write: (chunk) => chunks.push(Buffer.from(chunk)), drain: () => undefined };
  parseEvents(source, createSerializer(sink, options, onStart), {
    mode: source.includes('<!DOCTYPE') ? 'strict' : 'fragment',
  });
  return Buffer.concat(chunks);
}

describe('xml', () => {
  test('a copy is faithful', () => {
    const source = `<?xml version="1.0" encoding="UTF-8"?>
<?first?>
<!DOCTYPE a PUBLIC "P" 'a"b' [<!ENTITY e "x">]>
<!-- top -->
<a z="&#10;&quot;" b="x">
  <![CDATA[<raw>]]><![CDATA[again]]>&#13;<?go now?><c/>
</a>
<!-- end -->
`;
    expect(serialize(parse(source))).toBe(source);
    expect(String(stream(source))).toBe(source);
  });

  test('documents round-trip in every kind of encoding', () => {
    const encodings = fc.constantFrom('UTF-8', 'UTF-16', 'US-ASCII', 'ISO-8859-1', 'windows-1252', 'Shift_JIS');
    const cdata = fc.constantFrom([], ['r', 'a', '{urn:a}b']);
    fc.assert(
      fc.property(documents, encodings, cdata, (source, encoding, cdataSectionElements) => {
        expect(outline(parse(stream(source, { encoding, cdataSectionElements })))).toEqual(outline(parse(source)));
      }),
    );
  });

  test('a fragment with text gains no line breaks', () => {
    expect(String(stream('a<b/><!--c--><d/>', { indent: true }))).toBe(
      '<?xml version="1.0" encoding="UTF-8"?>a<b/><!--c--><d/>',
    );
  });

  test('the declaration and the DOCTYPE follow the options', () => {
    const options = { standalone: false, version: '1.1', doctypePublic: 'P', doctypeSystem: 's' };
    expect(serialize(parse('<!DOCTYPE a><a>\u0085</a>'), options)).toBe(
      '<?xml version="1.1" encoding="UTF-8" standalone="no"?>\n<!DOCTYPE a PUBLIC "P" "s">\n<a>&#133;</a>\n',
    );
  });

  test('CDATA is split around what it cannot hold', () => {
    expect(element('<c>a]]<![CDATA[>b]]>é<d>&lt;</d></c>', { cdataSectionElements: ['c'], encoding: 'ascii' })).toBe(
      '<c><![CDATA[a]]]]><![CDATA[>b]]>&#233;<d>&lt;</d></c>',
    );
  });

  test('the internal subset takes references where it can', () => {
    const copy = (subset) => serialize(parse(`<!DOCTYPE a [${subset}]><a/>`), { encoding: 'ascii' });
    const subset = `<!-- ' --><!ENTITY s SYSTEM "s"><!ENTITY SYSTEM "€"><!ATTLIST a k CDATA '€'>`;
    expect(copy(subset)).toContain(subset.replaceAll('€', '&#8364;'));
    expect(() => copy('<!ENTITY s PUBLIC "p" "€">')).toThrow(failure('xml:encoding', /DOCTYPE/));
  });

  test('raw text is not escaped, but for what the encoding lacks', () => {
    expect(serialize(createText('<é>', 'raw'), { encoding: 'ascii' })).toBe('<&#233;>');
  });

  test.each([
    ['<é/>', /a name/],
    ['<a><!--é--></a>', /a comment/],
    ['<a><?p é?></a>', /an instruction/],
  ])('%s cannot be written in ASCII', (source, message) => {
    expect(() => element(source, { encoding: 'US-ASCII' })).toThrow(failure('xml:encoding', message));
  });

  test.each(['\0', '\x1B', '\uD800', '\uDC00', '\uFFFF'])('a forbidden character is an error: %j', (character) => {
    expect(findForbiddenCharacter(`😀${character}`)).toBe(2);
    const nodes = [createText(character), createText(character, 'cdata'), createElement('a', { href: character })];
    for (const method of ['xml', 'html', 'canonical']) {
      for (const node of nodes)
        expect(() => serialize(node, { method })).toThrow(failure('xml:invalid-character', /U\+/));
    }
  });

  test('an unknown encoding or method is an error', () => {
    expect(() => element('<a/>', { encoding: 'UFT-8' })).toThrow(failure('xml:encoding', /Did you mean "UTF-8"/));
    expect(() => element('<a/>', { method: 'json' })).toThrow(failure('xml:unknown-method', /json/));
  });
});

describe('indentation', () => {
  test('leaves mixed content and preserved space alone, even when the text comes last', () => {
    const source = '<a><p><b><i/></b>late</p><q xml:space="preserve"><r/></q><s><t/><!--c--></s></a>';
    expect(element(source, { indent: true })).toBe(
      '<a>\n  <p><b><i/></b>late</p>\n  <q xml:space="preserve"><r/></q>\n  <s>\n    <t/>\n    <!--c-->\n  </s>\n</a>',
    );
  });

  test('never changes the string value of an element that has text', () => {
    const mixed = (document) =>
      allNodes(document).filter((node) =>
        node.children().some((child) => child.kind === 'text' && /\S/.test(child.stringValue)),
      );
    fc.assert(
      fc.property(documents, (source) => {
        expect(mixed(parse(stream(source, { indent: true }))).map(outline)).toEqual(mixed(parse(source)).map(outline));
      }),
    );
  });

  test('streams, and gives what it gives in one piece', () => {
    const source = `<a>${'<r><p><b/>😀</p><q/></r>'.repeat(30_000)}</a>`;
    const chunks = [];
    const serializer = createSerializer(
      { write: (chunk) => chunks.push(chunk), drain: () => undefined },
      { indent: true },
    );
    parseEvents(source, serializer);
    expect(chunks.length).toBeGreaterThan(3);
    expect(chunks.every((chunk) => chunk.isWellFormed())).toBe(true);
    expect(chunks.join('') === serialize(parse(source), { indent: true })).toBe(true);
  });
});

describe('html', () => {
  test.each([
    ['<p><BR/><wbr/><b/><x:y xmlns:x="u"/><?p d?></p>', '<p><BR><wbr><b></b><x:y xmlns:x="u"></x:y><?p d></p>'],
    [
      '<input Checked="CHECKED" disabled="no" title="&lt;&amp;{x}&amp;&quot;"/>',
      '<input Checked disabled="no" title="<&{x}&amp;&quot;">',
    ],
    ['<a href="//[::1]/é [?a&amp;b" cite="é x"/>', '<a href="//[::1]/%C3%A9%20%5B?a&amp;b" cite="%C3%A9 x"></a>'],
    ['<script>a &lt; "&lt;<![CDATA[/SCRIPT>"]]></script>', '<script>a < "<\\/SCRIPT>"</script>'],
    ['<p><!-->a--><?p a>b?></p>', '<p><!-- >a--><?p a&gt;b></p>'],
    ['<p xmlns="http://www.w3.org/1999/xhtml"><br/></p>', '<p xmlns="http://www.w3.org/1999/xhtml"><br /></p>'],
    ['<head/>', '<head><meta http-equiv="Content-Type" content="text/html; charset=UTF-8"></head>'],
    ['<head><title/><meta charset="latin1"/></head>', '<head><title></title><meta charset="UTF-8"></head>'],
  ])('%s', (source, expected) => expect(html(source)).toBe(expected));

  test('a script cannot hold a character reference', () => {
    expect(() => html('<script>€</script>', { encoding: 'latin1' })).toThrow(failure('xml:encoding', /script/));
  });

  test.each([
    ['<!--c--> <HTML/>', 'html'],
    ['x<html/>', 'xml'],
    ['<html xmlns="urn:x"/>', 'xml'],
    ['', 'xml'],
  ])('the automatic method for "%s" is %s', (source, method) => {
    const formats = [];
    const result = stream(source, { method: 'auto', encoding: 'latin1' }, (format) => formats.push(format));
    expect(formats).toEqual([{ method, encoding: 'ISO-8859-1' }]);
    expect(result).toEqual(stream(source, { method, encoding: 'latin1' }));
  });
});

test('the text method writes the text alone', () => {
  expect(element('<a b="c">&lt;<!--d--><e>\n</e></a>', { method: 'text' })).toBe('<\n');
  expect(() => element('<a>€</a>', { method: 'text', encoding: 'latin1' })).toThrow(failure('xml:encoding', /€/));
});

describe.skipIf(lacksProgram('xmllint') || lacksProgram('xsltproc'))('beside libxml2', () => {
  test('the canonical form is that of xmllint', () => {
    fc.assert(
      fc.property(documents, (input) => {
        expect(serialize(parse(input), { method: 'canonical' })).toBe(
          String(execFileSync('xmllint', ['--c14n', '-'], { input })),
        );
      }),
      { numRuns: 60 },
    );
  });

  const body = `<body><div><p>a<br/></p><p lang="en"/><a name="n" href="a b/é?x&amp;y">é€</a><input checked="checked"/></div>\
<ul><li><b>x</b></li></ul><pre><b/><i/></pre><!--c--><table><tr><td>1</td><td>2</td></tr></table>text</body>`;
  const heads = [
    '<title>t</title><script>a</script>',
    '<title/><meta http-equiv="content-type" content="text/html; charset=UTF-8"/>',
  ];
  const xhtml = { doctypePublic: '-//W3C//DTD XHTML 1.0 Strict//EN', doctypeSystem: 's' };
  const outputs = [
    ['method="html"', { method: 'html' }],
    ['method="html" indent="no" doctype-public="P"', { method: 'html', indent: false, doctypePublic: 'P' }],
    ['method="xml" indent="yes"', { indent: true }],
    ['method="xml" indent="no"', { indent: false }],
    [`method="xml" doctype-public="${xhtml.doctypePublic}" doctype-system="s"`, xhtml],
    [
      `method="xml" indent="yes" doctype-public="${xhtml.doctypePublic}" doctype-system="s"`,
      { ...xhtml, indent: true },
    ],
  ];

  test.each(outputs)('%s gives the bytes that xsltproc gives', (attributes, options) => {
    const folder = folderWith({
      'copy.xsl': `<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform"><output encoding="UTF-8" ${attributes}/>
        <template match="/"><copy-of select="."/></template></stylesheet>`,
    });
    for (const head of heads) {
      const input = `<html><head>${head}</head>${body}</html>`;
      expect(String(stream(input, options))).toBe(
        String(execFileSync('xsltproc', [join(folder, 'copy.xsl'), '-'], { input })),
      );
    }
  });
});
