import { print } from '@active-tags/testing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { APPLY, failureOf, forward, pieces, rule, run, STYLES } from './support.ts';

const param = (name, value) => `<xcl:param name="${name}" value="${value}"/>`;
const reading = (filter, params = '') =>
  `<xcl:parse-filter name="split" source="${filter}"/><xcl:filter name="text" source="{ $in }" filter="{ $split }">${params}</xcl:filter>`;
const WRAP = rule('text()', forward(`<i>${APPLY}</i>`));

/** The text nodes that a filter makes of these chunks. */
async function partsOf(filter, chunks, params = '', properties = {}) {
  const { property } = await run(`${reading(filter, params)}<xcl:parse name="tree" source="{ $text }"/>`, {
    properties: { ...properties, in: pieces(chunks) },
  });
  return property('tree')[0]
    .children()
    .map((node) => node.stringValue);
}

const withoutLastEmpty = (parts) => (parts.at(-1) === '' ? parts.slice(0, -1) : parts);

test('lines do not depend on line ends or chunks', async () => {
  const chunks = fc.array(fc.string({ unit: fc.constantFrom('a', 'é', '\r', '\n'), maxLength: 5 }));
  await fc.assert(
    fc.asyncProperty(chunks, async (texts) => {
      expect(await partsOf('lines', texts)).toEqual(withoutLastEmpty(texts.join('').split(/\r\n?|\n/)));
    }),
  );
});

test.each([',', ',+', '\\s*;\\s*', '(?<=a),', '(?=😀)', '^a|;$'])(
  'tokens split at /%s/ as a whole text would',
  async (pattern) => {
    const units = fc.sample(fc.constantFrom('a', 'bbbbbbbbbbbbbbbb', '😀', ',', ',,', ' ; '), 25_000);
    const text = `a${units.join('')}${'x'.repeat(150_000)}${','.repeat(200_000)};`;
    const parts = await partsOf('tokens', [text], param('pattern', '{ $p }'), { p: pattern });
    expect(parts.join('|') === withoutLastEmpty(text.split(new RegExp(pattern, 'u'))).join('|')).toBe(true);
  },
);

test('an empty pattern splits between characters', async () => {
  expect(await partsOf('tokens', ['a😀', 'b'], param('pattern', ''))).toEqual(['a', '😀', 'b']);
});

describe.each(STYLES)('lines through rules (%s)', (style) => {
  const through = async (...filters) => {
    const chain = filters.map(
      ([rules, attributes = '']) => `<xcl:parse name="text" source="{ $text }" style="${style}"/>
        <xcl:filter name="text" source="{ $text }" ${attributes}>${rules}</xcl:filter>`,
    );
    const properties = { in: pieces(['a\n\n#b\n \nc']) };
    return (await run(reading('lines') + chain.join('') + print('text'), { properties })).out;
  };

  test('stay apart through a chain', async () => {
    expect(await through([rule("text()[starts-with(., '#')]")], [WRAP])).toBe('<i>a</i><i/><i> </i><i>c</i>');
  });

  test('what one rule writes is one node', async () => {
    const numbered = rule('text()[position() > 3]', forward('{ position() }:{ . }'));
    expect(await through([numbered], [WRAP])).toBe('<i>a</i><i/><i>#b</i><i>4: </i><i>5:c</i>');
  });

  test('normalize merges them, and a rule has the last word', async () => {
    expect(await through([WRAP, 'normalize="yes"'])).toBe('<i>a#b c</i>');
    expect(await through([WRAP + rule('/', APPLY, 'normalize="yes"')])).toBe('<i>a#b c</i>');
    expect(await through([WRAP + rule('/', APPLY, 'normalize="no"'), 'normalize="yes"'])).toMatch(/^<i>a<\/i><i\/>/);
  });
});

test('a document is split by its text, and lines one by one', async () => {
  const tokens = (source) => `<xcl:parse-filter name="tokens" source="tokens"/>
    <xcl:filter name="t" source="{ ${source} }" filter="{ $tokens }">${param('pattern', ',')}</xcl:filter>
    <xcl:filter name="f" source="{ $t }">${WRAP}</xcl:filter>${print('f')}`;
  const ofLines = await run(reading('lines') + tokens('$text'), { properties: { in: pieces(['a,b\nc']) } });
  expect(ofLines.out).toBe('<i>a</i><i>b</i><i>c</i>');
  const ofElement = await run(`<xcl:document name="d"><r>a,<b>b</b>c</r></xcl:document>${tokens('$d/r')}`);
  expect(ofElement.out).toBe('<i>a</i><i>bc</i>');
});

test('the encoding is that of the mark or the param, and is never guessed', async () => {
  const body = (params) =>
    `${reading('lines', params)}<xcl:filter name="f" source="{ $text }">${WRAP}</xcl:filter>${print('f')}`;
  const latin = { properties: { in: 'in.txt' }, files: { 'in.txt': Buffer.from('a\ncafé', 'latin1') } };
  const wide = { ...latin, files: { 'in.txt': Buffer.from('\uFEFFa\r\ncafé', 'utf16le') } };
  expect((await run(body(param('encoding', 'windows-1252')), latin)).out).toBe('<i>a</i><i>café</i>');
  expect((await run(body(''), wide)).out).toBe('<i>a</i><i>café</i>');
  expect(await failureOf(body(''), latin)).toMatchObject({ code: 'xml:encoding', input: { line: 2 } });
});

test('an error in a rule has the line of the text', async () => {
  const body = `${reading('lines')}<xcl:filter name="f" source="{ $text }">${rule('text()', forward('<i>{ string(.) }</i>'))}</xcl:filter>${print('f')}`;
  const error = await failureOf(body, { properties: { in: 'in.txt' }, files: { 'in.txt': 'a\r\nb\r\n\x1b[0m' } });
  expect(error).toMatchObject({
    code: 'xml:invalid-character',
    input: { uri: expect.stringMatching(/in\.txt$/), line: 3 },
  });
});

test.each([
  ['tokens', '', /needs the param "pattern"/],
  ['tokens', param('pattern', '('), /Invalid regular expression/],
  ['lines', param('encodng', 'x'), /Did you mean "encoding"/],
])('%s with %s is refused', async (filter, params, message) => {
  const error = await failureOf(reading(filter, params) + print('text'), { properties: { in: pieces(['a']) } });
  expect(error.message).toMatch(message);
});
