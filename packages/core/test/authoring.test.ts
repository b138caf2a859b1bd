import { arg, defineModule, defineTag } from '@active-tags/core';
import { errorOf, outputOf, print } from '@active-tags/testing';
import { expect, test } from 'vitest';

const wrap = defineTag({
  summary: 'Puts an element around its content.',
  attributes: { name: arg.string('Its name.'), id: arg.value('Its id.').optional() },
  content: 'Anything.',
  run: ({ name, id }, context, tag) => context.addElement(name, { id }, tag.content),
});
const read = defineTag({
  summary: 'Reads text.',
  attributes: { source: arg.source('The text.'), encoding: arg.string('Its encoding.').optional() },
  result: 'The text.',
  run: ({ source, encoding }) => source.text(encoding),
});
const options = {
  modules: [defineModule({ namespace: 'urn:t', prefix: 't', tags: { wrap, read } })],
  attributes: 'xmlns:t="urn:t"',
  files: { latin: Buffer.from('é', 'latin1'), wide: Buffer.from('\uFEFFü', 'utf16le') },
};

test('a tag adds an element around content that waits, and reads text in any encoding', async () => {
  const content = '<t:read source="latin" encoding="iso-8859-1"/>{ . }<t:wrap name="b"/><t:read source="wide"/>{ . }';
  const body = `<xcl:document name="d"><t:wrap name="a" id="{ 1 div 4 }">${content}</t:wrap></xcl:document>`;
  expect(await outputOf(body + print('d'), options)).toBe('<a id="0.25">é<b/>ü</a>');
});

test.each([
  ['core:name', '<xcl:document><t:wrap name="a b"/></xcl:document>'],
  ['core:stray-literal', '<t:wrap name="a"/>'],
  ['xml:encoding', '<t:read source="latin"/>'],
])('%s for %s', async (code, body) => {
  expect(await errorOf(body, options)).toMatchObject({ code });
});
