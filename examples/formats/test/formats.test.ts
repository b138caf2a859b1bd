import { once } from 'node:events';
import { join } from 'node:path';
import { reflex, repositoryRoot, startReflex, zipOf } from '@active-tags/testing';
import { expect, test } from 'vitest';

const example = (name: string) => join(repositoryRoot, 'examples/formats', name);

test('CSV becomes XML', async () => {
  const { out } = await reflex(['run', example('csv-to-xml.xcl'), '--', 'a.csv'], {
    files: { 'a.csv': 'id;n\n007;<' },
  });
  expect(out).toContain('<rows><row><id>007</id><n>&lt;</n></row></rows>');
});

test('a Word document gives its text, and can be queried', async () => {
  const docx = zipOf({
    '_rels/.rels': `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
      <Relationship Id="r1" Target="word/document.xml"
        Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>`,
    'word/document.xml': `<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body>
      <w:p><w:r><w:t>Dear </w:t></w:r><w:hyperlink><w:r><w:t>Zoé</w:t></w:r></w:hyperlink></w:p>
      <w:p><w:r><w:t>a</w:t><w:tab/><w:t>b</w:t></w:r></w:p></w:body></w:document>`,
  });
  const printed = async (...args: string[]) => (await reflex(args, { files: { 'my letter.docx': docx } })).out;
  expect(await printed('run', example('docx-text.xcl'), '--', 'my letter.docx')).toBe('Dear Zoé\na\tb\n');
  expect(await printed('query', 'count(//w:p)', 'zip:my letter.docx!/word/document.xml')).toBe('2\n');
  expect(await printed('query', '*/*/@io:path', 'my letter.docx')).toBe('/_rels/.rels\n/word/document.xml\n');
});

test('the API answers in JSON', async () => {
  const { child } = startReflex(['serve', example('api'), '--port', '0']);
  const [base] = /http:\/\/[\d.:]+/.exec(String(await once(child.stdout, 'data')));
  const ask = async (path: string, body?: string) => {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(base + path, body === undefined ? {} : { method: 'POST', body, headers });
    return `${response.status} ${(await response.text()).trim()}`;
  };
  expect(await ask('/parts?q=BOLT')).toBe('200 [{"id":"007","name":"Hex bolt, M8","price":"0.40"}]');
  expect(await ask('/parts?q=nail')).toBe('200 []');
  expect(await ask('/parts/012')).toBe('200 {"id":"012","name":"Hinge, 3\\" brass","price":"5.25"}');
  expect(await ask('/parts/1')).toBe('404 null');
  expect(await ask('/quote', '{"reference": 12345678901234567890, "part": "007", "quantity": 3}')).toBe(
    '200 {"reference":12345678901234567890,"name":"Hex bolt, M8","total":1.2}',
  );
  expect(await ask('/quote', '{}')).toMatch(/^422/);
  expect(await ask('/quote', '{"part": ')).toMatch(/^400/);
});
