import { toJson } from '@active-tags/formats';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { echo, failure, latin1, output, run, streaming, utf16 } from './support.ts';

const parse = (attributes = '') => `<xcl:parse-json name="j" source="{ $input }" ${attributes}/>`;
const query = (json: string | Uint8Array, expression = 'xcl:json($j)', attributes = '') =>
  output(parse(attributes) + echo(expression), streaming(json));

describe('reading', () => {
  test.each([
    ['{"a":{"b":["x","y"]}}', '$j/a/b[2]', 'y'],
    ['[[1,2],[3]]', '$j/item[1]/item[2]', '2'],
    ['{"a":null,"b":[]}', 'concat(count($j/a), count($j/a/node()), count($j/b))', '100'],
    ['{"a":false}', 'not(value($j/a))', 'true'],
    ['{"x y":1}', "$j/*[name() = 'x y']", '1'],
    ['{"__proto__":{"a":1},"toString":2,"attributeNodes":3}', '$j/__proto__/a + $j/toString + $j/attributeNodes', '6'],
    ['{"b":1,"10":2,"2":3}', 'concat(name($j/*[1]), name($j/*[2]), name($j/*[3]))', 'b102'],
    ['"\\u00e9\\ud83d\\ude00\\/"', '$j', 'é😀/'],
    ['{"n":12345678901234567890}', 'value($j/n)', '12345678901234567890'],
    ['{"n":19.90}', "concat($j/n, ' ', $j/n * 10)", '19.90 199'],
    ['[1E3,2.50e-3,0.5e1,-1.25e+1,1e21]', "xcl:join($j/*, ' ')", `1000 0.00250 5 -12.5 1${'0'.repeat(21)}`],
    ['[0.0,2.0]', 'concat(not(value($j/*[1])), xcl:range(7, 9)[value($j/*[2])])', 'true8'],
    [
      '[9007199254740993,10.0,9007199254740992,9]',
      'xcl:json(xcl:sort($j/*))',
      '[9,10.0,9007199254740992,9007199254740993]',
    ],
  ])('%s: %s', async (json, expression, expected) => {
    expect(await query(json, expression)).toBe(expected);
  });

  test.each(['[]', '{}', 'null', '""', '-0', '[1]', '[[],[[]],{}]', '{"a":[],"b":[null],"2":1.10,"1":1e999,"":0}'])(
    'gives %s back unchanged',
    async (json) => expect(await query(json)).toBe(json),
  );

  test('agrees with JSON.parse on any value', async () => {
    const property = fc.asyncProperty(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2), async (value, indent) => {
      const json = JSON.stringify(value, null, indent);
      expect(JSON.parse(await query(json))).toEqual(JSON.parse(json));
    });
    await fc.assert(property);
  });

  test('accepts just what JSON.parse does', async () => {
    const token = fc.constantFrom(...'[]{},:"\\-.e01 \n', '"a"', '"a":', 'null', 'true', 'u00e9');
    const property = fc.asyncProperty(fc.array(token, { maxLength: 7 }), async (tokens) => {
      const json = tokens.join('');
      const expected = await (async () => JSON.parse(json))().catch(() => 'xcl:bad-json');
      expect(await query(json).then(JSON.parse, ({ code }) => code)).toEqual(expected);
    });
    await fc.assert(property, { numRuns: 400 });
  });

  test.each([
    ['a mark', '\uFEFF["é"]'],
    ['UTF-16', utf16('\uFEFF["é"]')],
    ['UTF-16 without a mark', utf16('["é"]').swap16()],
    ['Windows-1252', latin1('["é"]')],
  ])('reads a file with %s', async (_, bytes) => expect(await query(bytes)).toBe('["é"]'));

  test('reads JSON Lines, and a string', async () => {
    expect(await query('{"a":1}\r\n\r\n{"a":2}\n', 'sum($j/item/a)', 'lines="yes"')).toBe('3');
    expect(await output(`<xcl:parse-json text='{{"a":"é"}}'/>${echo('a')}`)).toBe('é');
  });

  test('keeps the last value of a repeated key, and warns', async () => {
    const { out, err } = await run(parse() + echo('xcl:json($j)'), streaming('{"a":1,"b":2,\n"a":3}'));
    expect(out).toBe('{"a":3,"b":2}');
    expect(err).toMatch(/:2:1: warning xcl:duplicate-key: The key "a"/);
  });

  test('reads, walks and writes 10,000 levels, and refuses more', async () => {
    const nested = (depth: number) => `${'['.repeat(depth)}1${']'.repeat(depth)}`;
    expect(await query(nested(10_000))).toBe(nested(10_000));
    expect(await query(nested(10_000), 'count($j//item)')).toBe('10000');
    expect(await failure(parse(), streaming(nested(10_001)))).toMatchObject({ code: 'xml:limit' });
  });

  test.each([
    ['{\r\n"a": 1,\r\n"b": }', 3, 6, /Expected a value, but found "}"/],
    ['[1,\r2,\r]', 3, 1, /no comma before "]"/],
    ['{"a":1\n"b":2}', 2, 1, /Expected "," or "}", but found a string/],
    ["{'a':1}", 1, 2, /double quotes/],
    ['// note\n1', 1, 1, /no comments/],
    ['[007]', 1, 2, /leading zero/],
    ['[NaN]', 1, 2, /true, false and null/],
    ['"C:\\dir"', 1, 4, /backslash/],
    ['["a\nb"]', 1, 4, /line ends inside a string/],
    ['["a\tb"]', 1, 4, /U\+0009. Write it as \\t/],
    ['["abc', 1, 2, /cut short/],
    ['{}\n{}', 2, 1, /lines="yes"/],
    ['<!DOCTYPE html>', 1, 1, /XML or HTML/],
    ['', 1, 1, /empty/],
  ])('explains %j', async (json, line, column, message) => {
    const error = await failure(parse(), streaming(json));
    expect(error).toMatchObject({ code: 'xcl:bad-json', input: { line, column }, place: { line: 2 } });
    expect(error.message).toMatch(message);
  });
});

