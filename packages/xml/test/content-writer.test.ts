import { ContentWriter, createName, Namespaces, parse, serialize, TreeBuilder, XML_NAMESPACE } from '@active-tags/xml';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allNodes, documents, outline } from './tree-arbitraries.ts';

const [a, b] = [createName('a'), createName('b')];

function build(write, options) {
  const builder = new TreeBuilder();
  const writer = new ContentWriter(builder, options);
  write(writer);
  writer.closeTo(0);
  return builder.document;
}

const written = (write, options) => serialize(build(write, options).documentElement);

test('an attribute replaces its namesake, and leaves a shared list alone', () => {
  const shared = Object.freeze([
    { name: a, value: '1' },
    { name: b, value: '2' },
  ]);
  const result = written((writer) => {
    writer.startElement(a, undefined, shared);
    writer.attribute(a, '3');
  });
  expect(result).toBe('<a a="3" b="2"/>');
});

test('namesakes are found among thousands of attributes', () => {
  const { attributes } = build((writer) => {
    writer.startElement(a);
    for (let index = 0; index < 6000; index++) writer.attribute(createName(`a${index % 3000}`), String(index));
  }).documentElement;
  expect(attributes.map(({ value }) => Number(value))).toEqual(
    Array.from({ length: 3000 }, (_, index) => index + 3000),
  );
});

test.each([
  [false, '<a> x</a>'],
  [true, '<a a="1"> x</a>'],
])('attributesAfterWhitespace: %s', (attributesAfterWhitespace, expected) => {
  const write = (writer) => {
    expect(writer.attribute(a, '0')).toBe(false);
    writer.startElement(a);
    writer.text(' ');
    expect(writer.attribute(a, '1')).toBe(attributesAfterWhitespace);
    writer.text('x');
    expect([writer.attribute(b, '2'), writer.namespace('p', 'urn:p')]).toEqual([false, false]);
  };
  expect(written(write, { attributesAfterWhitespace })).toBe(expected);
});

test('comments and instructions cannot end early', () => {
  const result = build((writer) => {
    writer.comment('a---b-');
    writer.processingInstruction('p', '?>');
  });
  expect(result.children().map((node) => node.stringValue)).toEqual(['a- - -b- ', '? >']);
});

test('prefixes are kept where they can be, reused or invented where not', () => {
  const result = written((writer) => {
    writer.startElement(createName('a', 'urn:1', 'p'), Namespaces.NONE.with('', 'urn:d'));
    writer.attribute(createName('x', 'urn:2', 'p'), '');
    writer.attribute(createName('y', 'urn:1'), '');
    writer.startElement(b);
    writer.attribute(createName('z', 'urn:3', 'p'), '');
  });
  expect(result).toBe(
    '<p:a xmlns="urn:d" xmlns:p="urn:1" xmlns:ns_1="urn:2" ns_1:x="" p:y=""><b xmlns="" xmlns:ns_2="urn:3" ns_2:z=""/></p:a>',
  );
});

test('any calls give a tree that reads back the same, with the names and namespaces asked for', () => {
  const uris = fc.constantFrom('', 'urn:1', 'urn:2', XML_NAMESPACE);
  const names = fc.tuple(fc.constantFrom('a', 'b'), uris, fc.constantFrom('', 'p', 'q', 'xml', 'xmlns', 'ns_1'));
  const one = Namespaces.NONE.with('p', 'urn:1');
  const chains = fc.constantFrom(
    undefined,
    one,
    one.with('', 'urn:2'),
    one.with('p', 'urn:2'),
    Namespaces.NONE.with('q', 'urn:1'),
  );
  const calls = fc.tuple(
    fc.constantFrom('start', 'start', 'attribute', 'attribute', 'namespace', 'end'),
    names,
    chains,
  );
  fc.assert(
    fc.property(fc.array(calls, { minLength: 8, maxLength: 30 }), (script) => {
      const asked = [{ name: a, attributes: new Set() }];
      const document = build((writer) => {
        writer.startElement(a);
        for (const [call, parts, namespaces] of script) {
          const name = createName(...parts);
          if (call === 'start') {
            writer.startElement(name, namespaces);
            asked.push({ name, namespaces, attributes: new Set() });
          } else if (call === 'end') writer.closeTo(Math.max(1, writer.depth - 1));
          else if (call === 'namespace') {
            if (writer.namespace(name.prefix, name.uri)) asked.at(-1).namespaces = undefined;
          } else if (writer.attribute(name, '')) asked.at(-1).attributes.add(name.uri + name.local);
        }
      });
      expect(outline(parse(serialize(document)))).toEqual(outline(document));
      for (const [index, element] of allNodes(document)
        .filter((node) => node.kind === 'element')
        .entries()) {
        const { name, namespaces, attributes } = asked[index];
        expect(element.name.uri).toBe(name.uri);
        expect(element.attributes.map(({ name }) => name.uri + name.local)).toEqual([...attributes]);
        for (const [prefix, uri] of namespaces?.entries() ?? []) {
          if (prefix !== element.name.prefix) expect(element.namespaces.lookup(prefix)).toBe(uri);
        }
      }
    }),
    { numRuns: 400 },
  );
});

test('a copy is the same as its source', () => {
  fc.assert(
    fc.property(documents, (source) => {
      const document = parse(source);
      expect(serialize(build((writer) => writer.copy(document)))).toBe(serialize(document));
    }),
  );
});

test('whitespace is not held back without end', () => {
  const builder = new TreeBuilder();
  const writer = new ContentWriter(builder, { attributesAfterWhitespace: true });
  builder.startDocument({});
  writer.startElement(a);
  for (let line = 0; line < 100_000; line++) writer.text('\n');
  expect(builder.document.documentElement).toBeDefined();
  writer.endElement();
  builder.endDocument();
  expect(builder.document.stringValue).toHaveLength(100_000);
});
