import { errorOf, outputOf, print } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';

const edited = (tags, xml = '<r>1<a k="v">x</a>2<b/></r>') =>
  outputOf(`<xcl:parse name="d" source="in.xml"/><xcl:set value="{ $d }"/>${tags}${print('d')}`, {
    files: { 'in.xml': xml },
  });

describe('on trees', () => {
  test.each([
    ['<xcl:append referent="{ r/* }"><n/>t</xcl:append>', '<r>1<a k="v">x<n/>t</a>2<b><n/>t</b></r>'],
    ['<xcl:append referent="{ r/b }" operand="{ r/a/@k | r/a/text() }"/>', '<r>1<a k="v">x</a>2<b k="v">x</b></r>'],
    ['<xcl:append referent="{ r/a }" operand="{ r }"/>', '<r>1<a k="v">x<r>1<a k="v">x</a>2<b/></r></a>2<b/></r>'],
    [
      '<xcl:append referent="{ r/b }"><xcl:item name="u" value="{ 1 }"/></xcl:append>',
      '<r>1<a k="v">x</a>2<b><u>1</u></b></r>',
    ],
    ['<xcl:insert-after referent="{ r/text() }">t<n/>u</xcl:insert-after>', '<r>1t<n/>u<a k="v">x</a>2t<n/>u<b/></r>'],
    [
      '<xcl:insert-before referent="{ r/text() }">t<n/>u</xcl:insert-before>',
      '<r>t<n/>u1<a k="v">x</a>t<n/>u2<b/></r>',
    ],
    ['<xcl:replace referent="{ r/node() }" operand="-"/>', '<r>----</r>'],
    [
      '<xcl:replace referent="{ //@k }"><xcl:attribute name="j" value="w"/></xcl:replace>',
      '<r>1<a j="w">x</a>2<b/></r>',
    ],
    ['<xcl:update referent="{ r/a }"><n/></xcl:update>', '<r>1<a k="v"><n/></a>2<b/></r>'],
    ['<xcl:update referent="{ r/b | r/text() }" operand="{ //@k }"/>', '<r>v<a k="v">x</a>v<b>v</b></r>'],
    ['<xcl:remove referent="{ r/a | r/text()[2] }"/>', '<r>1<b/></r>'],
    [
      '<xcl:rename referent="{ r/a | //@k }" operand="p:z" xmlns:p="urn:p"/>',
      '<r>1<p:z xmlns:p="urn:p" p:z="v">x</p:z>2<b/></r>',
    ],
    ['<xcl:attribute referent="{ r/* }" name="k" value="&lt;"/>', '<r>1<a k="&lt;">x</a>2<b k="&lt;"/></r>'],
    ['<xcl:remove referent="{ r/none }"/>', '<r>1<a k="v">x</a>2<b/></r>'],
  ])('%s', async (tags, expected) => expect(await edited(tags)).toBe(expected));

  test('namespaces stay right', async () => {
    const tags = '<xcl:rename referent="{ */* }" operand="z"/><xcl:append referent="{ * }"><n/></xcl:append>';
    expect(await edited(tags, '<r xmlns="urn:d"><a/></r>')).toBe('<r xmlns="urn:d"><z/><n xmlns=""/></r>');
  });

  test('IDs follow the changes', async () => {
    const tags = `<xcl:echo value="{ name(id('i')) }"/><xcl:remove referent="{ r/a }"/><xcl:append referent="{ r }"><n xml:id="i"/></xcl:append><xcl:echo value="{ name(id('i')) }"/>`;
    expect(await edited(tags, '<r><a xml:id="i"/></r>')).toMatch(/^a\nn\n/);
  });

  test('the untouched parts come out as a copy gives them', async () => {
    const xml =
      '<!DOCTYPE r [<!ENTITY e "x">]>\n<!-- top -->\n<r z="1" b="2">\n  <a><![CDATA[<]]> &#13;</a><?p d?>\n  <v>old</v>\n</r>';
    expect(await edited('<xcl:update referent="{ r/v }" operand="new"/>', xml)).toBe(
      (await edited('', xml)).replace('old', 'new'),
    );
  });
});

