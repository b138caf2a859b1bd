import asl from '@active-tags/asl-schema';
import { errorOf, outputOf, print } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import {
  checker,
  child,
  choice,
  compile,
  define,
  empty,
  interim,
  MANY,
  occurs,
  SOME,
  schema,
  select,
  sequence,
  withChildren,
} from './kit.ts';

const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => child(name));

describe.each([
  ['one step', (...parts: string[]) => sequence(parts.join(''))],
  ['several steps', (...parts: string[]) => parts.map((part) => sequence(part)).join('')],
])('one mistake is one error, in %s', (_, join) => {
  test.each([
    ['missing', join(a, b, c, d), 'acd', 1],
    ['two missing', join(a, b, c, d), 'bd', 2],
    ['unknown', join(a, b, c, d), 'abxcd', 1],
    ['two unknown', join(a, b, c, d), 'axybcd', 2],
    ['misspelt', join(a, b, c, d), 'axcd', 1],
    ['misspelt at the end', join(a, b, c, d), 'abcx', 1],
    ['swapped', join(a, b, c, d), 'acbd', 1],
    ['far too early', join(a, b, c, d), 'dabc', 1],
    ['doubled', join(a, b, c, d), 'abbcd', 1],
    ['defined, but not for here', join(a, b, c), 'adbc', 1],
    ['too many', join(child('a', occurs(1, 2)), b), 'aaaaab', 1],
    ['an early end', join(choice(a + b, MANY), c), 'acabab', 1],
    ['strangers in a list', join(choice(a + b, MANY), c), 'adbadbc', 2],
    ['a gap in each round', join(sequence(a + b + c, SOME)), 'acabcbc', 2],
    ['missing from a select', join(select(a + b + c), d), 'cad', 1],
    ['missing from an interim', join(choice(child('a', '', interim(b)) + c, SOME), d), 'acabd', 1],
  ])('%s', async (_, model, letters, count) => {
    const check = await checker(define('r', model) + empty('a b c d'));
    expect(await check(withChildren(letters))).toHaveLength(count);
  });
});

test('an error has its line, column and path, and misplaced elements are checked too', async () => {
  const { validate } = await compile(
    define('r', child('item', MANY)) + define('item', '<asl:attribute name="n" ref-type="xs:byte"/>') + empty('a'),
  );
  expect(await validate('<r>\n <item n="1"/><item n="300"/>\n <itme/>\n <a x=""/></r>')).toEqual([
    {
      at: '2:15',
      path: '/r/item[2]/@n',
      message: 'The attribute "n" of <item> is "300", where xs:byte (a whole number from -128 to 127) was expected.',
    },
    {
      at: '3:2',
      path: '/r/itme[1]',
      message: 'Found <itme> in <r>, where <item> or the end of <r> was expected. Did you mean "item"?',
    },
    { at: '4:2', path: '/r/a[1]', message: 'Found <a> in <r>, where <item> or the end of <r> was expected.' },
    { at: '4:2', path: '/r/a[1]/@x', message: 'Found the attribute "x" on <a>, where none was expected.' },
  ]);
});

test('a missing header does not also spoil the count that it gives', async () => {
  const header = child('a', '', interim('<xcl:set name="n" value="1"/>'));
  const check = await checker(
    define('r', sequence(header + sequence(child('b', occurs('{ $n }', '{ $n }'))))) + empty('a b'),
  );
  expect(await check('<r><b/></r>')).toEqual(['Found <b> in <r>, where <a> was expected.']);
});

