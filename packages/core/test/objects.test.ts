import { errorOf, outputOf, print } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const loop = { name: 'loop' };
loop.self = loop;
const properties = {
  o: {
    id: 7,
    tags: ['a', 'b'],
    grid: [[1, 2], [3]],
    none: null,
    off: false,
    'x y': 1,
    map: new Map([['k', { v: 2n ** 64n }]]),
    day: new Date(0),
  },
  list: [10, 20, 30],
  loop,
};
const evaluated = (expression) => outputOf(`<xcl:echo value="{ ${expression} }"/>`, { properties });

describe('JavaScript values as nodes', () => {
  test.each([
    ['$o/id + 1', '8'],
    ['count($o/tags)', '2'],
    ['$o/grid[1]/item[2]', '2'],
    ["concat(count($o/none), '[', $o/none, ']')", '1[]'],
    ['not(value($o/off))', 'true'],
    ["$o/*[name() = 'x y']", '1'],
    ['$o/map/k/v', '18446744073709551616'],
    ['$o/day', '1970-01-01T00:00:00.000Z'],
    ['sum($list/item)', '60'],
    ['$list/item[3]/preceding-sibling::*[1]', '20'],
    ['name($o//v/ancestor::*[last()])', 'map'],
    ['name($o/tags[2]/following::*[1])', 'grid'],
    ['count($o/tags | $o/id | $o/tags)', '3'],
    ['name(($o/tags | $o/id)[1])', 'id'],
    ['$o/id/text()', '7'],
    ['$o/grid', '12'],
    ['count($loop//name)', '1'],
    ['count($unset)', '0'],
  ])('%s', async (expression, expected) => expect(await evaluated(expression)).toBe(expected));

  test('an object adds its text to content, and xcl:as-node makes it XML', async () => {
    const tags = `<xcl:document name="d"><r>{ $o/tags }{ xcl:as-node($o/*[name() = 'x y'] | $o/grid[1]) }</r></xcl:document>${print('d')}`;
    expect(await outputOf(tags, { properties })).toBe('<r>ab<grid><item>1</item><item>2</item></grid><x_y>1</x_y></r>');
  });

  test('objects nested 10,000 deep need no stack', async () => {
    let deep = 'end';
    for (let level = 0; level < 10_000; level++) deep = { a: deep };
    const tags = '<xcl:echo value="{ $deep } { count($deep//a) } { count(xcl:as-node($deep)//a) }"/>';
    expect(await outputOf(tags, { properties: { deep } })).toBe('end 10000 10000');
  });
});

describe('sources and outputs', () => {
  test('bytes, Node streams and attributes serve', async () => {
    const { PassThrough, Readable } = await import('node:stream');
    const sink = new PassThrough();
    const tags = `<xcl:parse name="a" source="{ $bytes }"/><xcl:parse name="b" source="{ $stream }"/>
      <xcl:transform source="{ $a/a/@href }" output="{ $sink }"/><xcl:echo value="{ $b }"/>`;
    const given = { bytes: Buffer.from('<a href="in.xml"/>'), stream: Readable.from([Buffer.from('<b>x</b>')]), sink };
    expect(await outputOf(tags, { properties: given, files: { 'in.xml': '<in/>' } })).toBe('x');
    expect(String(sink.read())).toContain('<in/>');
  });

  test.each([
    ['<xcl:parse source="{ $o/missing }"/>', 'source is empty'],
    ['<xcl:echo value="x" output="{ $o/missing }"/>', 'is empty'],
    ['<xcl:echo value="x" output="{ $o/tags }"/>', 'there are 2'],
  ])('%s is refused', async (tag, message) => expect((await errorOf(tag, { properties })).message).toContain(message));
});
