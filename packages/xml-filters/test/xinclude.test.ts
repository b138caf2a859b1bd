import { print } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { failureOf, pieces, rule, run } from './support.ts';

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const including = (source = 'in.xml') =>
  `<xcl:parse-filter name="xi" source="http://www.w3.org/2001/XInclude"/><xcl:filter name="f" source="${source}" filter="{ $xi }"/>`;
const main = (content) => `<r ${XI}>${content}</r>`;
const bare = (xml) => xml.replaceAll(` ${XI}`, '');

const FILES = {
  'a.xml':
    '<!DOCTYPE a [<!ATTLIST p id ID #IMPLIED>]><a xml:lang="fr" xmlns:n="urn:n"><p id="one">1</p><n:p>2</n:p></a>',
  'sub/b.xml': `<b ${XI}><xi:include href="c.xml"/></b>`,
  'sub/c.xml': '<c/>',
  'note.txt': 'a < b\r\n',
  'latin.txt': Buffer.from('café', 'latin1'),
  'bad.xml': '<a>\n<b></a>',
  'loop.xml': `<l ${XI}><xi:include href="in.xml"/></l>`,
};
const optionsFor = (content) => ({ files: { ...FILES, 'in.xml': main(content) } });
const FALLBACK = '<xi:fallback>none</xi:fallback></xi:include>';

test.each([
  ['<xi:include href="sub/b.xml"/>', '<b xml:base="sub/b.xml"><c xml:base="c.xml"/></b>'],
  ['<s xml:base="sub/"><xi:include href="../sub/c.xml"/></s>', '<s xml:base="sub/"><c xml:base="c.xml"/></s>'],
  ['<xi:include href="note.txt" parse="text"/>', 'a &lt; b&#13;\n'],
  ['<xi:include href="latin.txt" parse="text" encoding="ISO-8859-1"/>', 'café'],
  ['<xi:include href="a.xml" xpointer="one"/>', '<p xmlns:n="urn:n" id="one" xml:lang="fr" xml:base="a.xml">1</p>'],
  ['<xi:include href="sub/b.xml" xpointer="element(/1/9) element(/1/1)"/>', '<c xml:base="sub/c.xml"/>'],
  ['<xi:include href="a.xml" xpointer="xmlns(m=urn:n)xpointer(//m:p/text())"/>', '2'],
  ['<s xmlns="urn:s"><xi:include href="sub/c.xml"/></s>', '<s xmlns="urn:s"><c xmlns="" xml:base="sub/c.xml"/></s>'],
  [`<xi:include href="missing.xml">${FALLBACK}`, 'none'],
  [`<xi:include href="sub">${FALLBACK}`, 'none'],
  [`<xi:include href="a.xml" xpointer="two">${FALLBACK}`, 'none'],
])('%s', async (content, expected) => {
  expect(bare((await run(including() + print('f'), optionsFor(content))).out)).toBe(`<r>${expected}</r>`);
});

test.each([
  ['<xi:include href="missing.xml"/>', 'io:not-found', /missing\.xml/, 'in.xml:1'],
  [`<xi:include href="bad.xml">${FALLBACK}`, 'xml:fatal-error', /<b>/, 'bad.xml:2'],
  ['<xi:include href="loop.xml"/>', 'xcl:include-loop', /in\.xml, loop\.xml, in\.xml/, 'loop.xml:1'],
  ['<xi:include xpointer="element(/1)"/>', 'xcl:include-loop', /element\(\/1\)/, 'in.xml:1'],
  ['\n<xi:include href="a.xml#one"/>', 'xcl:include', /attribute "xpointer"/, 'in.xml:2'],
  ['<xi:include href="a.xml" xpointer="two"/>', 'xcl:include-pointer', /selects nothing/, 'in.xml:1'],
  ['<xi:include href="a.xml" xpointer="xpointer(//@id)"/>', 'xcl:include', /attribute "id"/, 'in.xml:1'],
  ['<xi:include href="latin.txt" parse="text"/>', 'xml:encoding', /encoding=/, 'latin.txt:1'],
  ['<xi:fallback/>', 'xcl:include', /directly in an include/, 'in.xml:1'],
])('%s is refused', async (content, code, message, place) => {
  const error = await failureOf(including() + print('f'), optionsFor(content));
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  expect(`${error.input.uri.split('/').at(-1)}:${error.input.line}`).toBe(place);
});

describe('what an input may load', () => {
  test('a stream from elsewhere names no file', async () => {
    const properties = { in: pieces([main('<xi:include href="/etc/hostname" parse="text"/>')]) };
    expect((await failureOf(including('{ $in }') + print('f'), { properties })).code).toBe('xml:external');
  });

  test('a scheme that is not local is never opened', async () => {
    const opened = [];
    const remote = { summary: '', isLocal: false, open: (uri) => opened.push(uri) };
    const modules = [{ namespace: 'urn:remote', prefix: 'remote', schemes: { remote } }];
    const error = await failureOf(including() + print('f'), {
      ...optionsFor('<xi:include href="remote://a/b"/>'),
      modules,
    });
    expect([error.code, opened]).toEqual(['xml:external', []]);
  });

  test('includes that multiply are refused, and many plain ones are not', async () => {
    const files = { 'in.xml': main('<xi:include href="0.xml"/>'), '9.xml': '<x/>' };
    for (let level = 0; level < 9; level++)
      files[`${level}.xml`] = main(`<xi:include href="${level + 1}.xml"/>`.repeat(10));
    const limits = { maxEntityExpansion: 100_000 };
    expect((await failureOf(including() + print('f'), { files, limits })).code).toBe('xml:limit');
    files['in.xml'] = main('<xi:include href="9.xml"/>'.repeat(300));
    expect((await run(including() + print('f'), { files, limits })).out.match(/<x /g)).toHaveLength(300);
  });
});

describe('a pointer into the document itself', () => {
  const parts = [`<r ${XI}><a/>`, '<xi:include xpointer="xpointer(//a | //z)"/>', '<m/>', '<z/></r>'];

  test.each(['in.xml', '{ $stream }', '{ $tree }'])('looks back and ahead in %s', async (source) => {
    const { out } = await run(`<xcl:parse name="tree" source="in.xml"/>${including(source)}${print('f')}`, {
      files: { 'in.xml': parts.join('') },
      properties: { stream: pieces(parts) },
    });
    expect(bare(out)).toBe('<r><a/><a/><z/><m/><z/></r>');
  });

  test('sees what an earlier filter left', async () => {
    const body = `<xcl:filter name="a" source="in.xml">${rule('a')}</xcl:filter>${including('{ $a }')}${print('f')}`;
    expect(bare((await run(body, { files: { 'in.xml': parts.join('') } })).out)).toBe('<r><z/><m/><z/></r>');
  });

  test.each([
    ['ends too soon', parts.slice(0, 3), /closed|end/],
    ['is too far on', [parts[0], 'x'.repeat(3_000_000), ...parts.slice(1)], /location or a tree/],
  ])('fails clearly in a stream that %s', async (_, texts, message) => {
    const error = await failureOf(including('{ $in }') + print('f'), { properties: { in: pieces(texts) } });
    expect(error.message).toMatch(message);
  });
});

test('a tree of the result has the right base URIs', async () => {
  const { property, folder } = await run(
    `${including()}<xcl:parse name="d" source="{ $f }"/>`,
    optionsFor('<xi:include href="sub/b.xml"/>'),
  );
  expect(property('d')[0].documentElement.firstChild.firstChild.baseUri).toBe(`file://${folder}/sub/c.xml`);
});
