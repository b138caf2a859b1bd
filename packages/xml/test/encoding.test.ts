import { execFileSync } from 'node:child_process';
import { lacksProgram } from '@active-tags/testing';
import { createEncoder, createTextDecoder, decodeText, parse, parseAsync } from '@active-tags/xml';
import { describe, expect, test } from 'vitest';
import { byteByByte, bytesOf, errorOf, outcomeOf, summary, thrownBy } from './reading.ts';

const latin1 = (text) => Buffer.from(text, 'latin1');
const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>\n<a>${text}</a>`;

/** An encoding, some text, and its bytes. */
const SAMPLES = [
  ['UTF-16LE', 'é😀', 'e9003dd800de'],
  ['UTF-16BE', 'é😀', '00e9d83dde00'],
  ['UTF-32LE', '😀', '00f60100'],
  ['UTF-32BE', '😀', '0001f600'],
  ['ISO-8859-1', 'é\x80', 'e980'],
  ['ISO-8859-2', 'Łř', 'a3f8'],
  ['ISO-8859-9', 'ğ\x80', 'f080'],
  ['ISO-8859-15', '€', 'a4'],
  ['ISO-8859-16', 'ș', 'ba'],
  ['windows-1251', 'Жя', 'c6ff'],
  ['windows-1252', '€“', '8093'],
  ['KOI8-R', 'Жя', 'f6d1'],
  ['IBM037', 'a[é', '81ba51'],
  ['IBM500', 'a[é', '814a51'],
  ['Shift_JIS', '日本ｱ表', '93fa967bb1955c'],
  ['EUC-JP', '日本ｱ', 'c6fccbdc8eb1'],
  ['ISO-2022-JP', '日本', '1b2442467c4b5c1b2842'],
  ['EUC-KR', '한글', 'c7d1b1db'],
  ['GBK', '中文', 'd6d0cec4'],
  ['GB18030', '中ß😀', 'd6d0813089389439fc36'],
  ['Big5', '中文', 'a4a4a4e5'],
];

describe.each(SAMPLES)('%s', (encoding, text, hex) => {
  test('is written', () => {
    expect(Buffer.from(createEncoder(encoding).encode(text)).toString('hex')).toBe(hex);
  });

  test('is read, whole or a byte at a time', async () => {
    const bytes = createEncoder(encoding).encode(declared(encoding, text));
    expect(parse(bytes).stringValue).toBe(text);
    expect((await parseAsync({ chunks: byteByByte(bytes) })).stringValue).toBe(text);
  });

  test.skipIf(lacksProgram('iconv'))('agrees with iconv', () => {
    expect(execFileSync('iconv', ['-f', 'UTF-8', '-t', encoding], { input: text }).toString('hex')).toBe(hex);
  });
});

describe('finding the encoding', () => {
  test.each([
    ['UTF-8', bytesOf('\uFEFF<a>é</a>')],
    ['UTF-16LE', Buffer.from('\uFEFF<a>é</a>', 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${declared('utf-16', 'é')}`, 'utf16le').swap16()],
    ['UTF-32', createEncoder('UTF-32').encode('<a>é</a>')],
  ])('a byte-order mark tells %s', (_, bytes) => {
    expect(parse(bytes).stringValue).toBe('é');
  });

  test('the option wins over the declaration', () => {
    expect(parse(bytesOf(declared('UTF-16', 'é')), { encoding: 'utf8' }).stringValue).toBe('é');
  });

  test('a charset header wins over the declaration, but not over a mark', async () => {
    const read = async (bytes) => (await parseAsync({ encoding: 'latin1', chunks: [bytes] })).stringValue;
    expect(await read(latin1(declared('UTF-8', 'é')))).toBe('é');
    expect(await read(bytesOf('\uFEFF<a>é</a>'))).toBe('é');
  });

  test('U+FFFD and U+FEFF in the text are kept', async () => {
    const bytes = bytesOf('<a>\uFFFD\uFEFF</a>');
    expect((await parseAsync({ chunks: byteByByte(bytes) })).stringValue).toBe('\uFFFD\uFEFF');
  });
});

