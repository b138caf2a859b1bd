import { arg, defineFunction, defineModule, defineTag, Output, Relay } from '@active-tags/core';
import { print } from '@active-tags/testing';
import { describe, expect, test } from 'vitest';
import { APPLY, both, filter, filterFailure, forward, pieces, rule, run } from './support.ts';

const INPUT = '<os y="9"><o id="1" k="a"><t>5</t></o><o id="2" k="b"><t>50</t></o></os>';
const attributes = 'xmlns:my="urn:my"';

const my = (more) => ({ attributes, modules: [defineModule({ namespace: 'urn:my', prefix: 'my', ...more })] });

describe('what is kept of a stream', () => {
  /** How far the input had been read when the first <t> was filtered: at once, at the end of its record, or at the end. */
  async function readAhead(rules, before = '') {
    const parts = ['<os y="9"><o id="1" k="a"><t/>', '</o>', '<o id="2"/></os>'];
    let read = 0;
    const notes = [];
    const note = defineTag({ summary: '', run: () => notes.push(read) });
    const { err } = await run(
      `${before}<xcl:filter name="f" source="{ $in }">${rules}${rule('t', '<my:note/>')}</xcl:filter>${print('f')}`,
      { ...my({ tags: { note } }), properties: { in: pieces(parts, (index) => (read = index)) } },
    );
    expect(err !== '', err).toBe(notes[0] === 2);
    return ['nothing', 'the record', 'the tree'][notes[0]];
  }

  test.each([
    ['o[@id = 1]', 'nothing'],
    ['os[@y]/o[1]', 'nothing'],
    ['o[position() mod 2 = 1][../@y]', 'nothing'],
    ["o[@k = 'b'][t]", 'nothing'],
    ["o[t and @k = 'b']", 'nothing'],
    ["o[not(t or @k = 'a')]", 'nothing'],
    ['o[2][t]', 'nothing'],
    ['x/o[t][1]', 'nothing'],
    ["o[/os/@y = ancestor::*/@y][lang('fr')]", 'nothing'],
    ["o[@k = 'a'][t]", 'the record'],
    ['o[t][1]', 'the record'],
    ['o[t/following-sibling::t or t/../t[last()]]', 'the record'],
    ['o[string-length()]', 'the record'],
    ['o[last()]', 'the tree'],
    ['o[preceding-sibling::o]', 'the tree'],
    ['os[o]/o', 'the tree'],
    ['o[.. = 1]', 'the tree'],
    ['o[t/following::t]', 'the tree'],
    ["id('a')", 'the tree'],
  ])('the pattern %s keeps %s', async (pattern, kept) => {
    expect(await readAhead(rule(pattern, forward()))).toBe(kept);
  });

  test.each([
    [forward('<x>{ @* }{ /os/@y }{ name(..) }{ position() }{ count(ancestor::*) }</x>'), 'nothing'],
    ['<xcl:if test="{ .. }"/><xcl:nop xcl:if="{ self::o }"/>', 'nothing'],
    ['<xcl:set name="p" value="{ .. }"/><xcl:set name="y" value="{ string($p/@y) }"/>', 'nothing'],
    [
      '<xcl:for-each select="{ ancestor-or-self::* }"><xcl:set name="n" value="{ last() + @id }"/></xcl:for-each>',
      'nothing',
    ],
    [
      '<xcl:for-each select="{ xcl:sort($list, a) }"><xcl:set name="n" value="{ string(../b) }"/></xcl:for-each>',
      'nothing',
    ],
    ['<xcl:parse text="&lt;a/>"/><xcl:set name="n" value="{ count(//a) }"/>', 'nothing'],
    [forward('{ . }'), 'the record'],
    ['<xcl:set name="kept" scope="global" value="{ . }"/>', 'the record'],
    ['<xcl:set name="p" value="{ @id/.. }"/><xcl:set name="t" value="{ $p/t }"/>', 'the record'],
    ['<xcl:call name="inside"/>', 'the record'],
    [forward('{ last() }'), 'the tree'],
    ['<xcl:set value="{ .. }"/><xcl:set name="n" value="{ count(*) }"/>', 'the tree'],
    ['<xcl:for-each name="a" select="{ ancestor::* }"><xcl:set name="n" value="-{ $a }"/></xcl:for-each>', 'the tree'],
    ['<xcl:insert-after referent="{ . }" operand="x"/>', 'the tree'],
  ])('the rule %s keeps %s', async (body, kept) => {
    const before =
      '<xcl:set name="list" value="{ /.. }"/><xcl:logic name="inside"><xcl:set value="{ t }"/></xcl:logic>';
    expect(await readAhead(rule('o', `<xcl:nop>${body}</xcl:nop>${APPLY}`), before)).toBe(kept);
  });

  test('the warning names the expression, at its place', async () => {
    const { err } = await filter(INPUT, rule('o', '<xcl:echo value="{ following-sibling::o/@id }"/>'));
    expect(err).toMatch(/sheet\.xcl:3:\d+: warning xcl:holds-tree: "following-sibling::o\/@id" needs siblings/);
  });

  test('a path from the root holds a fragment, and never misreads one that was not announced', async () => {
    const rules = rule('b', forward('{ count(/a) }'));
    const { out, err } = await filter('<a><b/></a><a/>', rules, { parse: 'mode="fragment"' });
    expect([out, err]).toEqual(['<a>2</a><a/>', expect.stringContaining('xcl:holds-tree')]);
    const unannounced = `<xcl:document name="d" style="stream"><a><b/></a><a/></xcl:document>
      <xcl:filter name="f" source="{ $d }">${rules}</xcl:filter>${print('f')}`;
    await expect(run(unannounced)).rejects.toMatchObject({ code: 'xcl:not-streamable' });
  });
});

