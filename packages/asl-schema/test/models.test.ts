import { describe, expect, test } from 'vitest';
import {
  checker,
  child,
  choice,
  compile,
  define,
  empty,
  expectModel,
  interim,
  MANY,
  OPTIONAL,
  occurs,
  SOME,
  select,
  sequence,
  withChildren,
} from './kit.ts';

const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => child(name));

describe('steps', () => {
  test('a sequence', () =>
    expectModel(
      sequence(a + child('b', OPTIONAL) + child('c', occurs(2, 3))),
      ['acc', 'abccc'],
      ['', 'ac', 'acccc', 'bacc'],
    ));
  test('a choice', () => expectModel(choice(a + child('b', SOME)), ['a', 'bbb'], ['', 'ab', 'aa', 'c']));
  test('a select', () =>
    expectModel(
      select(a + child('b', occurs(0, 2)) + sequence(c + d)),
      ['acd', 'bcdab'],
      ['a', 'cad', 'aacd', 'abbbcd'],
    ));
  test('repeated steps', () =>
    expectModel(choice(sequence(a + b) + c, occurs(2, 3)), ['abc', 'ccab'], ['c', 'cccc', 'ac']));
  test('steps and bare matchers follow each other', () =>
    expectModel(choice(a + b, MANY) + c + child('d', OPTIONAL), ['c', 'babcd'], ['ab', 'ca']));
  test('matching is greedy, and never goes back', async () => {
    await expectModel(sequence(child('a', MANY) + a), [], ['a', 'aa']);
    await expectModel(choice(sequence(a + b) + sequence(a + c)), ['ab'], ['ac']);
  });
  test('a maximum of 0 forbids', () => expectModel(sequence(child('a', occurs(0, 0)) + b), ['b'], ['ab']));
  test('large bounds cost nothing', () =>
    expectModel(sequence(child('a', OPTIONAL), occurs(1e9, 2e9)), ['', 'aaa'], ['b']));
  test('blocks', () =>
    expectModel(
      `${choice('<asl:use ref="ab"/>', SOME)}<asl:use ref="end"/>`,
      ['abbac'],
      ['c', 'ab'],
      `<asl:block name="ab">${a}${b}</asl:block><asl:block name="end">${c}</asl:block>`,
    ));
});

describe('interims', () => {
  test('consume what follows, and the step goes on', () =>
    expectModel(
      choice(child('a', '', interim(sequence(b + child('c', OPTIONAL)))) + d, SOME),
      ['abdabc'],
      ['ad', 'b', 'a'],
    ));
  test('run after each match', () => expectModel(child('a', occurs(2, 2), interim(b)), ['abab'], ['aab', 'ab']));
  test('may replace their step, with its further rounds', () =>
    expectModel(
      sequence(child('a', OPTIONAL, interim(c, 'replace="yes"')) + b, SOME) + child('d', OPTIONAL),
      ['bb', 'bac', 'acd'],
      ['acb', 'ab'],
    ));
  test('may lead back to their block, for any number of children', async () => {
    const block = `<asl:block name="pairs">${child('a', OPTIONAL, interim(`${b}<asl:use ref="pairs"/>`))}</asl:block>`;
    await expectModel('<asl:use ref="pairs"/>', ['', 'abab', 'ab'.repeat(12_000)], ['aba'], block);
  });
  test('see the candidate and the element', async () => {
    const count = '{ asl:candidate()/@n * asl:element()/@times }';
    const check = await checker(
      define('r', `<asl:attribute name="times"/>${child('a', SOME, interim(child('b', occurs(count, count))))}`) +
        define('a', '<asl:attribute name="n"/>') +
        empty('b'),
    );
    expect(await check('<r times="2"><a n="1"/><b/><b/><a n="0"/></r>')).toEqual([]);
    expect(await check('<r times="2"><a n="1"/><b/><a n="0"/></r>')).toEqual([
      'Found <a> in <r>, where <b> was expected. It has 1 of the 2 needed.',
    ]);
  });
});

