import {
  compareOrder,
  createDocument,
  createElement,
  createName,
  createText,
  Namespaces,
  namespaceNodes,
  parse,
  placeOf,
  Resolver,
  sendDocument,
  sendNode,
  serialize,
  sortInDocumentOrder,
  TreeBuilder,
  textSections,
} from '@active-tags/xml';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allNodes, documents, objectNode, outline } from './tree-arbitraries.ts';

function rebuild(source, options) {
  const builder = new TreeBuilder(options);
  sendDocument(parse(source), builder);
  return builder.document;
}

describe('reading a tree', () => {
  test('links run both ways, and attributes keep their identity', () => {
    const a = parse('<a x="1" p:x="2" xmlns:p="urn:p">t<b>u</b><!--c--></a>').documentElement;
    const [text, b, comment] = a.children();
    expect([text.previousSibling, a.lastChild.nextSibling]).toEqual([undefined, undefined]);
    expect(comment.previousSibling).toBe(b);
    expect(a.lastChild).toBe(comment);
    expect(a.stringValue).toBe('tu');
    expect([a.attribute('x'), a.attribute('x', 'urn:p'), a.attribute('y')]).toEqual(['1', '2', undefined]);
    expect(a.attributeNodes()[1]).toBe(a.attributeNodes()[1]);
    expect(a.attributeNodes()[1].root).toBe(a.parent);
    expect(namespaceNodes(b).map((node) => node.name.local)).toEqual(['xml', 'p']);
    expect(namespaceNodes(b)[1]).toBe(namespaceNodes(b)[1]);
  });

  test('text merges its CDATA and remembers it', () => {
    const text = parse('<a>x<![CDATA[<]]>y</a>').documentElement.firstChild;
    expect(text.stringValue).toBe('x<y');
    expect(textSections(text).map(({ kind }) => kind)).toEqual(['text', 'cdata', 'text']);
  });

  test('adjacent text can be kept apart', () => {
    expect(rebuild('<a>x<![CDATA[y]]></a>', { mergeText: false }).documentElement.children()).toHaveLength(2);
    const document = createDocument({ mergeText: false });
    document.append('x');
    document.append(createText('y', 'cdata'));
    expect(document.children().map((node) => node.stringValue)).toEqual(['x', 'y']);
  });

  test('stripping honours xml:space and looks at whole text nodes', () => {
    const source = '<a> <b xml:space="preserve"> <c xml:space="default"> </c></b> <![CDATA[x]]><keep> </keep> </a>';
    const document = rebuild(source, { stripSpace: (name) => name.local !== 'keep' });
    expect(serialize(document.documentElement)).toBe(
      '<a><b xml:space="preserve"> <c xml:space="default"/></b> <![CDATA[x]]><keep> </keep></a>',
    );
  });

  test.each([
    ['file:///d/a.xml', '../e/', 'file:///e/'],
    ['zip:file:///a.zip!/d/a.xml', '../../e/f', 'zip:file:///a.zip!/e/f'],
    ['web:///d/a b.xml', '/e/./f', 'web:///e/f'],
    [undefined, 'e/', 'e/'],
  ])('xml:base under %s', (uri, base, expected) => {
    expect(parse(`<a xml:base="${base}"><b/></a>`, { uri }).documentElement.firstChild.baseUri).toBe(expected);
  });

  test('nodes know their external entity, in a copy too', () => {
    const file = { isLocal: true, read: () => new TextEncoder().encode('\n<b><c/></b>') };
    const document = parse('<!DOCTYPE a [<!ENTITY e SYSTEM "p/e.xml">]><a>&e;<d/></a>', {
      uri: 'file:///a.xml',
      external: 'local',
      resolver: new Resolver({ schemes: { file } }),
    });
    const builder = new TreeBuilder();
    sendDocument(document, builder);
    for (const copy of [document, document.clone(), builder.document]) {
      const [, b, d] = copy.documentElement.children();
      expect([b.firstChild.baseUri, d.baseUri]).toEqual(['file:///p/e.xml', 'file:///a.xml']);
      expect(placeOf(b)).toEqual({ uri: 'file:///p/e.xml', line: 2, column: 1 });
    }
  });
});

describe('places', () => {
  test('are exact inside values when the source is kept', () => {
    const a = parse('<a x="😀"\r\n   y = "&lt;&#x1F600;!">😀<b/>t&amp;\r\n<![CDATA[&?]]></a>', {
      keepSource: true,
    }).documentElement;
    const pointAt = (node, offset) => {
      const { line, column, sourceLine } = placeOf(node, offset);
      return [line, sourceLine.slice(column - 1, column + 1)];
    };
    expect(pointAt(a.attributeNodes()[1])).toEqual([2, 'y ']);
    expect(pointAt(a.attributeNodes()[1], 3)).toEqual([2, '!"']);
    expect(pointAt(a.lastChild, 4)).toEqual([3, '?]']);
    const b = a.children()[1];
    expect(placeOf(b)).toMatchObject({ line: b.line, column: b.column });
    expect(pointAt(b)).toEqual([2, '<b']);
  });

  test('hold on very long lines', () => {
    const b = parse(`\n<a>${'x'.repeat(70_000)}<b/></a>`).documentElement.lastChild;
    expect([b.line, b.column]).toEqual([2, 70_004]);
  });
});