describe('operations', () => {
  const remove = (path) => `<xcl:remove referent="{ ${path} }"/>`;
  const xml = '<r><a/><b/><c/></r>';

  test.each([
    [`${remove('r/*[1]')}${remove('r/*[2]')}`, '<r><c/></r>'],
    [`${remove('r/*[1]')}<xcl:commit/>${remove('r/*[2]')}`, '<r><b/></r>'],
    [`${remove('r/a')}<xcl:rollback/>${remove('r/b')}`, '<r><a/><c/></r>'],
    [`${remove('r/a')}<xcl:commit/>${remove('r/b')}<xcl:raise message="x"/><xcl:fallback/>`, '<r><b/><c/></r>'],
    [`<xcl:operations>${remove('r/a')}</xcl:operations><xcl:rollback/>`, xml],
  ])('%s', async (tags, expected) =>
    expect(await edited(`<xcl:operations>${tags}</xcl:operations>`, xml)).toBe(expected),
  );

  test('a deferred update that fails names its own tag', async () => {
    const error = await errorOf(`<xcl:operations>\n\n<xcl:remove referent="{ io:file('.') }"/></xcl:operations>`);
    expect([error.code, error.place.line]).toEqual(['xcl:read-only', 4]);
  });
});

test.each([
  ['<xcl:append referent="{ $c }"><xcl:item name="z" value="{ 9 }"/></xcl:append>', 'a=1 b=2 c=3 z=9'],
  [
    '<xcl:append referent="{ $c }" operand="t"/><xcl:append referent="{ $c }"><e>x</e></xcl:append>',
    'a=1 b=2 c=3 item=t e=x',
  ],
  ['<xcl:update referent="{ $c/b }" operand="{ $c/b * 10 }"/>', 'a=1 b=20 c=3'],
  ['<xcl:remove referent="{ $c/*[. != 2] }"/>', 'b=2'],
  ['<xcl:rename referent="{ $c/b }" operand="y"/>', 'a=1 y=2 c=3'],
  [
    '<xcl:insert-before referent="{ $c/b }" operand="t"/><xcl:insert-after referent="{ $c/b }" operand="u"/>',
    'a=1 item=t b=2 item=u c=3',
  ],
  ['<xcl:replace referent="{ $c/b }"><xcl:item name="y" value="0"/></xcl:replace>', 'a=1 y=0 c=3'],
])('on a composite: %s', async (tags, expected) => {
  const composite = `<xcl:set name="c">${['a', 'b', 'c'].map((name, index) => `<xcl:item name="${name}" value="{ ${index + 1} }"/>`).join('')}</xcl:set>`;
  const out = await outputOf(
    `${composite}${tags}<xcl:for-each select="{ $c/* }"><xcl:echo value="{ name() }={ . }"/></xcl:for-each>`,
  );
  expect(out.replaceAll('\n', ' ')).toBe(expected);
});

describe('a composite', () => {
  const empty = '<xcl:set name="c"><xcl:item value="" xcl:if="no"/></xcl:set>';

  test('takes 30,000 updates of each kind, and an entry stays itself when renamed', async () => {
    const out = await outputOf(`${empty}
      <xcl:for-each select="{ xcl:range(1, 30000) }"><xcl:append referent="{ $c }" operand="{ number() }"/></xcl:for-each>
      <xcl:for-each select="{ $c/* }">
        <xcl:rename referent="{ . }" operand="n"/><xcl:update referent="{ . }" operand="{ . * 2 }"/>
      </xcl:for-each>
      <xcl:remove referent="{ $c/*[. > 6] }"/><xcl:echo value="{ xcl:join($c/n, ' ') }"/>`);
    expect(out).toBe('2 4 6');
  });

  test('keeps its order for nodes that were selected before an update', async () => {
    const out = await outputOf(`${empty}<xcl:append referent="{ $c }" operand="{ xcl:range(1, 3) }"/>
      <xcl:set name="last" value="{ $c/*[3] }"/><xcl:remove referent="{ $c/*[2] }"/>
      <xcl:echo value="{ $last/preceding-sibling::*[1] }"/>`);
    expect(out).toBe('1');
  });

  test('lets the XML that it holds be changed through value(), and says so', async () => {
    const holder = '<xcl:set name="c"><xcl:item name="doc" value="{ $d }"/></xcl:set>';
    expect(await edited(`${holder}<xcl:remove referent="{ value($c/doc)/r/* }"/>`)).toBe('<r>12</r>');
    await expect(edited(`${holder}<xcl:remove referent="{ $c/doc/r/* }"/>`)).rejects.toThrow('through value()');
  });
});

test('a referent without braces is named as the cause', async () => {
  await expect(edited('<xcl:remove referent="r/a"/>')).rejects.toThrow('The referent is a string');
});