describe('programs', () => {
  const counting = child('a', MANY, interim('<xcl:set name="n" value="{ $n + 1 }"/>'));
  const zero = '<xcl:set name="n" value="0"/>';
  const asMany = child('b', occurs('{ $n }', '{ $n }'));

  test('a step sees what earlier steps did', () =>
    expectModel(zero + sequence(counting) + sequence(asMany), ['', 'aabb'], ['aab', 'abb']));
  test('so does a nested step, even one that waits', async () => {
    for (const pause of ['', '<t:pause/>'])
      await expectModel(zero + sequence(counting + sequence(pause + asMany) + c), ['c', 'aabbc'], ['aabc', 'bc']);
  });
  test('bounds are fixed when their step starts', () =>
    expectModel(zero + sequence(counting + asMany), ['aa'], ['ab']));
  test('a guard on an alternative', () =>
    expectModel(choice(a + sequence(b, 'xcl:if="{ count(*) > 1 }"'), SOME), ['a', 'ab'], ['', 'b']));
  test('a loop computes matchers and nested steps', () =>
    expectModel(
      sequence(
        `<xcl:for-each name="k" select="{ xcl:tokenize('c a', ' ') }">${sequence(child('{ $k }') + sequence(child('{ $k }', OPTIONAL)))}</xcl:for-each>`,
      ),
      ['ca', 'ccaa'],
      ['ac', 'caaa'],
    ));
  test('each element has its own locals, and all share the globals', async () => {
    const { validate } = await compile(`<xcl:set name="seen" value="0"/>
      ${define(
        'r',
        `<xcl:set name="depth" value="{ count(ancestor::*) }"/><xcl:set name="seen" scope="global" value="{ $seen + 1 }"/>${child('r', MANY)}
      <asl:assert test="{ $depth = count(ancestor::*) }"/><asl:assert test="{ parent::r or $seen = 4 }" message="Saw { $seen }."/>`,
      )}`);
    expect(await validate('<r><r><r/></r><r/></r>')).toEqual([]);
    expect(await validate('<r><r/></r>')).toEqual([{ message: 'Saw 2.', at: '1:1', path: '/r', rule: 4 }]);
  });
  test('a logic can hold steps', () =>
    expectModel('<xcl:call name="pair"/>', ['ab'], ['a'], `<xcl:logic name="pair">${sequence(a + b)}</xcl:logic>`));
  test('a bound that the input spoils is an error of the input, once', async () => {
    const model = child('a', occurs('{ @n }', '{ @n }'));
    const [untyped, typed] = await Promise.all(
      ['', 'ref-type="xs:int"'].map((type) =>
        checker(define('r', `<asl:attribute name="n" ${type}/>${model}`) + empty('a')),
      ),
    );
    expect(await untyped('<r n="x"><a/></r>')).toEqual([
      'The schema could not compute its model here. min-occurs must be a whole number from 0 up, not "x".',
    ]);
    expect(await typed('<r n="x"><a/></r>')).toEqual([expect.stringContaining('xs:int')]);
  });
  test('a loop that waits for a missing child ends', async () => {
    const { validate } = await compile(
      define('r', `${zero}<xcl:loop test="{ $n != 2 }">${counting.replace(MANY, '')}</xcl:loop>`) + empty('a'),
    );
    expect(await validate(withChildren('aa'))).toEqual([]);
    expect(await validate(withChildren('a'))).toMatchObject([
      { message: 'Found the end of <r>, where <a> was expected.' },
    ]);
  });
  test('10,000 levels', async () => {
    for (const computed of ['', '<asl:assert test="{ not(@x) }"/>']) {
      const { validate } = await compile(define('r', computed + child('r', OPTIONAL)));
      const [found, ...others] = await validate(`${'<r>'.repeat(9999)}<x/>${'</r>'.repeat(9999)}`);
      expect([found.path, others]).toEqual([`/r${'/r[1]'.repeat(9998)}/x[1]`, []]);
    }
  });
});