describe('what cannot be known in advance', () => {
  const peek = defineFunction({ summary: '', run: (_, context) => context.node.stringValue });
  const keep = (value) => rule('o', `<xcl:set name="kept" scope="global" value="{ ${value} }"/>`);

  test.each([
    ['a function reads its context', rule('o', forward('{ my:peek() }')), '', /content of <o>/],
    ['a fallback tries to hide it', rule('o', `${forward('{ my:peek() }')}<xcl:fallback/>`), '', /content of <o>/],
    ['a kept ancestor is looked into', keep('..'), '<xcl:echo value="{ count($kept/o) }"/>', /content of <os>/],
    ['a kept attribute leads to its element', keep('@id'), '<xcl:echo value="{ $kept/.. }"/>', /content of <o>/],
    [
      'a kept node is asked for a sibling',
      keep('.'),
      '<xcl:echo value="{ $kept/preceding-sibling::o }"/>',
      /siblings of <o>/,
    ],
  ])('fails clearly when %s', async (_, rules, after, message) => {
    const options = { ...my({ functions: { peek } }), after };
    const error = await filterFailure(INPUT, rules, options);
    expect([error.code, error.message]).toEqual(['xcl:not-streamable', expect.stringMatching(message)]);
    await filter(INPUT, rules, { ...options, style: 'tree' });
  });

  test('a node given to a function has its content', async () => {
    const text = defineFunction({ summary: '', parameters: { of: arg.string('') }, run: ({ of }) => of });
    expect(await both(INPUT, rule('o', forward('{ my:text(.) };')), my({ functions: { text } }))).toBe(
      '<os y="9">5;50;</os>',
    );
  });
});

describe('the comments beside the root, asked of a stored node while a rule has a path from the root', () => {
  const input = '<!--before--><os y="9"><o/><p/></os><?after?>';
  const storing = rule('o', `<xcl:set name="kept" scope="global" value="{ .. }"/>${forward('{ string(/os/@y) }')}`);
  const beside = 'count($kept/../node())';

  test.each([
    ['in a rule', rule('p', forward(`<n>{ ${beside} }</n>`)), '<n>3</n>'],
    ['as siblings', rule('p', forward('<n>{ name($kept/following-sibling::node()) }</n>')), '<n>after</n>'],
    ['in a pattern', rule(`p[${beside} = 3]`, forward('<n/>')), '<n/>'],
  ])('%s, hold the tree', async (_, asking, expected) => {
    const { out, err } = await filter(input, storing + asking);
    expect([out, err]).toEqual([expect.stringContaining(expected), expect.stringContaining('xcl:holds-tree')]);
    expect(out).toBe((await filter(input, storing + asking, { style: 'tree' })).out);
  });

  test('in the next filter of a chain, hold the tree', async () => {
    const { out } = await run(
      `<xcl:filter name="f" source="in.xml">${storing}</xcl:filter>
       <xcl:filter name="g" source="{ $f }">${rule('p', forward(`<n>{ ${beside} }</n>`))}</xcl:filter>${print('g')}`,
      { files: { 'in.xml': input } },
    );
    expect(out).toContain('<n>3</n>');
  });

  test('after the filter, fail clearly', async () => {
    const after = `<xcl:echo value="{ ${beside} }"/>`;
    expect((await filterFailure(input, storing, { after })).code).toBe('xcl:not-streamable');
    expect((await filter(input, storing, { after, style: 'tree' })).out).toMatch(/3$/);
  });

  test('its attributes need no tree', async () => {
    expect(await both(input, storing + rule('p', forward('{ string($kept/@y) }')))).toContain('<os y="9">99</os>');
  });
});

