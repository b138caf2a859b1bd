import { createEngine } from '@active-tags/core';
import { errorOf, outputOf, print } from '@active-tags/testing';
import { serialize } from '@active-tags/xml';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const built = (content, options?) => outputOf(`<xcl:document name="d">${content}</xcl:document>${print('d')}`, options);
const escapeXml = (text) => text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

async function runDocument(text, properties = {}) {
  const sheet = await createEngine().compile({ text });
  return (await sheet.run({ properties })).value;
}

describe('expressions and whitespace', () => {
  test.each([
    [`<r a="{{x}} { '}' }">{ "{" }{ }{{}}</r>`, '<r a="{x} }">{{}</r>'],
    ['<r><![CDATA[a { 1 }]]> { 2 }</r>', '<r>a { 1 } 2</r>'],
    ['<r> <a/> <!-- c --> <b/> </r>', '<r><a/><b/></r>'],
    ['<r> <!-- c -->x</r>', '<r> x</r>'],
    [
      '<r xml:space="preserve"> <a> </a><b xml:space="default"> </b></r>',
      '<r xml:space="preserve"> <a> </a><b xml:space="default"/></r>',
    ],
    ['<r> { 1 } </r>', '<r> 1 </r>'],
    ['<r><?go now?></r>', '<r><?go now?></r>'],
    ['<r>{ 1 div 0 } { 0.1 + 0.2 > 0.3 } { format-number(1234.5, "#,##0.00") }</r>', '<r>Infinity true 1,234.50</r>'],
  ])('%s', async (content, expected) => expect(await built(content)).toBe(expected));

  test('one expression keeps its type, and a mixed value is a string', async () => {
    const tags =
      '<xcl:set name="a" value="{ false() }"/><xcl:set name="b" value=" { false() }"/><xcl:echo value="{ not($a) } { not($b) }"/>';
    expect(await outputOf(tags)).toBe('true false');
  });

  test.each([
    ['<xcl:echo value="a } b"/>', 20, 'closes no expression'],
    ['<xcl:echo value="a { 1 "/>', 20, 'no closing "}"'],
    [`<xcl:echo value="{ 'a }"/>`, 20, "no closing '"],
    ['<xcl:echo value="&lt;{ 1 + * 2 ] }"/>', 30, ''],
  ])('%s is refused at its column', async (tag, column, message) => {
    const error = await errorOf(tag);
    expect(error.message).toContain(message);
    expect(error.place).toMatchObject({ line: 2, column, sourceLine: tag });
  });

  test('any text survives as data, and with its braces doubled', () =>
    fc.assert(
      fc.asyncProperty(fc.string({ unit: fc.constantFrom(...`{}'"<&$ a\né`), minLength: 1 }), async (text) => {
        const doubled = escapeXml(text).replace(/[{}]/g, '$&$&');
        const root = (await runDocument(`<r a="${doubled}" b="{ $text }">{ $text }|${doubled}</r>`, { text }))
          .firstChild;
        expect([root.attribute('a'), root.attribute('b'), root.stringValue]).toEqual([text, text, `${text}|${text}`]);
      }),
    ));

  test('any template gives a result, or our own error with a place', () => {
    const pieces = [
      '{',
      '}',
      '{{',
      '}}',
      "'",
      '"',
      '$a',
      '1',
      '(',
      ')',
      '/',
      'a:',
      'value',
      ' ',
      '[',
      ']',
      '+',
      '\n',
      '😀',
    ];
    return fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), async (parts) => {
        const outcome = await runDocument(`<r>${escapeXml(parts.join(''))}</r>`).catch((error) => error);
        expect(outcome.kind === 'document' || (outcome.code !== 'core:failed' && outcome.place.line === 1)).toBe(true);
      }),
      { numRuns: 1000 },
    );
  });
});

describe('content', () => {
  const files = { 'in.xml': '<p:a xmlns:p="urn:p" p:k="1"><!--c--><p:b>x</p:b></p:a>' };

  test('nodes are copied with the namespaces they need', async () => {
    expect(await built("<r>\n{ document('in.xml')/*/@* }{ document('in.xml')/*/node() }</r>", { files })).toBe(
      '<r xmlns:p="urn:p" p:k="1">\n<!--c--><p:b>x</p:b></r>',
    );
  });

  test('an attribute after content points to string()', async () => {
    const error = await errorOf("<xcl:document><r>x{ document('in.xml')/*/@* }</r></xcl:document>", { files });
    expect([error.code, error.message]).toEqual(['core:misplaced-attribute', expect.stringContaining('string()')]);
  });

  test('a character that XML forbids is refused where it is added', async () => {
    for (const content of ['<r>{ $bad }</r>', '<r a="{ $bad }"/>']) {
      const error = await errorOf(`<xcl:document>${content}</xcl:document>`, { properties: { bad: 'a\u0001' } });
      expect([error.message, error.place.column]).toEqual([expect.stringContaining('U+0001'), 15]);
    }
  });

  test('an active document keeps its document type and instructions, but not its entities', async () => {
    const kept = await runDocument('<!DOCTYPE html><?xml-stylesheet href="a.css"?><html/>');
    expect(serialize(kept, { omitXmlDeclaration: true }).replaceAll('\n', '')).toBe(
      '<!DOCTYPE html><?xml-stylesheet href="a.css"?><html/>',
    );
    expect((await runDocument('<!DOCTYPE r [<!ENTITY e "x">]><r>&e;</r>')).doctype).toBeUndefined();
  });
});
