import { print } from '@active-tags/testing';
import { parse as oracle } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { echo, failure, latin1, output, run, streaming, utf16 } from './support.ts';

const parse = (attributes = '') => `<xcl:parse-csv name="d" source="{ $input }" ${attributes}/>`;
const xml = (csv: string | Uint8Array, attributes = '', size?: number) =>
  output(parse(attributes) + print('d'), streaming(csv, size));

async function cells(csv: string | Uint8Array, attributes = '', size?: number) {
  const { property } = await run(parse(attributes), streaming(csv, size));
  const rows = [...[property('d')].flat()[0].documentElement.children()];
  return rows.map((row) => [...row.children()].map((cell) => cell.stringValue));
}

describe('files as people save them', () => {
  const clean = 'id,who,note\n007,"Zoé ""Z""","a\nb"\n8,5" €,\n';
  const expected =
    '<rows><row><id>007</id><who>Zoé "Z"</who><note>a\nb</note></row><row><id>8</id><who>5" €</who><note/></row></rows>';
  const semicolons = clean.replaceAll(',', ';');

  test.each([
    ['nothing special', clean],
    ['a mark', `\uFEFF${clean}`],
    ['UTF-16 and tabs', utf16(`\uFEFF${clean.replaceAll(',', '\t')}`)],
    ['UTF-16BE', utf16(`\uFEFF${clean}`).swap16()],
    ['UTF-16 without a mark', utf16(clean)],
    ['Windows-1252', latin1(semicolons.replace('€', '\x80'))],
    ['bars', clean.replaceAll(',', '|')],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['no last line end', clean.trimEnd()],
    ['the end mark of DOS', `${clean}\x1A`],
    ['empty rows', `\n,,\n${clean.replace('\n8', '\n\n , ,\n8')},,\n\n`],
    ['a title', `Staff list\n${clean}`],
    ['a padded title', `Staff list;;\n;;\n${semicolons}`],
    ['a title with a comma', `Staff, March\n${semicolons}`],
    ['a block of titles', `Staff\nExported:,2024-01-31\n\n${clean}`],
    ['a sep= line', `sep=;\r\n${semicolons}`],
    ['spaces after separators', clean.replaceAll(',', ', ')],
    ['a separator too many', 'id,who,note,\n007,"Zoé ""Z""","a\nb",\n8,5" €,,\n'],
    ['empty cells left out', clean.replace('€,', '€')],
  ])('%s', async (_, csv) => {
    expect(await xml(csv)).toBe(expected);
    expect(await xml(csv, 'style="stream"', 1)).toBe(expected);
  });

  test.each([
    [
      'name;price\nx;1,5\ny;2,5',
      '',
      [
        ['x', '1,5'],
        ['y', '2,5'],
      ],
    ],
    [
      '1,5;2,5\n3,5;4,5',
      'header="no"',
      [
        ['1,5', '2,5'],
        ['3,5', '4,5'],
      ],
    ],
    ['name\nAnn\nSmith, John\nBob', '', [['Ann'], ['Smith, John'], ['Bob']]],
    ['a,b\n 1 ,=2', '', [[' 1 ', '=2']]],
    [',name\n0,Ann', '', [['0', 'Ann']]],
    [
      'a,b\n\nx,y\nz,w',
      '',
      [
        ['x', 'y'],
        ['z', 'w'],
      ],
    ],
    ['Staff, "March\na:b\n1:2', 'skip="1" separator=":"', [['1', '2']]],
    ['a\tb,c\n1\t2,3', 'separator="tab"', [['1', '2,3']]],
    ['a,b\n', '', []],
    ['', '', []],
  ])('reads %j', async (csv, attributes, rows) => expect(await cells(csv, attributes)).toEqual(rows));

  test('finds the encoding from a character far into the file', async () => {
    const start = `a\n${`${'x'.repeat(200)}\n`.repeat(400)}`;
    expect((await cells(latin1(`${start}é`))).at(-1)).toEqual(['é']);
    const error = await failure(parse(), streaming(Buffer.concat([Buffer.from(`${start}é\n`), latin1('é\n\n')])));
    expect(error).toMatchObject({ code: 'xml:encoding', input: { line: 403 } });
  });

  test.each([
    ['windows-1251', 'ccee f1ea e2e0', 'Москва'],
    ['windows-1250', '5761 b3ea 7361 2057 b373', 'Wałęsa Włs'],
    ['macintosh', '5a6f 8e', 'Zoé'],
    ['euc-kr', 'bcad bfef', '서울'],
  ])('does not take %s for Windows-1252', async (encoding, hex, text) => {
    const csv = Buffer.concat([Buffer.from('a\n'), Buffer.from(hex.replaceAll(' ', ''), 'hex')]);
    const error = await failure(parse(), streaming(csv, 1));
    expect(error).toMatchObject({ code: 'xml:encoding', input: { line: 2 } });
    expect(error.message).toContain('encoding=');
    expect(await cells(csv, `encoding="${encoding}"`)).toEqual([[text]]);
  });
});