describe('waiting', () => {
  const RECORDS = 200;
  const tick = () => new Promise((resolve) => setImmediate(resolve));
  const input = (onRead) => pieces(['<r>', ...Array(RECORDS).fill(`<o>${'x'.repeat(20_000)}</o>`), '</r>'], onRead);

  test('rules may wait before, around and after their children', async () => {
    const wait = defineTag({
      summary: '',
      content: 'any',
      async run(_, context, tag) {
        await tick();
        await tag.content(context);
        await tick();
      },
    });
    const rules =
      rule('o', `<my:wait/>${forward(`(<my:wait>${APPLY}</my:wait>)`)}<my:wait/>${forward(';')}`) +
      rule('text()|@y', `<my:wait>${forward()}</my:wait>`);
    expect(await both(INPUT, rules, my({ tags: { wait } }))).toBe('<os y="9">(<t>5</t>);(<t>50</t>);</os>');
  });

  test('a rule that waits pauses the parser', async () => {
    let [done, lead] = [0, 0];
    const store = defineTag({ summary: '', run: () => tick().then(() => void done++) });
    const properties = { in: input((read) => (lead = Math.max(lead, read - done))) };
    await run(`<xcl:filter name="f" source="{ $in }">${rule('o', '<my:store/>')}</xcl:filter>${print('f')}`, {
      ...my({ tags: { store } }),
      properties,
    });
    expect([done, lead]).toEqual([RECORDS, 1]);
  });

  test.each([
    ['the main output', '<xcl:filter name="f" source="{ $in }"/><xcl:transform source="{ $f }" output="{ $slow }"/>'],
    [
      'a channel',
      `<xcl:filter name="f" source="{ $in }"><xcl:channel name="c" output="{ $slow }"/>${rule('o', forward('', 'c'))}</xcl:filter>${print('f')}`,
    ],
    [
      'a stream that a rule builds',
      `<xcl:filter name="f" source="{ $in }">${rule('r', `<xcl:document name="d" style="stream">${APPLY}</xcl:document><xcl:transform source="{ $d }" output="{ $slow }"/>`)}</xcl:filter>${print('f')}`,
    ],
    [
      'the end of a chain',
      `<xcl:parse-filter name="xi" source="http://www.w3.org/2001/XInclude"/><xcl:filter name="a" source="{ $in }"/>
       <xcl:filter name="b" source="{ $a }" filter="{ $xi }"/><xcl:transform source="{ $b }" output="{ $slow }"/>`,
    ],
  ])('a slow reader of %s pauses the parser', async (_, body) => {
    let [held, most, total] = [0, 0, 0];
    const write = ({ length }) => {
      total += length;
      held += length;
      most = Math.max(most, held);
    };
    const empty = () => {
      held = 0;
    };
    const drain = () => (held > 0 ? tick().then(empty) : undefined);
    const slow = new Output({ label: 'slow', open: () => ({ write, drain, close: drain, abort() {} }) });
    await run(body, { properties: { in: input(), slow } });
    expect(total).toBeGreaterThan(RECORDS * 20_000);
    expect(most).toBeLessThan(50_000);
  });

  test('a cancelled run stops', async () => {
    const controller = new AbortController();
    let last = 0;
    const properties = {
      in: input((read) => {
        last = read;
        if (read === 5) controller.abort(new Error('stop'));
      }),
    };
    const body = `<xcl:filter name="f" source="{ $in }">${rule('r', forward(APPLY))}</xcl:filter>${print('f')}`;
    await expect(run(body, { properties, signal: controller.signal })).rejects.toThrow('stop');
    expect(last).toBe(5);
  });
});

test('a module can bring a filter written in JavaScript', async () => {
  class Repeater extends Relay {
    text(value) {
      this.next.text(value.repeat(this.times));
    }
  }
  const repeat = {
    summary: '',
    run: (source, handler, [times]) => source.send(Object.assign(new Repeater(handler), { times: times.value })),
  };
  const { out } = await run(
    `<xcl:parse-filter name="r" source="repeat"/>
     <xcl:filter name="f" source="in.xml" filter="{ $r }"><xcl:param name="times" value="{ 2 }"/></xcl:filter>${print('f')}`,
    { ...my({ filters: { repeat } }), files: { 'in.xml': '<a>x</a>' } },
  );
  expect(out).toBe('<a>xx</a>');
});