describe('text', () => {
  test('mixed content', async () => {
    const check = await checker(define('r', choice(`<asl:text/>${a}`, MANY)) + empty('a'));
    expect(await check('<r>one <a/> <a/>two</r>')).toEqual([]);
    expect(await check('<r><a>x</a></r>')).toEqual(['Found the text "x" in <a>, where the end of <a> was expected.']);
  });
  test('comments, instructions and CDATA do not split a text', async () => {
    const check = await checker(define('r', '<asl:text match="\\d{4}"/>'));
    expect(await check('<r>1<!-- -->2<?p?><![CDATA[3]]>&#52;</r>')).toEqual([]);
    expect(await check('<r>12345</r>')).toEqual([
      'The text of <r> is "12345", where text that matches \\d{4} was expected.',
    ]);
    expect(await check('<r/>')).toEqual(['Found the end of <r>, where text that matches \\d{4} was expected.']);
  });
  test('whitespace alone is text only where text is wanted', async () => {
    const check = await checker(define('r', a + b) + define('a', '<asl:text/>') + empty('b'));
    expect(await check('<r>\n <a> </a>\n <b> </b>\n</r>')).toEqual([]);
    expect(await check('<r><a> </a>\u00a0<b/></r>')).toHaveLength(1);
  });
  test('values and exceptions', async () => {
    const check = await checker(
      define(
        'r',
        choice(
          '<asl:text value="none"/><asl:text ref-type="xs:byte"><asl:except><asl:text value="0"/></asl:except></asl:text>',
        ),
      ),
    );
    for (const text of ['none', ' 7 ']) expect(await check(`<r>${text}</r>`)).toEqual([]);
    expect(await check('<r>0</r>')).toEqual([
      'The text of <r> is "0", where "none" or something other than the text "0" was expected.',
    ]);
  });
});

describe('attributes', () => {
  test('required, optional and defaulted', async () => {
    const check = await checker(
      define(
        'r',
        '<asl:attribute name="size" match="[SML]"/><asl:attribute name="xml:lang" min-occurs="0"/><asl:attribute name="n" default="1"/>',
      ),
    );
    expect(await check('<r size="S" xml:lang="fr" xmlns:p="urn:p"/>')).toEqual([]);
    expect(await check('<r/>')).toEqual(['<r> lacks the attribute "size", which was expected.']);
    expect(await check('<r size="XL"/>')).toEqual([
      'The attribute "size" of <r> is "XL", where text that matches [SML] was expected.',
    ]);
    expect(await check('<r sise="S" n="2"/>')).toEqual([
      'Found the attribute "sise" on <r>, where "size" or "xml:lang" was expected. Did you mean "size"?',
    ]);
  });
  test('in steps', async () => {
    const named = (names: string) => [...names].map((name) => `<asl:attribute name="${name}"/>`).join('');
    const check = await checker(define('r', choice(named('a') + select(named('bc'))) + select(named('xy'), OPTIONAL)));
    for (const list of ['a=""', 'c="" b="" x="" y=""']) expect(await check(`<r ${list}/>`)).toEqual([]);
    for (const list of ['', 'b=""', 'a="" b=""', 'a="" y=""'])
      expect(await check(`<r ${list}/>`), list).toHaveLength(1);
  });
  test('a choice of types, and attributes beside content', async () => {
    const check = await checker(
      define(
        'r',
        sequence(choice('<asl:attribute name="w" ref-type="xs:int"/><asl:attribute name="w" value="auto"/>') + a),
      ) + empty('a'),
    );
    for (const value of ['1', 'auto']) expect(await check(`<r w="${value}"><a/></r>`)).toEqual([]);
    expect(await check('<r w="wide"/>')).toHaveLength(2);
  });
  test('an interim', async () => {
    const check = await checker(
      define(
        'r',
        `<asl:attribute name="n" min-occurs="0">${interim(child('a', occurs('{ asl:candidate() }', 9)))}</asl:attribute>`,
      ) + empty('a'),
    );
    expect([await check('<r/>'), await check('<r n="1"><a/></r>')]).toEqual([[], []]);
    expect([await check('<r><a/></r>'), await check('<r n="2"><a/></r>')].flat()).toHaveLength(2);
  });
  test('IDs are unique, and references lead to one', async () => {
    const check = await checker(
      define('r', child('a', MANY)) +
        define(
          'a',
          '<asl:attribute name="id" ref-type="xs:ID"/><asl:attribute name="to" ref-type="xs:IDREFS" min-occurs="0"/>',
        ),
    );
    expect(await check('<r><a id="x" to="y x"/><a id=" y "/></r>')).toEqual([]);
    expect(await check('<r><a id="x" to="z"/>\n<a id="x"/></r>')).toEqual([
      'Found the ID "x" again, where a new one was expected. Line 1 has it too.',
      'Found a reference to "z", but no element has that ID.',
    ]);
  });
});