describe('wrong bytes', () => {
  test.each([
    ['<a>\ncaf\xE9</a>', /2:4 The byte 0xE9 is not valid UTF-8.*older encoding/],
    ['<a>\xEF\xBF\xBD\n\xEF\xBF</a>', /2:1 The byte 0xEF is not valid UTF-8/],
    ['<a>\xED\xA0\x80</a>', /1:4 The byte 0xED/],
    ['<a/>\xC3', /1:5 The input ends in the middle of a character/],
    [declared('UTF-8', '\x93'), /2:4 The byte 0x93 .* declares "UTF-8", but was probably saved in another/],
    [declared('US-ASCII', '\xE9'), /2:4 The byte 0xE9 is not valid US-ASCII/],
    [declared('Shift_JIS', '\x93\xFA\n\x93 '), /3:1 The bytes here are not valid Shift_JIS/],
    [declared('EUC-JP', '\x93a'), /2:4 The bytes here are not valid EUC-JP/],
    [declared('UTF-16', ''), /1:1 The input declares the encoding "UTF-16", but has one byte for each letter/],
    [`\xEF\xBB\xBF${declared('latin1', '')}`, /declares the encoding "latin1", but is in UTF-8/],
    [declared('klingon', ''), /The encoding "klingon" is not supported/],
  ])('%j', async (source, expected) => {
    const error = errorOf(latin1(source));
    expect(error).toMatch(/^xml:fatal-error /);
    expect(error).toMatch(expected);
    expect((await outcomeOf(byteByByte(latin1(source)))).at(-1)).toBe(error);
  });
});

describe('plain text', () => {
  test('a mark comes first, then the encoding, then UTF-8', () => {
    expect(decodeText(Buffer.from('\uFEFFé\r\n', 'utf16le'), { encoding: 'latin1' })).toBe('é\r\n');
    expect(decodeText(latin1('\x80'), { encoding: 'cp1252' })).toBe('€');
    expect(decodeText(bytesOf(declared('latin1', 'é')))).toContain('é');
    expect(decodeText(new Uint8Array())).toBe('');
  });

  test('a fault has its line, across chunks', () => {
    const decoder = createTextDecoder({ uri: 'file:///a.txt' });
    const error = thrownBy(() => byteByByte(latin1('one\ntwo\ncaf\xE9 ')).map((byte) => decoder.write(byte)));
    expect(summary(error)).toMatch(/^xml:encoding 3:4 The byte 0xE9 .*encoding="windows-1252"/);
    expect(error.input.uri).toBe('file:///a.txt');
  });
});

describe('encoders', () => {
  test('an unknown name gives none, and a known one its standard form', () => {
    const names = ['nope', 'constructor', 'utf8', 'latin1', 'sjis', 'ascii'].map((name) => createEncoder(name)?.name);
    expect(names).toEqual([undefined, undefined, 'UTF-8', 'ISO-8859-1', 'Shift_JIS', 'US-ASCII']);
  });

  test('UTF-16 starts with one mark', () => {
    const encoder = createEncoder('UTF-16');
    expect([...encoder.encode('a'), ...encoder.encode('b')]).toEqual([0xff, 0xfe, 0x61, 0, 0x62, 0]);
  });

  test('a character that does not fit is told, never replaced', () => {
    const encoder = createEncoder('ISO-8859-1');
    expect([encoder.canEncode(0xe9), encoder.canEncode(0x20ac)]).toEqual([true, false]);
    expect(thrownBy(() => encoder.encode('5 €'))).toMatchObject({
      code: 'xml:encoding',
      message: expect.stringMatching(/U\+20AC/),
    });
  });

  test.each(['Shift_JIS', 'EUC-JP', 'ISO-2022-JP', 'EUC-KR', 'GBK', 'GB18030', 'Big5', 'ISO-8859-7', 'IBM037'])(
    'all that %s can encode reads back',
    (encoding) => {
      const encoder = createEncoder(encoding);
      const codes = Array.from({ length: 0xffff - 0x20 }, (_, index) => index + 0x20).filter(encoder.canEncode);
      const text = codes.map((code) => String.fromCharCode(code)).join('');
      expect(codes.length).toBeGreaterThan(200);
      expect(decodeText(encoder.encode(text), { encoding }) === text).toBe(true);
    },
  );
});
