import { InputStream } from '@active-tags/core';
import { print } from '@active-tags/testing';
import { parse as parseXml } from '@active-tags/xml';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { echo, failure, latin1, output, streaming, utf16 } from './support.ts';

const parse = (attributes = '') => `<xcl:parse-html name="d" source="{ $input }" ${attributes}/>`;
const xml = (html: string) => output(parse() + print('d'), streaming(html));
const query = (html: string | Uint8Array, expression: string, attributes = '') =>
  output(parse(attributes) + echo(expression), streaming(html));

test.each([
  ['<UL><li>a&nbsp;b<li>c</ul>', '<ul><li>a\xA0b</li><li>c</li></ul>'],
  ['<table><td>1</table>', '<table><tbody><tr><td>1</td></tr></tbody></table>'],
  ['<b>1<p>2</b>3', '<b>1</b><p><b>2</b>3</p>'],
  [
    '<template><i>t</i></template><noscript><i>n</i></noscript>',
    '<template><i>t</i></template><noscript><i>n</i></noscript>',
  ],
  ['<o:p xmlns:o="urn:o" xmlns="urn:x" xml:lang="fr" 1a="x"></o:p>', '<o_p xml:lang="fr" _1a="x"/>'],
  ['<a :x=1 @x=2 _y=3 :y=4></a>', '<a _x="1" _x_2="2" _y="3" _y_4="4"/>'],
  ['<p title="&#1;">a\fb\x08&#xFFFF;<!-- a--b -->', '<p title="\uFFFD">a b\uFFFD\uFFFD<!-- a- -b --></p>'],
  [
    '<svg viewbox="0"><use xlink:href="#a"/><foreignObject><p>',
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0"><use xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="#a"/>' +
      '<foreignObject><p xmlns=""/></foreignObject></svg>',
  ],
])('reads %j', async (html, body) => {
  expect(await xml(`<body>${html}`)).toBe(`<html><head/><body>${body}</body></html>`);
});

test('any text gives well-formed XML', async () => {
  const words = [
    'svg',
    'table',
    'p',
    'template',
    'math',
    'xlink:href',
    'xml:lang',
    'xmlns',
    '<!--',
    '-->',
    '</',
    '<a ',
  ];
  const token = fc.constantFrom(
    ...'<<>>=:"\' &\0\x01\f-',
    ...words,
    '<!DOCTYPE ',
    '<!DOCTYPE html PUBLIC "a"',
    '<svg ',
  );
  const property = fc.asyncProperty(fc.array(token, { maxLength: 25, size: 'max' }), async (tokens) => {
    expect(parseXml(await xml(tokens.join(''))).documentElement?.name.local).toBe('html');
  });
  await fc.assert(property, { numRuns: 300 });
});

test.each([
  ['UTF-8 that is not declared', '<p>é€'],
  ['Windows-1252 that is not declared', latin1('<p>é\x80')],
  ['the label ISO-8859-1', latin1('<meta charset=ISO-8859-1><p>é\x80')],
  ['a content type', latin1('<meta http-equiv=Content-Type content="text/html; charset=iso-8859-15"><p>é\xA4')],
  ['a late declaration', latin1(`<!--${' '.repeat(5000)}<meta charset=koi8-r>--><meta charset=iso-8859-15><p>é\xA4`)],
  ['an XML declaration', latin1('<?xml version="1.0" encoding="iso-8859-15"?><p>é\xA4')],
  ['a mark against its declaration', '\uFEFF<meta charset=koi8-r><p>é€'],
  ['UTF-16', utf16('\uFEFF<p>é€')],
  ['a false claim of UTF-16', '<meta charset=utf-16><p>é€'],
])('decodes a page with %s', async (_, html) => expect(await query(html, 'string($d//p)')).toBe('é€'));

test('an encoding from outside wins over the page', async () => {
  const page = latin1('<meta charset=utf-8><p>\xA4');
  expect(await query(page, 'string($d)', 'encoding="iso-8859-15"')).toBe('€');
  const input = new InputStream('a response', () => ({ chunks: [page], encoding: 'iso-8859-15' }));
  expect(await output(parse() + echo('string($d)'), { properties: { input } })).toBe('€');
  expect(await failure(parse('encoding="nonesuch"'), streaming(page))).toMatchObject({ code: 'xml:encoding' });
});

test('a string is not decoded again', async () => {
  expect(await output(`<xcl:parse-html text="&lt;meta charset=koi8-r>é"/>${echo('string(.)')}`)).toBe('é');
});

test('reads up to the limit of depth, however much was misnested before', async () => {
  expect(await query('<div>'.repeat(9998), 'count($d//div)')).toBe('9998');
  expect(await failure(parse(), streaming('<div>'.repeat(9999)))).toMatchObject({ code: 'xml:limit' });
  const misnested = '<b><i><p>x</b></p></i><form><a><a></a></form><table><b><td></table></b>'.repeat(100);
  const options = { ...streaming(misnested), limits: { maxDepth: 20 } };
  expect(await output(parse() + echo('count($d//form)'), options)).toBe('100');
});

test('refuses a small page that would make millions of elements', async () => {
  const open = Array.from({ length: 2000 }, (_, id) => `<b id=${id}>`).join('');
  const error = await failure(parse(), streaming(`<p>${open}${'<p>x'.repeat(2000)}`));
  expect(error).toMatchObject({ code: 'xml:limit', message: expect.stringContaining('formatting tags') });
});
