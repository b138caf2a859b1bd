import { setTimeout as sleep } from 'node:timers/promises';
import {
  after,
  arg,
  createEngine,
  defineFunction,
  defineModule,
  defineTag,
  formatError,
  Suspension,
} from '@active-tags/core';
import { collector, errorOf, outputOf, runTags, sheet } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import { describe, expect, test } from 'vitest';

const attributes = 'xmlns:t="urn:t"';
const moduleWith = (parts) => defineModule({ namespace: 'urn:t', prefix: 't', ...parts });
const nap = defineTag({
  summary: 'Waits.',
  attributes: { ms: arg.number('How long.').default(1) },
  run: async ({ ms }) => sleep(ms),
});
const compile = (body, modules = [], options = {}) =>
  createEngine({ modules: [xcl, ...modules], ...options }).compile({ text: sheet(body, attributes) });

describe('compiling', () => {
  test('reports every fault at once, in order, each with the nearest name', async () => {
    const { errors } = await compile(
      [
        '<xcl:ecko value="{ 1 + }"/>',
        '<xcl:echo valeu="1"/>',
        '<xcl:echo/>',
        '<xcl:echo value="{ xcl:uper(1) }" xcl:iff="1"/>',
        '<xcl:parse source="a" style="streem"/>',
        '<xcl:when test="{ 1 }"/>',
        '<xcl:echo value="{ $xcl:eror }"/>',
        '<xcl:exit><a/></xcl:exit>',
      ].join('\n'),
    ).catch((error) => error);
    expect(
      errors.map(({ place, code, message }) => [place.line, code, /Did you mean "(.*)"/.exec(message)?.[1]]),
    ).toEqual([
      [2, 'core:unknown-tag', 'xcl:echo'],
      [2, 'xpath:syntax', undefined],
      [3, 'core:unknown-attribute', 'value'],
      [4, 'core:missing-attribute', undefined],
      [5, 'xpath:unknown-function', 'xcl:upper'],
      [5, 'core:unknown-attribute', 'xcl:if'],
      [6, 'core:argument', 'stream'],
      [7, 'core:misplaced-tag', undefined],
      [8, 'core:unknown-property', '$xcl:error'],
      [9, 'core:misplaced-tag', undefined],
    ]);
  });

  test.each([
    ['<rdbms:connect url="x"/>', '@active-tags/rdbms'],
    ['<xcl:filter source="x"/>', '@active-tags/xml-filters'],
    ['<xcl:echo value="{ $sys:env }"/>', '@active-tags/sys'],
    ['<xcl:echo value="{ io:file(1) }"/>', '@active-tags/io'],
    ['<xcl:echo value="{ xcl:json(1) }"/>', '@active-tags/formats'],
  ])('%s names the package to install', (tag, name) => expect(compile(tag)).rejects.toThrow(name));

  test('warns once of a property that nothing sets, and of a test without braces', async () => {
    const { warnings } = await compile(
      '<xcl:set name="total" value="1"/><xcl:echo value="{ $totl }{ $totl }" xcl:if="$total > 1"/>',
    );
    expect(warnings.map(({ message }) => message).sort()).toEqual([
      expect.stringContaining('"$total"'),
      expect.stringContaining('"{ $total > 1 }"'),
    ]);
  });

  test('a name defined twice is an error', () => {
    expect(() => createEngine({ modules: [moduleWith({ tags: { nap } }), moduleWith({ tags: { nap } })] })).toThrow(
      '"nap" is defined by two',
    );
  });

  test('a sheet nested too deep is refused', () =>
    expect(compile(`${'<xcl:nop>'.repeat(5000)}${'</xcl:nop>'.repeat(5000)}`)).rejects.toThrow('nested 500 deep'));

  test('modules load when a sheet needs them, secondary ones only for a missing name', async () => {
    const loaded = [];
    const provider = (id, tags, isSecondary) => ({
      id,
      isSecondary,
      load: async () => loaded.push(id) && moduleWith({ tags }),
    });
    const providers = [provider('main', { nap }), provider('extra', { doze: nap }, true)];
    const engine = createEngine({ modules: [xcl], findModules: (key) => (key === 'urn:t' ? providers : []) });
    for (const [text, expected] of [
      [sheet(''), []],
      [sheet('<t:nap/>', attributes), ['main']],
      [sheet('<t:doze/>', attributes), ['main', 'extra']],
    ]) {
      await engine.compile({ text });
      expect(loaded).toEqual(expected);
    }
  });
});