describe('xcl:json', () => {
  const data = `<xcl:set name="x"><shop id="1"><book n="a">A</book><book>B</book><owner><name>Z</name></owner><none/></shop></xcl:set>`;
  const items = (content: string) => output(`${data}<xcl:set name="c">${content}</xcl:set>${echo('xcl:json($c)')}`);

  test.each([
    ["'a'", '"a"'],
    ['1 div 0', 'null'],
    ['1 = 1', 'true'],
    ['$x/missing', 'null'],
    ['$x/shop/@id', '"1"'],
    ['$x', '{"shop":{"@id":"1","book":[{"@n":"a","#text":"A"},"B"],"owner":{"name":"Z"},"none":""}}'],
    ['$x//owner', '{"name":"Z"}'],
    ['$x//book/text()', '["A","B"]'],
    ['xcl:array($x//owner)', '[{"name":"Z"}]'],
    ['xcl:array($x/missing)', '[]'],
    ['xcl:sort($x//name)', '["Z"]'],
    ['xcl:range(1, 1)', '[1]'],
    ['xcl:range(1, 3)[2]', '2'],
    ["xcl:tokenize('', ',')", '[]'],
  ])('writes %s', async (expression, expected) => {
    expect(await output(data + echo(`xcl:json(${expression})`))).toBe(expected);
  });

  test('writes a composite as an object, or as an array when its items have no names', async () => {
    const named = {
      n: '1 + 1',
      owner: '$x//owner',
      gone: '$x/gone',
      none: 'xcl:array($x/gone)',
      one: 'xcl:range(1, 1)',
    };
    const content = Object.entries(named).map(([name, value]) => `<xcl:item name="${name}" value="{ ${value} }"/>`);
    expect(await items(content.join(''))).toBe('{"n":2,"owner":{"name":"Z"},"gone":null,"none":[],"one":[1]}');
    expect(await items('<xcl:item value="a"/>')).toBe('["a"]');
    expect(await items('<xcl:for-each select="{ $x/gone }"><xcl:item value="a"/></xcl:for-each>')).toBe('[]');
  });

  test('gives CSV columns their own names back', async () => {
    const body = `<xcl:parse-csv text="id,unit price&#10;007,2"/>${echo('xcl:json(xcl:array(rows/row))')}`;
    expect(await output(body)).toBe('[{"id":"007","unit price":"2"}]');
  });

  test('indents as JSON.stringify does', async () => {
    const value = { a: [1, { b: [] }], c: {} };
    expect(await query(JSON.stringify(value), 'xcl:json($j, 2)')).toBe(JSON.stringify(value, null, 2));
  });

  test('cannot end a script element', () => {
    expect(toJson('</script><!--')).toBe('"<\\/script>\\u003c!--"');
  });

  test('writes JavaScript values', () => {
    const shared = { a: 1 };
    const value = { big: 2n ** 64n, at: new Date(0), set: new Set([shared]), shared, bytes: Buffer.from('hi'), f() {} };
    expect(toJson(value)).toBe(
      '{"big":18446744073709551616,"at":"1970-01-01T00:00:00.000Z","set":[{"a":1}],"shared":{"a":1},"bytes":"aGk="}',
    );
    expect(() => toJson(Object.assign(shared, { self: [shared] }))).toThrow(/contains itself/);
  });
});