describe('namespaces', () => {
  const target = 'xmlns:p="urn:p" xmlns:q="urn:q" target="p"';

  test('names are in the target namespace, whatever their prefix', async () => {
    const check = await checker(define('r', child('p:a')) + empty('a'), target);
    expect(await check('<x:r xmlns:x="urn:p"><a xmlns="urn:p"/></x:r>')).toEqual([]);
    expect(await check('<r/>')).toEqual([
      'Found <r> in no namespace as the root, where <r> in the namespace urn:p or <a> was expected.',
    ]);
  });
  test('an element in no namespace beside a target', async () => {
    const check = await checker(define('r', child('#local:a')) + empty('#local:a'), target);
    expect(await check('<p:r xmlns:p="urn:p"><a/></p:r>')).toEqual([]);
    expect(await check('<r xmlns="urn:p"><a/></r>')).toEqual([
      'Found <a> in the namespace urn:p in <r>, where <a> in no namespace was expected.',
    ]);
  });
  test('wildcards, with exceptions; only defined elements are checked', async () => {
    const except = '<asl:except><asl:element ref-elem="q:secret"/><asl:element ref-ns="urn:bad"/></asl:except>';
    const check = await checker(
      define('r', `<asl:element ref-ns="#other #local" ${MANY}>${except}</asl:element>`) + empty('q:known'),
      target,
    );
    const inside = (xml: string) => check(`<p:r xmlns:p="urn:p" xmlns:q="urn:q">${xml}</p:r>`);
    expect(await inside('<q:any at="1">text<p:x/></q:any><plain/><q:known/>')).toEqual([]);
    for (const xml of ['<q:secret/>', '<x xmlns="urn:bad"/>', '<p:r/>', '<q:known>x</q:known>'])
      expect(await inside(xml), xml).toHaveLength(1);
  });
  test('an attribute wildcard takes what no rule names', async () => {
    const wildcard = `<asl:attribute ref-ns="q" ref-type="xs:int" ${occurs(1, 2)}><asl:except><asl:attribute name="q:no"/></asl:except></asl:attribute>`;
    const check = await checker(define('r', `${wildcard}<asl:attribute name="q:name" min-occurs="0"/>`), target);
    const having = (list: string) => check(`<r xmlns="urn:p" xmlns:q="urn:q" ${list}/>`);
    expect(await having('q:name="x" q:a="1" q:b="2"')).toEqual([]);
    for (const list of ['q:name="1"', 'q:a="x"', 'q:a="1" q:no="1"', 'q:a="1" q:b="1" q:c="1"'])
      expect(await having(list), list).toHaveLength(1);
  });
  test('roots', async () => {
    const check = await checker(
      `<asl:element name="r" root="always">${child('r', OPTIONAL)}</asl:element><asl:element name="a" root="never"/>${empty('b')}`,
    );
    expect([await check('<r/>'), await check('<b/>')]).toEqual([[], []]);
    expect(await check('<a/>')).toEqual(['Found <a> as the root, where <r> or <b> was expected.']);
    expect(await check('<r><r/></r>')).toEqual(['Found <r> in <r>, but it may only be the root.']);
  });
});