describe('running', () => {
  test('an engine without io can touch no file', async () => {
    const compiled = await compile(`<xcl:parse source="${import.meta.url}"/>`);
    await expect(compiled.run()).rejects.toMatchObject({ code: 'io:unknown-scheme' });
  });

  test('a sheet in which nothing waits makes no promise', async () => {
    const compiled = await compile(
      '<xcl:for-each name="i" select="{ xcl:range(1, 3) }"><xcl:set name="last" value="{ $i * 2 }"/></xcl:for-each>',
    );
    expect(compiled.start(compiled.root.step).property('last')).toBe(6);
  });

  test('a suspension resumes its sheet synchronously, through loops and literals', async () => {
    const pauses = [];
    const pause = defineTag({ summary: 'Pauses.', run: () => pauses[pauses.push(new Suspension()) - 1] });
    const body =
      '<xcl:document name="d"><xcl:for-each select="{ xcl:range(1, 2) }"><i><t:pause/>{ . }</i></xcl:for-each></xcl:document>';
    const compiled = await compile(body, [moduleWith({ tags: { pause } })]);
    let text: string | undefined;
    after(compiled.start(compiled.root.step), (result) => {
      text = result.property('d')[0].stringValue;
    });
    pauses[0].resume();
    expect(text).toBeUndefined();
    pauses[1].resume();
    expect(text).toBe('12');
  });

  test('concurrent runs share only the shared scope', async () => {
    const compiled = await compile(
      '<xcl:set name="mine" value="{ $ms }"/><t:nap ms="{ $ms }"/><xcl:set name="seen" value="{ $mine }/{ $last }"/><xcl:set name="last" scope="shared" value="{ $ms }"/>',
      [moduleWith({ tags: { nap } })],
    );
    const results = await Promise.all([40, 1].map((ms) => compiled.run({ properties: { ms } })));
    expect(results.map((result) => result.property('seen'))).toEqual(['40/1', '1/']);
  });

  test('scopes release what they hold, last first, however they end', async () => {
    const closed = [];
    const hold = defineTag({
      summary: 'Holds.',
      attributes: { id: arg.string('Its name.'), scope: arg.choice(['local', 'global', 'shared'], 'Where.') },
      run: ({ id, scope }, context) => context.scope(scope).onClose(async () => closed.push(id)),
    });
    await errorOf(
      `<t:hold id="s" scope="shared"/><t:hold id="g1" scope="local"/><xcl:logic name="f"><t:hold id="g2" scope="global"/>
       <t:hold id="l" scope="local"/><xcl:raise message="x"/></xcl:logic><xcl:call name="f"/>`,
      { modules: [moduleWith({ tags: { hold } })], attributes },
    );
    expect(closed).toEqual(['l', 'g2', 'g1', 's']);
  });

  test('a signal ends an endless loop, and no fallback catches that', async () => {
    const signal = AbortSignal.timeout(30);
    await expect(runTags('<xcl:loop test="yes"/><xcl:fallback/>', { signal })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test("a module's own exception gets the place of its tag", async () => {
    const broken = defineFunction({ summary: 'Fails.', run: () => JSON.parse('{') });
    const error = await errorOf('<xcl:nop>\n  <xcl:echo value="{ t:broken() }"/></xcl:nop>', {
      modules: [moduleWith({ functions: { broken } })],
      attributes,
    });
    expect(error).toMatchObject({ code: 'core:failed', cause: expect.any(SyntaxError), place: { line: 3, column: 3 } });
    expect(error.trace.map(({ label }) => label)).toEqual(['<xcl:echo>', '<xcl:nop>']);
  });

  test('arguments arrive typed, with their defaults', async () => {
    const show = defineTag({
      summary: 'Shows.',
      attributes: { n: arg.number('N.').default(2), flag: arg.boolean('F.'), match: arg.regex('R.') },
      result: 'JSON.',
      run: ({ n, flag, match }) => JSON.stringify([n, flag, match.test('aa')]),
    });
    const options = { modules: [moduleWith({ tags: { show } })], attributes };
    expect(await outputOf('<t:show flag="{ 1 = 1 }" match="a{2}"/><xcl:echo value="{ . }"/>', options)).toBe(
      '[2,true,true]',
    );
    expect((await errorOf('<t:show n="{ \'x\' }" flag="no" match=""/>', options)).message).toBe(
      'A number is needed here, not "x".',
    );
    expect((await errorOf('<t:show flag="no" match="("/>', options)).message).toContain('Invalid regular expression');
  });

  test('warnings of a run go to its standard error', async () => {
    const stderr = collector();
    const compiled = await compile('', [], { stderr: stderr.output });
    compiled.start((context) => context.run.warn({ code: 't:odd', message: 'Odd.', errors: [], trace: [] }));
    expect(stderr.text()).toBe('warning t:odd: Odd.\n');
  });
});

test('an error is shown with both of its places', async () => {
  const error = await errorOf('<xcl:parse source="bad.xml"/>', { files: { 'bad.xml': '<a>\n\t<b></a>' } });
  expect(formatError(error, { showUri: (uri) => uri.split('/').at(-1) }).split('\n')).toEqual([
    expect.stringMatching(/^bad\.xml:2:5: error xml:fatal-error: /),
    '  2 |  <b></a>',
    '    |     ^',
    '  at sheet.xcl:2:1',
    '  2 | <xcl:parse source="bad.xml"/>',
    '    | ^',
  ]);
});

test('a missing package is reported once, however many names need it', async () => {
  const { errors } = await compile(
    `<io:delete file="a"/><io:delete file="{ io:file('b') }"/><xcl:echo value="{ io:text('c') }{ $sys:in }"/><xcl:echo value="{ $sys:in }"/>`,
  ).catch((error) => error);
  expect(errors.map(({ message }) => /@active-tags\/\w+/.exec(message)?.[0])).toEqual([
    '@active-tags/io',
    '@active-tags/sys',
  ]);
});

test('each of 20,000 faults has its own line', async () => {
  const { errors } = await compile('<a>}</a>\r\n'.repeat(20_000)).catch((error) => error);
  expect([errors.length, errors.at(-1).place]).toMatchObject([
    20_000,
    { line: 20_001, column: 4, sourceLine: '<a>}</a>' },
  ]);
});
