import { errorOf, outputOf } from '@active-tags/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const files = {
  's.xml': '<s><p n="nut" q="10" k="a"/><p n="Bolt" q="9" k="b"/><p n="axle" k="a"/><p n="écrou" q="100" k="b"/></s>',
};
const before = `<xcl:parse source="s.xml"/><xcl:set name="c"><xcl:item name="n" value="{ 10 }"/><xcl:item name="n" value="{ 9 }"/>
  <xcl:item name="parts" value="{ s/p }"/><xcl:item value="{ false() }"/></xcl:set>`;

test.each([
  ["xcl:join(xcl:sort(//@n), ' ')", 'axle Bolt écrou nut'],
  ["xcl:join(xcl:sort(//@n, number(../@q)), ' ')", 'axle Bolt nut écrou'],
  ["xcl:join(xcl:sort(//@n, ../@q), ' ')", 'axle nut écrou Bolt'],
  ["xcl:join(xcl:sort(//@n, xcl:reverse(../@k)), ' ')", 'Bolt écrou nut axle'],
  ["xcl:join(xcl:sort(//@n, -position()), ' ')", 'écrou axle Bolt nut'],
  ['xcl:sort(//p, @n)[last()]/@n', 'nut'],
  ["xcl:join(xcl:sort($c/n), ' ')", '9 10'],
  ['count(xcl:group(//p, @k))', '4'],
  ['count(value(xcl:group(xcl:sort(//p, @k), @k)[2]))', '2'],
  ["xcl:join(xcl:distinct(//@k), '')", 'ab'],
  ['concat(sum(xcl:range(1, 100)), count(xcl:range(2, 1)))', '50500'],
  ["xcl:join(xcl:tokenize('a, b,,c', '(,) *'), '|')", 'a|b||c'],
  ["xcl:join(xcl:tokenize('a😀b', ''), '|')", 'a|😀|b'],
  ["count(xcl:tokenize('', ','))", '0'],
  ["xcl:matches('2026', '^\\d{4}$')", 'true'],
  ["count(//p[xcl:matches(@n, '^\\p{Ll}')])", '3'],
  ["xcl:replace('a-b c-d', '(\\w)-(\\w)', '$2$1')", 'ba dc'],
  ["concat(xcl:upper('é'), xcl:lower('É'))", 'Éé'],
  ['concat($c/parts/p[2]/@n, count(value($c/parts) | //p), not(value($c/item)))', 'Bolt4true'],
])('%s', async (expression, expected) => {
  expect(await outputOf(`${before}<xcl:echo value="{ ${expression} }"/>`, { files })).toBe(expected);
});

test('sorting is stable, and grouping loses nothing', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: -3, max: 12 }), { minLength: 1 }), async (keys) => {
      const rows = keys.map((key, id) => ({ key, id }));
      const body = `<xcl:for-each name="g" select="{ xcl:group(xcl:sort($rows/*, key), key) }"><xcl:echo value="{ xcl:join($g/id, ',') }"/></xcl:for-each>`;
      const distinct = [...new Set(keys)].sort((a, b) => a - b);
      const expected = distinct.map((key) => rows.filter((row) => row.key === key).map(({ id }) => id));
      expect(await outputOf(body, { properties: { rows }, folder: '/' })).toBe(expected.join('\n'));
    }),
    { numRuns: 30 },
  ));

test('an endless range is refused at once', async () => {
  expect((await errorOf('<xcl:echo value="{ count(xcl:range(1, 1 div 0)) }"/>')).code).toBe('xcl:limit');
});

test('objects without a prototype sort by their text', async () => {
  const rows = ['b', 'a'].map((name) => Object.assign(Object.create(null), { name }));
  expect(await outputOf('<xcl:echo value="{ xcl:join(xcl:sort($rows/*)) }"/>', { properties: { rows } })).toBe('ab');
});
