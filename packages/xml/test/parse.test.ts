import { Readable } from 'node:stream';
import { parse, parseAsync, parseEventsAsync } from '@active-tags/xml';
import { describe, expect, test } from 'vitest';
import { byteByByte, bytesOf, errorOf, eventsOf, flat, outcomeOf, recorder, thrownBy } from './reading.ts';

describe('events', () => {
  test('each kind of markup comes with the place where it starts', () => {
    const source = '<?xml version="1.0"?>\n<!DOCTYPE a>\n<!--c--><a\n k="v">\n  t<![CDATA[<]]><?p d?><b/></a>\n';
    expect(eventsOf(source, {}, true)).toEqual([
      '2:1 doctype a',
      '3:1 comment c',
      '3:9 <a k="v">',
      '4:8 \n  t',
      '5:4 cdata <',
      '5:17 ? p d',
      '5:24 <b>',
      '5:24 </b>',
      '5:28 </a>',
    ]);
  });

  test('text between two pieces of markup is one event', () => {
    expect(eventsOf('<a>1 &lt; 2 &#x26;&#38; ]] ] 😀\r\n\r</a>')).toEqual(['<a>', '1 < 2 && ]] ] 😀\n\n', '</a>']);
  });

  test('white space in an attribute becomes a space, unless it is a reference', () => {
    expect(flat('<a b = "1\t2\r\n3&#10;&quot;" c=\'"\'/>')).toBe('<a b="1 2 3\n"" c="""></a>');
  });

  test('names may be any that XML allows', () => {
    expect(flat('<名前 𐀀="1" __proto__="2" a.b-c="3"></名前 >')).toBe('<名前 𐀀="1" __proto__="2" a.b-c="3"></名前>');
  });

  test('a fragment has any number of roots, and text', () => {
    expect(flat(' x<a/>&amp;<b/>y', { mode: 'fragment' })).toBe(' x<a></a>&<b></b>y');
    expect(flat('<?xml encoding="UTF-8"?>x', { mode: 'fragment' })).toBe('x');
    expect(flat('', { mode: 'fragment' })).toBe('');
    expect(errorOf('<a/></a>', { mode: 'fragment' })).toMatch(/1:5 .*no start tag/);
  });

  test('a string may keep the mark and declaration of the file that it came from', () => {
    expect(flat('\uFEFF<?xml version="1.0" encoding="UTF-16"?><a>é</a>')).toBe('<a>é</a>');
  });

  test('a repeated attribute is found among more names than the parser remembers', () => {
    const attributes = Array.from({ length: 30_000 }, (_, index) => ` a${index}=""`).join('');
    const after = '<c/>'.repeat(300);
    expect(errorOf(`<r><b${attributes}/>${after}<b${attributes} a7=""/></r>`)).toMatch(/"a7" twice/);
  });
});

describe('namespaces', () => {
  test('bindings hold for an element and its content', () => {
    const source = '<a xmlns="d" xmlns:p="1" k="" p:k=""><p:b xmlns:p="2"/><p:b/><a xmlns="" xml:lang="en"/><a/></a>';
    expect(eventsOf(source).filter((event) => !event.startsWith('</'))).toEqual([
      '<{d}a k="" {1}k="">',
      '<{2}b>',
      '<{1}b>',
      '<a {http://www.w3.org/XML/1998/namespace}lang="en">',
      '<{d}a>',
    ]);
  });

  test('siblings that bind one prefix differently are told apart', () => {
    expect(flat('<r><a xmlns="1"/><a xmlns="1"/><a xmlns="2"/></r>')).toBe(
      '<r><{1}a></{1}a><{1}a></{1}a><{2}a></{2}a></r>',
    );
  });

  test('xml:id is normalised and found without a DTD', () => {
    expect(parse('<a><b xml:id=" x "/></a>').elementById('x').name.local).toBe('b');
  });
});