test('mends names, and numbers the columns that have none', async () => {
  expect(await xml('unit price,2024,,a,a\n1,2,3,4,5')).toBe(
    '<rows><row><unit_price name="unit price">1</unit_price><_2024 name="2024">2</_2024><column3>3</column3><a>4</a><a>5</a></row></rows>',
  );
  expect(await xml('x\ny,z', 'header="no" separator=","')).toBe(
    '<rows><row><column1>x</column1></row><row><column1>y</column1><column2>z</column2></row></rows>',
  );
});

test('reads several files as one list', async () => {
  const files = { 'd/1.csv': 'a,b\n1,2', 'd/2.csv': 'b;a\n4;3' };
  const body = `<xcl:parse-csv source="{ io:file('d')/* }"/>${echo("xcl:join(rows/row/a, ' ')")}`;
  expect(await output(body, { files })).toBe('1 3');
});

test('warns when only the last row is short', async () => {
  expect((await run(parse(), streaming('a,b,c\n1,2,3\n4,5'))).err).toMatch(/:3: warning xcl:short-row/);
  expect((await run(parse(), streaming('a,b,c\n1,2\n4,5'))).err).toBe('');
});

test('gives the records that csv-parse does, wherever the input is cut', async () => {
  const field = fc.string({ unit: fc.constantFrom(...'a,;" \né😀'), maxLength: 5 });
  const table = fc.array(fc.tuple(field, field), { maxLength: 4 });
  const property = fc.asyncProperty(table, fc.nat(40), async (rows, cut) => {
    const write = (text: string) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    // The first row reaches the end of the sample, after which each chunk is read by itself.
    const csv = `a,b,c\nx,x,${'x'.repeat(65_526)}\n${rows.map((row) => `x,${row.map(write)}\n`).join('')}`;
    expect(await cells(csv, '', 65_537 + cut)).toEqual(oracle(csv).slice(1));
  });
  await fc.assert(property, { numRuns: 60 });
});

test.each([
  ['a,b\n1,2\n3,"x\n4,5\n', 'xcl:bad-csv', 3, /never closed/],
  ['a,b\r\n"1\r\n1",2\r\n"x"y,2', 'xcl:bad-csv', 4, /followed by "y"/],
  ['a,b\n1,2\n3,4,5', 'xcl:bad-csv', 3, /3 fields, but the header on line 1 has 2/],
  ['Staff, March\na,b,c\n1,2,3', 'xcl:bad-csv', 2, /skip="1"/],
  ['a;b,c\nx;y,z', 'xcl:ambiguous-csv', 1, /separator=";"/],
  ['price\n1,5\n2,5', 'xcl:ambiguous-csv', 2, /skip="1".*separator=/],
  ['Exported;today;\na;b;c\n1;2;3', 'xcl:ambiguous-csv', 1, /skip="1".*skip="0"/],
  ['PK\x03\x04rest', 'xml:encoding', 1, /workbook/],
  ['%PDF\0\0', 'xcl:bad-csv', 1, /zero byte/],
])('explains %j', async (csv, code, line, message) => {
  const error = await failure(parse(), streaming(csv));
  expect(error).toMatchObject({ code, input: { line } });
  expect(error.message).toMatch(message);
});

test('stops at a row past the limit, without reading on', async () => {
  async function* endless() {
    yield Buffer.from('a,b\n1,"');
    for (;;) yield Buffer.alloc(65_536, 'x\n');
  }
  const error = await failure(parse('max-row-length="200000"'), { properties: { input: endless() } });
  expect(error).toMatchObject({ code: 'xml:limit', input: { line: 2 } });
});

test('gives the line of a character that the output cannot hold', async () => {
  const error = await failure(parse('style="stream"') + print('d'), streaming('a\nx\n\x1B'));
  expect(error).toMatchObject({ code: 'xml:invalid-character', input: { line: 3 } });
});

describe('xcl:csv', () => {
  test.each([
    ["'a,b', -1, '007', 'x;y', ' z'", '"a,b",-1,007,"x;y"," z"'],
    ["'=1+1', '@a', '+a', '-1+1', ' =1', '-2.5'", "'=1+1,'@a,'+a,'-1+1,' =1,-2.5"],
    ['/none, xcl:range(1, 2), true()', ',1,2,true'],
    ["''", '""'],
  ])('writes %s', async (values, line) => expect(await output(echo(`xcl:csv(${values})`))).toBe(line));

  test('writes what csv-parse reads back', async () => {
    const field = fc.string({ unit: fc.constantFrom(...'a,;" \n\r') }).map((text) => `x${text}`);
    const property = fc.asyncProperty(field, field, async (a, b) => {
      expect(oracle(await output(echo('xcl:csv($a, $b)'), { properties: { a, b }, folder: '/' }))).toEqual([[a, b]]);
    });
    await fc.assert(property);
  });
});
