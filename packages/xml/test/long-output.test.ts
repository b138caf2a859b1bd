// Past its first chunk, UTF-8 output is encoded as it is written, by other code than `serialize` uses.
import { createDocument, createElement, createSerializer, createText, sendDocument, serialize } from '@active-tags/xml';
import fc from 'fast-check';
import { expect, test } from 'vitest';

function written(document, options) {
  const chunks = [];
  sendDocument(document, createSerializer({ write: (chunk) => chunks.push(chunk), drain: () => undefined }, options));
  return Buffer.concat(chunks.map((chunk) => Buffer.from(chunk))).toString();
}

function afterMuchText(children) {
  const [document, root] = [createDocument(), createElement('root')];
  root.append('x'.repeat(20_000));
  for (const child of children) root.append(child);
  document.append(root);
  return document;
}

const texts = fc
  .tuple(
    fc.string({ unit: fc.constantFrom(...'a <>&"\t\n\r]é€\x85\uE000\uFFFD😀'), maxLength: 12 }),
    fc.constantFrom(1, 1, 1, 20, 3000),
  )
  .map(([text, times]) => text.repeat(times));

test('a long output is what a string would be', () => {
  const options = fc.constantFrom(
    {},
    { version: '1.1' },
    { indent: true },
    { method: 'canonical' },
    { method: 'text' },
    { method: 'html' },
    { method: 'html', indent: false },
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(texts, texts, fc.constantFrom('text', 'cdata'))), options, (parts, chosen) => {
      const document = afterMuchText(
        parts.map(([value, text, kind]) => {
          const element = createElement('é', { 'xml:lang': value, title: value, href: value });
          element.append(createText(text, kind));
          return element;
        }),
      );
      expect(written(document, chosen) === serialize(document, chosen)).toBe(true);
    }),
    { numRuns: 80 },
  );
});

test('short pieces fill many chunks', () => {
  const document = afterMuchText(Array.from({ length: 20_000 }, (_, index) => createElement('a', { n: `€${index}` })));
  expect(written(document, {}) === serialize(document)).toBe(true);
});

test.each(['\x01', '\uD800', '\uFFFF'])('a long output refuses the character %j', (character) => {
  expect(() => written(afterMuchText([createElement('a', { b: `c${character}` })]), {})).toThrow(/cannot|forbid/);
});
