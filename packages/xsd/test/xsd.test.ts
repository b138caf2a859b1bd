import { pathToFileURL } from 'node:url';
import asl from '@active-tags/asl-schema';
import { errorOf, folderWith, outputOf, reflex } from '@active-tags/testing';
import xsd from '@active-tags/xsd';
import { expect, test } from 'vitest';

const modules = [asl, xsd];
const schema = (body: string, attributes = '') =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>\n${body}\n</xs:schema>`;
const list = (item: string) =>
  `<xs:element name="r"><xs:complexType><xs:choice maxOccurs="unbounded">${item}</xs:choice></xs:complexType></xs:element>`;
const validate = (node = 'in.xml') => `<asl:validate schema="s.xsd" node="${node}" report="e"/>
  <xcl:for-each select="{ $e }"><xcl:echo value="{ @line }:{ @column } { @path }"/></xcl:for-each>`;
const numbers = schema(list('<xs:element name="n" type="xs:int"/>'));

test('each error has its line, column and path, also in a default namespace and past line 65,535', async () => {
  const item =
    '<xs:element name="a" type="xs:int"/><xs:element name="b"><xs:complexType><xs:attribute name="n" type="xs:int"/></xs:complexType></xs:element>';
  const files = {
    's.xsd': schema(list(item), 'targetNamespace="urn:p" elementFormDefault="qualified"'),
    'in.xml': `<r xmlns="urn:p" xmlns:p="urn:p"><a>1</a><p:a>x</p:a>${'\n'.repeat(70_000)}<b/> <a>y</a><b n="z"/></r>`,
  };
  expect(await outputOf(validate(), { files, modules })).toBe('1:42 /r/p:a[1]\n70001:6 /r/a[2]\n70001:14 /r/b[2]/@n');
});

test('our parser reads the input: entities, encodings, trees and inner elements', async () => {
  const text =
    '<?xml version="1.0" encoding="ISO-8859-15"?><!DOCTYPE o [<!ENTITY one "1">]><o><r><n>&one;</n><n>\xa4</n></r></o>';
  const tags = `<xcl:parse name="d" source="in.xml"/>${validate('{ $d/o/r }')}<xcl:echo value="{ $e }"/>`;
  expect(await outputOf(tags, { files: { 's.xsd': numbers, 'in.xml': Buffer.from(text, 'latin1') }, modules })).toMatch(
    /^1:\d+ \/r\/n\[2\]\n.*'€'/,
  );
});

test('includes and imports go through the resolver and its catalogs, and may form a circle', async () => {
  const folder = folderWith({
    's.xsd': schema(
      `<xs:include schemaLocation="my parts/é.xsd"/><xs:import namespace="urn:q" schemaLocation="urn:x:q"/>${list('<xs:element ref="n"/><xs:element ref="q:d"/>')}`,
      'xmlns:q="urn:q"',
    ),
    'my parts/é.xsd': schema('<xs:include schemaLocation="../s.xsd"/><xs:element name="n" type="xs:int"/>'),
    'q.xsd': schema('<xs:element name="d" type="xs:date"/>', 'targetNamespace="urn:q"'),
    'catalog.xml':
      '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="urn:x:q" uri="q.xsd"/></catalog>',
    'in.xml': '<r><n>1</n><d xmlns="urn:q">soon</d></r>',
  });
  const catalogs = [pathToFileURL(`${folder}/catalog.xml`).href];
  expect(await outputOf(validate(), { folder, catalogs, modules })).toBe('1:12 /r/d[1]');
});

test.each([
  ['an unknown type', '<xs:include schemaLocation="part.xsd"/>', /part\.xsd$/, 3, /nothing/],
  ['a missing include', '<xs:include schemaLocation="gone.xsd"/>', /s\.xsd$/, 2, /gone\.xsd/],
  [
    'a remote import',
    '<xs:import namespace="urn:q" schemaLocation="http://127.0.0.1:0/q.xsd"/>',
    /s\.xsd$/,
    2,
    /XML catalog/,
  ],
  [
    'a minimum above the maximum',
    list('\n<xs:element name="n" minOccurs="3" maxOccurs="2"/>'),
    /s\.xsd$/,
    3,
    /minOccurs/,
  ],
])('%s is reported with its place', async (_, body, uri, line, message) => {
  const files = { 's.xsd': schema(body), 'part.xsd': schema('\n<xs:element name="n" type="nothing"/>') };
  const error = await errorOf('<asl:parse-schema source="s.xsd"/>', { files, modules });
  expect(error).toMatchObject({
    place: { uri: expect.stringMatching(uri), line },
    message: expect.stringMatching(message),
  });
});

test('what libxml2 cannot do is refused clearly', async () => {
  const files = { 's.xsd': numbers, 'in.xml': '<r>'.repeat(5000) + '</r>'.repeat(5000) };
  expect(await errorOf(validate(), { files, modules })).toMatchObject({
    code: 'xsd:unsupported',
    message: expect.stringMatching(/depth/),
  });
  const augmenting = '<xcl:parse source="in.xml"/><asl:validate schema="s.xsd" node="{ . }" augment="yes"/>';
  expect(await errorOf(augmenting, { files, modules })).toMatchObject({ code: 'xsd:unsupported' });
});

test('a document nested 2,000 deep', async () => {
  const nested =
    '<xs:element name="r"><xs:complexType><xs:sequence><xs:element ref="r" minOccurs="0"/></xs:sequence></xs:complexType></xs:element>';
  const files = { 's.xsd': schema(nested), 'in.xml': `${'<r>'.repeat(2000)}<x/>${'</r>'.repeat(2000)}` };
  expect(await outputOf(validate(), { files, modules })).toBe(`1:6001 /r${'/r[1]'.repeat(1999)}/x[1]`);
});

test('a sheet can write a schema, since its elements stay literals', async () => {
  const tags = `<xcl:document name="x">${numbers}</xcl:document><asl:validate schema="{ $x }" node="in.xml" report="e"/><xcl:echo value="{ $e/@path }"/>`;
  expect(await outputOf(tags, { files: { 'in.xml': '<r><n/></r>' }, modules })).toBe('/r/n[1]');
});

test('reflex validate --schema', async () => {
  const files = {
    's.xsd': numbers,
    'broken.xsd': schema('<xs:element/>'),
    'good.xml': '<r><n>1</n></r>',
    'bad.xml': '<r>\n<n>one</n></r>',
    'cut.xml': '<r>',
  };
  const checked = await reflex(['validate', 'bad.xml', 'cut.xml', 'good.xml', '-', '--schema', 's.xsd'], {
    files,
    stdin: files['good.xml'],
  });
  expect(checked).toMatchObject({
    status: 1,
    out: 'bad.xml: 1 error\ncut.xml: 1 error\ngood.xml: valid\n(input): valid\n',
  });
  expect(checked.err).toMatch(/^bad\.xml:2:1: error xsd:invalid: .*'one'.*\n {2}2 \| <n>one<\/n>/);
  for (const name of ['broken.xsd', 'gone.xsd', 'cut.xml', 'good.xml']) {
    expect(await reflex(['validate', 'good.xml', '--schema', name], { files })).toMatchObject({
      status: 2,
      out: '',
      err: expect.stringContaining(name),
    });
  }
});