describe('document order', () => {
  test('sorting any selection gives document order without duplicates', () => {
    fc.assert(
      fc.property(documents, fc.array(fc.nat()), (source, picks) => {
        const nodes = allNodes(parse(source)).flatMap((node) => [node, ...namespaceNodes(node)]);
        const indexes = picks.map((pick) => pick % nodes.length);
        const sorted = sortInDocumentOrder(indexes.map((index) => nodes[index]));
        expect(sorted.map((node) => nodes.indexOf(node))).toEqual([...new Set(indexes)].sort((a, b) => a - b));
      }),
    );
  });

  test('trees come in order of creation, and objects as first compared', () => {
    const [first, second] = [parse('<a/>'), parse('<a/>')];
    expect(compareOrder(second, first.firstChild)).toBeGreaterThan(0);
    const [x, y, child] = ['x', 'y', 'c'].map((local) => objectNode(createName(local)));
    const parent = objectNode(createName('p'), [child]);
    const names = (nodes) => sortInDocumentOrder(nodes).map((node) => node.name.local);
    expect(names([y, x])).toEqual(['y', 'x']);
    expect(names([child, x, parent, y, first.firstChild])).toEqual(['a', 'y', 'x', 'p', 'c']);
  });
});

describe('sending', () => {
  test('a tree built from the events of another is the same, as is a clone', () => {
    fc.assert(
      fc.property(documents, (source) => {
        const document = parse(source);
        expect(outline(rebuild(source))).toEqual(outline(document));
        expect(serialize(document.clone())).toBe(serialize(document));
      }),
    );
  });

  test('an element sent as a document keeps its base URI', () => {
    const b = parse('<a xml:base="d/"><b xml:base="e/"/></a>', { uri: 'file:///a.xml' }).documentElement.firstChild;
    const builder = new TreeBuilder();
    sendDocument(b, builder);
    expect(builder.document.documentElement.baseUri).toBe('file:///d/e/');
  });

  test('an object gets the namespaces that its names need', () => {
    const size = { kind: 'attribute', name: createName('size', 'urn:io', 'io'), stringValue: '3' };
    const more = { namespaces: Namespaces.NONE };
    const object = objectNode(
      createName('d'),
      [objectNode(createName('f'), [], { ...more, attributeNodes: () => [size] })],
      more,
    );
    const builder = new TreeBuilder();
    sendNode(object, builder);
    expect(serialize(builder.document.firstChild)).toBe('<d><f xmlns:io="urn:io" io:size="3"/></d>');
  });

  test('sendDocument waits when asked to, and only then', async () => {
    const document = parse(`<a>${'<b/>'.repeat(5000)}</a>`);
    expect(sendDocument(document, new TreeBuilder())).toBeUndefined();
    const builder = new TreeBuilder();
    builder.drain = () => Promise.resolve();
    const done = sendDocument(document, builder);
    expect(builder.document.firstChild.children().length).toBeLessThan(2000);
    await done;
    expect(builder.document.firstChild.children()).toHaveLength(5000);
  });

  test('nothing overflows the stack at 10,000 levels', () => {
    let element = createElement('a');
    element.append('x');
    for (let depth = 1; depth < 10_000; depth++) {
      const outer = createElement('a');
      outer.append(element);
      element = outer;
    }
    expect(element.clone().stringValue).toBe('x');
    for (const method of ['xml', 'html', 'canonical']) {
      expect(serialize(element, { method })).toBe(`${'<a>'.repeat(10_000)}x${'</a>'.repeat(10_000)}`);
    }
  });
});

test('the attributes of a large tree, which are held packed, read and change as any others', () => {
  const tags = ['<e a="1"/>', '<e a="1" p:a="2"/>', '<e a="1" b="2" c="3"/>', '<e a="1" b="2" c="3" d="4"/>'].join('');
  const text = `<r xmlns:p="urn:p">${tags.repeat(6000)}</r>`;
  const root = parse(text).documentElement;
  expect(serialize(root)).toBe(text);
  const [, two, three] = root.children().slice(-4);
  expect([two.attribute('a'), two.attribute('a', 'urn:p'), three.attribute('c'), three.attribute('d')]).toEqual([
    '1',
    '2',
    '3',
    undefined,
  ]);
  const [first] = three.attributeNodes();
  three.setAttribute('b', 'new');
  three.removeAttribute('c');
  expect(three.attributeNodes()[0]).toBe(first);
  expect(serialize(three.clone())).toBe('<e xmlns:p="urn:p" a="1" b="new"/>');
});
