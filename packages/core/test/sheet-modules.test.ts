// A module that is given to one sheet brings all that it would bring to the engine.
import asl from '@active-tags/asl-schema';
import { createEngine, defineModule } from '@active-tags/core';
import exp from '@active-tags/exp';
import { collector, element, sheet } from '@active-tags/testing';
import xcl from '@active-tags/xcl';
import xmlFilters from '@active-tags/xml-filters';
import { expect, test } from 'vitest';

const FILES = {
  'in.xml': '<a><b/><c/></a>',
  'drop.xcl': element('xcl:filter', '<xcl:rule pattern="b"/>'),
  'schema.xml': '<schema xmlns="urn:mine"/>',
  'two.exp': element(
    'exp:module',
    '<exp:function name="two:two"><xcl:nop/><exp:return value="2"/></exp:function>',
    'xmlns:two="urn:two" target="two"',
  ),
  'sheet.xcl': sheet('<xcl:echo value="found"/>'),
};
const read = (uri) => new TextEncoder().encode(FILES[uri.split('/').at(-1)]);
const parts = {
  schemes: { mine: { summary: '', isLocal: true, read, open: (uri) => ({ uri, chunks: [read(uri)] }) } },
  filters: { same: { summary: '', run: (source, handler) => source.send(handler) } },
  schemaLanguages: { 'urn:mine': { summary: '', compile: () => ({ validate() {} }) } },
};
const modules = [xcl, xmlFilters, asl, exp, defineModule({ namespace: 'urn:mine', prefix: 'my', ...parts })];

async function printedBy(compiled, options = {}) {
  const { output, text } = collector();
  await compiled.run({ stdout: output, ...options });
  return text().trim();
}

const counting = (filter) => `<xcl:parse-filter name="f" source="${filter}"/>
  <xcl:filter name="s" source="mine:/in.xml" filter="{ $f }"/><xcl:parse source="{ $s }"/><xcl:echo value="{ count(//*) }"/>`;

test.each([
  ['a scheme', `<xcl:echo value="{ name(document('mine:/in.xml')/*) }"/>`, 'a'],
  ['a filter', counting('same'), '3'],
  ['the tags of a filter file', counting('mine:/drop.xcl'), '2'],
  ['a schema language', '<asl:parse-schema name="s" source="mine:/schema.xml"/><xcl:echo value="{ $s }"/>', 'a schema'],
  [
    'the tags of an import',
    '<exp:import source="mine:/two.exp"/><xcl:echo xmlns:t="urn:two" value="{ t:two() }"/>',
    '2',
  ],
  [
    'a namespace that computed elements do not take',
    `<xcl:document xmlns="urn:mine"><xcl:element name="e"/></xcl:document><xcl:echo value="[{ namespace-uri(*) }]"/>`,
    '[]',
  ],
])('%s', async (_, body, expected) => {
  const engine = createEngine();
  const compiled = await engine.compile({ text: sheet(body) }, { modules });
  expect(await printedBy(compiled)).toBe(expected);
  expect(await printedBy(compiled, { resolver: engine.resolver.with({}) })).toBe(expected);
});

test('they serve to read the sheet itself, and no other sheet', async () => {
  const engine = createEngine();
  expect(await printedBy(await engine.compile('mine:/sheet.xcl', { modules }))).toBe('found');
  await expect(engine.compile('mine:/sheet.xcl')).rejects.toMatchObject({ code: 'io:unknown-scheme' });
  await expect(engine.compile({ text: FILES['sheet.xcl'] })).rejects.toThrow('needs the package');
});

test.each(Object.keys(parts))("they cannot take the name of one of the engine's %s", async (kind) => {
  const rival = defineModule({ namespace: 'urn:rival', prefix: 'rival', [kind]: parts[kind] });
  const compiled = createEngine({ modules }).compile({ text: '<a/>' }, { modules: [rival] });
  await expect(compiled).rejects.toMatchObject({ code: 'core:duplicate-name' });
});