describe('malformed input', () => {
  test.each([
    ['', '1:1 The input is empty.'],
    ['<!-- c -->', '1:11 The input has no root element.'],
    ['{"a": 1}', '1:1 Found "{" where "<" was expected to start the document. The input may be JSON.'],
    ['<a>\n<b>\n</a>', '3:1 Found the end tag </a> where </b> was expected, to end the <b> of line 2.'],
    ['<a>\n<b>', '2:4 The input ends before </b>, which must end the <b> of line 2.'],
    ['<a>]]\n', '2:1 The input ends before </a>'],
    ['<a>&am', '1:4 An "&" starts a reference'],
    ['<a/><b/>', '1:5 <b> follows the root element'],
    ['<a/>x', '1:5 Found "x" after the end of the root element'],
    ['<a>AT&T and\nmore;</a>', '1:6 An "&" starts a reference'],
    ['<a href="?x=1&y=2"/>', '1:14 An "&" starts a reference'],
    ['<a>&nbsp;</a>', '1:4 The entity "&nbsp;" is not declared. Declare it'],
    ['<a>&qout;</a>', '1:4 The entity "&qout;" is not declared. Did you mean "quot"?'],
    ['<a>&#0;</a>', '1:4 "&#0;" stands for a character that XML 1.0 does not allow.'],
    ['<a>&#X41;</a>', '1:4 "&#X41;" is not a character reference.'],
    ['<a>1 < 2</a>', '1:7 Found a space after "<"'],
    ['<a>]]></a>', '1:6 Text cannot hold "]]>"'],
    ['<a>\x0B</a>', '1:4 XML does not allow the character U+000B.'],
    ['<a>\uFFFF</a>', '1:4 XML does not allow the character U+FFFF.'],
    ['<a b=c/>', '1:6 Found "c" where the value of the attribute "b" should start'],
    ['<a b=“c”/>', '1:6 Found "“" (U+201C) where the value'],
    ['<a b/>', '1:5 Found "/" after the attribute "b", where "=" was expected.'],
    ['<a b="1"c="2"/>', '1:9 Found "c" right after an attribute value'],
    ['<a b="<"/>', '1:7 The value of the attribute "b" holds a "<".'],
    ['<a b="1" b="2"/>', '1:1 <a> has the attribute "b" twice.'],
    ['<a>\n<!-- x', '2:1 The input ends inside this comment'],
    ['<a><!-- -- --></a>', '1:11 A comment cannot hold "--"'],
    ['<a><?p?x?></a>', '1:8 Found "x" in a processing instruction'],
    ['\n<?xml version="1.0"?><a/>', '2:6 The XML declaration must be the very first thing'],
    ['<?xml encoding="UTF-8"?><a/>', '1:15 The XML declaration is malformed.'],
    ['<a><!DOCTYPE a>', '1:12 A document may have one DOCTYPE, before its root element.'],
    ['<![CDATA[x]]><a/>', '1:1 A CDATA section must be inside the root element.'],
    [
      '<xls:a xmlns:xsl="u"/>',
      'The prefix "xls" of "xls:a" is not declared. Add xmlns:xls="…" to this element or an outer one. Did you mean "xsl"?',
    ],
    ['<r><a xmlns:p="u"/><p:a/></r>', '1:20 The prefix "p" of "p:a" is not declared.'],
    ['<a:b:c/>', '"a:b:c" is not a valid name'],
    ['<a xmlns:p=""/>', 'The prefix "p" is bound to an empty name.'],
    ['<a xmlns:xml="u"/>', 'can only be bound to each other'],
    ['<a xmlns:p="u" xmlns:q="u" p:k="" q:k=""/>', 'The attributes "p:k" and "q:k" are the same'],
  ])('%j', async (source, expected) => {
    const error = errorOf(source);
    expect(error).toMatch(/^xml:fatal-error /);
    expect(error).toContain(expected);
    expect((await outcomeOf(byteByByte(bytesOf(source)))).at(-1)).toBe(error);
  });

  test.each(['<a>\uD800x</a>', '<a>\uDC00</a>', '<a b="\uD800x"/>', '<a/><!--\uD800'])('half a pair: %j', (source) => {
    expect(errorOf(source)).toMatch(/does not allow the character U\+D[8C]00/);
  });

  test('an error has its file and source line', () => {
    const { input } = thrownBy(() => parse('<a>\r\n  <b></c>\r\n</a>', { uri: 'file:///in.xml' }));
    expect(input).toEqual({ uri: 'file:///in.xml', line: 2, column: 6, sourceLine: '  <b></c>' });
  });

  test('a huge line is not quoted', () => {
    const { input } = thrownBy(() => parse(`<a>${'x'.repeat(100_000)}</b>`));
    expect(input).toMatchObject({ column: 100_004, sourceLine: undefined });
  });
});

describe('depth', () => {
  const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth);

  test('10,000 levels are read, and one more is refused', () => {
    expect(eventsOf(nested(10_000))).toHaveLength(20_000);
    expect(errorOf(nested(10_001))).toMatch(/^xml:limit 1:30001 .*maxDepth/);
  });

  test('the limit is an option', () => {
    expect(eventsOf(nested(20_000), { limits: { maxDepth: 20_000 } })).toHaveLength(40_000);
  });
});

describe('streams', () => {
  test('a Node stream becomes a tree, which can keep its source', async () => {
    const stream = Readable.from([Buffer.from('<a>\r'), Buffer.from('\nb</a>')]);
    const document = await parseAsync(stream, { keepSource: true });
    expect([document.stringValue, document.sourceText]).toEqual(['\nb', '<a>\nb</a>']);
  });

  test('a large chunk is read only as fast as the handler drains', async () => {
    const { events, handler } = recorder();
    const counts = [];
    handler.drain = async () => {
      const before = events.length;
      await new Promise(setImmediate);
      counts.push([before, events.length]);
    };
    await parseEventsAsync({ chunks: [bytesOf(`<a>${'<b/>'.repeat(50_000)}</a>`)] }, handler);
    expect(counts).toHaveLength(5);
    expect(counts.every(([before, after]) => before === after)).toBe(true);
    expect(counts[0][0]).toBeLessThan(33_000);
  });

  test('a chunk may be overwritten once the next is asked for', async () => {
    const bytes = bytesOf('<?xml version="1.0"?><a>é😀</a>');
    function* chunks() {
      const buffer = Buffer.alloc(1);
      for (const byte of bytes) yield buffer.fill(byte);
    }
    expect((await parseAsync({ chunks: chunks() })).stringValue).toBe('é😀');
  });

  test.each(['startDocument', 'startElement'])('an error in %s passes through, and frees the input', async (event) => {
    const stream = Readable.from([Buffer.from('<a>'), Buffer.from('</a>')]);
    const error = new Error('mine');
    const { handler } = recorder();
    handler[event] = () => {
      throw error;
    };
    await expect(parseEventsAsync(stream, handler)).rejects.toBe(error);
    expect(stream.destroyed).toBe(true);
  });

  test('a signal stops the reading', async () => {
    const controller = new AbortController();
    function* chunks() {
      yield bytesOf('<a>');
      controller.abort(new Error('enough'));
      for (;;) yield bytesOf('<b/>');
    }
    await expect(parseAsync({ chunks: chunks() }, { signal: controller.signal })).rejects.toThrow('enough');
  });
});