describe('asl:validate', () => {
  const item = '<asl:attribute name="n" ref-type="xs:int" default="5"/><asl:text ref-type="xs:date"/>';
  const items = (more = '') =>
    schema(`${define('r', child('i', MANY))}<asl:element name="i" root="never">${item}${more}</asl:element>`);
  const files = {
    's.asl': items(),
    'typed.asl': items('<asl:assert test="{ value(@n) = 5 and value(.) > 0 }"/>'),
    'good.xml': '<r><i n="+05">2024-01-01+14:00</i><i>2023-12-31-11:00</i></r>',
    'bad.xml': '<r>\n<i n="x">2024-01-01</i>\n<i>soon</i></r>',
  };
  const options = { files, modules: [asl] };
  const load = (name: string, from = 's.asl') =>
    `<asl:parse-schema name="s" source="${from}"/><xcl:parse name="d" source="${name}"/>`;
  const list = '<xcl:for-each select="{ $e }"><xcl:echo value="{ @line }:{ @column } { @path }"/></xcl:for-each>';

  test.each(['{ $d }', 'bad.xml', '{ $stream }'])('reports on %s', async (node) => {
    const tags = `${load('bad.xml')}<xcl:parse name="stream" source="bad.xml" style="stream"/>
      <asl:validate schema="{ $s }" node="${node}" report="e"/>${list}<xcl:echo value="{ $e[2]/@message }"/>`;
    expect(await outputOf(tags, options)).toMatch(/^2:1 \/r\/i\[1\]\/@n\n3:4 \/r\/i\[2\]\nThe text of <i> is "soon"/);
  });
  test('fails without a report, with every error', async () => {
    const tags = '<asl:validate schema="s.asl" node="bad.xml"/>';
    expect(await errorOf(tags, options)).toMatchObject({ code: 'asl:invalid', input: { line: 2 } });
    const caught = `<xcl:nop>${tags}<xcl:fallback id="asl:invalid"><xcl:echo value="{ $xcl:error }"/></xcl:fallback></xcl:nop>`;
    expect(await outputOf(caught, options)).toMatch(/is "x".*\(The input has 2 errors\.\)$/);
  });
  test('takes inner elements, which are no roots', async () => {
    expect(
      await outputOf(`${load('bad.xml')}<asl:validate schema="{ $s }" node="{ $d/r/i }" report="e"/>${list}`, options),
    ).toBe('2:1 /i/@n\n3:4 /i');
  });
  test('augments with defaults and typed values', async () => {
    const tags = `${load('good.xml')}<asl:validate schema="{ $s }" node="{ $d }" augment="yes"/>
      <xcl:for-each select="{ xcl:sort($d/r/i, .) }"><xcl:echo value="{ @n } { value(@n) + 1 } { value(.) }"/></xcl:for-each>
      <xcl:echo value="{ (value($d/r/i[2]) - value($d/r/i[1])) div 3600000 }"/>`;
    expect(await outputOf(tags, options)).toBe('+05 6 2024-01-01+14:00\n5 6 2023-12-31-11:00\n1');
  });
  test('an element with a typed value is still a source', async () => {
    const tags = `${load('good.xml')}<asl:validate schema="{ $s }" node="{ $d }" augment="yes"/>
      <xcl:set name="i" value="{ $d/r/i[2] }"/><asl:validate schema="{ $s }" node="{ $i }"/>${print('i')}`;
    expect(await outputOf(tags, options)).toBe('<i n="5">2023-12-31-11:00</i>');
  });
  test('without augment, definitions see the same values, and the tree stays as it was', async () => {
    const tags = `${load('good.xml', 'typed.asl')}<asl:validate schema="{ $s }" node="{ $d }"/><xcl:echo value="{ value($d//@n) }"/>${print('d')}`;
    expect(await outputOf(tags, options)).toBe(`+05\n${files['good.xml']}`);
  });
  test('says what cannot be done', async () => {
    const messageOf = async (tags: string) =>
      (
        await errorOf(tags, {
          ...options,
          files: { ...files, 's.xsd': '<schema xmlns="http://www.w3.org/2001/XMLSchema"/>' },
        })
      ).message;
    expect(await messageOf('<asl:validate schema="s.asl" node="good.xml" augment="yes"/>')).toMatch(/xcl:parse first/);
    expect(await messageOf('<asl:parse-schema source="good.xml"/>')).toMatch(/its root is "r" in no namespace/);
    expect(await messageOf('<asl:parse-schema source="s.xsd"/>')).toMatch(/needs the package @active-tags\/xsd/);
    expect(await messageOf('<asl:sequence/>')).toMatch(/must stand in a definition/);
  });
});
