import {
  changeTogether,
  compareOrder,
  createAttribute,
  createComment,
  createDocument,
  createElement,
  createName,
  createText,
  namespaceNodes,
  parse,
  serialize,
  XML_NAMESPACE,
} from '@active-tags/xml';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allNodes, documents, outline } from './tree-arbitraries.ts';

const element = (source) => parse(source).documentElement;
const refused = (message, code = 'xml:invalid-change') =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });

function expectInOrder(nodes) {
  expect(nodes.findIndex((node, index) => index > 0 && compareOrder(nodes[index - 1], node) >= 0)).toBe(-1);
}

describe('changes', () => {
  test('text that comes to lie side by side is merged, and keeps its CDATA', () => {
    const a = element('<a>x<b/><![CDATA[y]]></a>');
    a.children()[1].replaceWith('-');
    a.append('z');
    expect(a.children()).toHaveLength(1);
    expect(serialize(a)).toBe('<a>x-<![CDATA[y]]>z</a>');
  });

  test('changeTogether keeps selected text apart until all is done', () => {
    const a = element('<a>1<b/>2<c/>3</a>');
    const selected = a.children().slice(1, 4);
    changeTogether(selected, () => {
      for (const node of selected) node.remove();
    });
    expect(a.children().map((node) => node.stringValue)).toEqual(['13']);
  });

  test('a document gives up its children, and a node can be replaced by its own child', () => {
    const a = element('<a>1<b><c/></b></a>');
    a.lastChild.insertBefore(parse('2<d/>', { mode: 'fragment' }));
    a.lastChild.replaceWith(a.lastChild.firstChild);
    expect(serialize(a)).toBe('<a>12<d/><c/></a>');
    expect(a.firstChild.stringValue).toBe('12');
  });

  test('attributes keep their place and their nodes, and lists handed out never change', () => {
    const a = element('<a x="1" y="2" z="3"/>');
    const [before, [x, y, z]] = [a.attributes, a.attributeNodes()];
    y.rename('w');
    a.setAttribute('w', '4');
    x.remove();
    z.replaceWith(createAttribute('v', '5'));
    a.append(x);
    expect(serialize(a)).toBe('<a w="4" v="5" x="1"/>');
    expect([y.stringValue, z.parent]).toEqual(['4', undefined]);
    expect(a.attributeNodes()[2]).toBe(x);
    expect(before.map(({ value }) => value)).toEqual(['1', '2', '3']);
  });

  test('attributes agree with a list, be they few or many', () => {
    const steps = fc.array(fc.tuple(fc.constantFrom('set', 'remove', 'rename', 'list'), fc.nat(20), fc.nat(400)));
    fc.assert(
      fc.property(fc.constantFrom(0, 16, 300), steps, (count, script) => {
        let model = Array.from({ length: count }, (_, index) => [`a${index}`, '']);
        const a = element(`<a ${model.map(([name]) => `${name}=""`).join(' ')}/>`);
        for (const [step, first, second] of [...script, ['list']]) {
          const [name, other] = [`a${first}`, `a${second}`];
          const entry = model.find(([key]) => key === name);
          expect(a.attribute(name)).toBe(entry?.[1]);
          if (step === 'set') {
            a.setAttribute(name, other);
            if (entry) entry[1] = other;
            else model.push([name, other]);
          } else if (step === 'remove') {
            a.removeAttribute(name);
            model = model.filter((kept) => kept !== entry);
          } else if (step === 'list') {
            expect(a.clone().attributes.map(({ name, value }) => [name.local, value])).toEqual(model);
            expectInOrder(a.attributeNodes());
          } else if (entry && a.attribute(other) === undefined) {
            a.attributeNodes()[model.indexOf(entry)].rename(other);
            entry[0] = other;
          }
        }
      }),
    );
  });

  test('names bring their namespaces, and leave those of other nodes alone', () => {
    const a = element('<a xmlns="urn:a" xmlns:p="urn:p" p:x="1"><b/></a>');
    const binding = namespaceNodes(a)[2];
    a.append(createElement('plain'));
    a.setAttribute(createName('y', 'urn:other', 'p'), '2');
    a.firstChild.rename(createName('b', 'urn:b'));
    expect(serialize(a)).toBe(
      '<a xmlns="urn:a" xmlns:p="urn:p" xmlns:ns_1="urn:other" p:x="1" ns_1:y="2"><b xmlns="urn:b"/><plain xmlns=""/></a>',
    );
    expect(a.lastChild.namespaces.lookup('ns_1')).toBe('urn:other');
    expect(namespaceNodes(a)[2]).toBe(binding);
  });

  test('the DOCTYPE keeps its place', () => {
    const document = parse('<!--1--><!--2--><!DOCTYPE a><!--3--><a/>');
    document.children()[1].remove();
    expect(serialize(document, { omitXmlDeclaration: true })).toBe('<!--1-->\n<!DOCTYPE a>\n<!--3-->\n<a/>\n');
  });

  test('IDs of the DTD follow renaming', () => {
    const document = parse('<!DOCTYPE a [<!ATTLIST b k ID #IMPLIED>]><a><b k="1"/><c k="2"/></a>');
    const [b, c] = document.documentElement.children();
    expect(document.elementById('1')).toBe(b);
    b.rename('c');
    c.rename('b');
    expect(document.elementById('1')).toBeUndefined();
    expect(document.elementById('2')).toBe(c);
  });

  test('each change gives the trees that it touches a new revision', () => {
    const [a, other] = [element('<a x="1">t<b/></a>'), element('<o/>')];
    const changes = [
      () => a.setAttribute('y', '2'),
      () => a.attributeNodes()[0].remove(),
      () => a.firstChild.setValue('u'),
      () => a.rename('c'),
      () => other.append(a.lastChild),
      () => a.append('v'),
    ];
    const seen = new Set([a.revision, other.revision]);
    for (const change of changes) {
      change();
      seen.add(a.firstChild.revision).add(other.revision);
    }
    expect(seen.size).toBe(2 + changes.length + 1);
  });

  test('impossible changes are refused, and change nothing', () => {
    const source = '<a x="1" y="2"><b>t</b></a>';
    const a = element(source);
    const [b, x] = [a.firstChild, a.attributeNodes()[0]];
    expect(() => b.append(a)).toThrow(refused(/element "a" inside itself/));
    expect(() => b.insertAfter(a.parent)).toThrow(refused(/inside itself/));
    expect(() => b.firstChild.append('u')).toThrow(refused(/a text node/));
    expect(() => a.parent.insertAfter('u')).toThrow(refused(/not a child/));
    expect(() => b.insertBefore(x)).toThrow(refused(/attribute "x"/));
    expect(() => x.replaceWith(b)).toThrow(refused(/Only an attribute/));
    expect(() => x.rename('y')).toThrow(refused(/already/));
    expect(() => b.firstChild.rename('u')).toThrow(refused(/renamed/));
    expect(() => namespaceNodes(a)[0].remove()).toThrow(refused(/namespace/));
    expect(() => b.rename('1st')).toThrow(refused(/"1st"/, 'xml:invalid-name'));
    expect(() => b.rename('p:b')).toThrow(refused(/not declared/, 'xml:invalid-name'));
    expect(() => b.setAttribute('xmlns', 'u')).toThrow(refused(/no attribute/, 'xml:invalid-name'));
    expect(serialize(a)).toBe(source);
  });

  test.each(['insertBefore', 'insertAfter'])('order survives a long run of %s at one spot', (insert) => {
    const a = element('<a><b/><c/><d/></a>');
    const spot = a.children()[1];
    for (let count = 0; count < 20_000; count++) (count % 2 ? spot : a.firstChild)[insert](createElement('e'));
    expectInOrder(a.children());
  });
});

/** The same changes on plain arrays, where text is one item for each character and so needs no merging. */
describe('against a model', () => {
  const steps = fc.array(
    fc.tuple(
      fc.constantFrom('append', 'append', 'insertBefore', 'insertAfter', 'replaceWith', 'remove', 'id'),
      fc.nat(),
      fc.nat(),
    ),
    { minLength: 10, maxLength: 60 },
  );
  const descendants = (item) => [item, ...(item.children ?? []).flatMap(descendants)];
  const show = (item) =>
    item.text ??
    `<${item.name}${item.id ? ` xml:id="${item.id}"` : ''}>${item.children.map(show).join('')}</${item.name}>`;

  function detach(item) {
    item.parent?.children.splice(item.parent.children.indexOf(item), 1);
    item.parent = undefined;
  }

  function change(step, target, content) {
    const parent = step === 'append' ? target : target.parent;
    const gap = {};
    const index =
      step === 'append' ? parent.children.length : parent.children.indexOf(target) + +(step === 'insertAfter');
    parent.children.splice(index, 0, gap);
    if (step === 'replaceWith') detach(target);
    detach(content);
    parent.children[parent.children.indexOf(gap)] = Object.assign(content, { parent });
  }

  function check(root) {
    expect(serialize(root.node, { method: 'canonical' })).toBe(show(root));
    const nodes = allNodes(root.node);
    expectInOrder(nodes);
    expect(nodes.every((node) => node.root === root.node)).toBe(true);
    expect(nodes.some((node) => node.kind === 'text' && node.previousSibling?.kind === 'text')).toBe(false);
    for (const id of ['i0', 'i1']) {
      expect(root.node.elementById(id) === descendants(root).find((item) => item.id === id)?.node).toBe(true);
    }
  }

  test('content, order, roots and IDs agree after every step', () => {
    fc.assert(
      fc.property(steps, (script) => {
        const items = [...'abcdefgh'].map((name) => ({ name, children: [], node: createElement(name) }));
        for (const [step, targetPick, pick] of script) {
          const target = items[targetPick % items.length];
          const content = items[pick % 12] ?? { text: String(pick % 10) };
          const parent = step === 'append' ? target : target.parent;
          const run = () => target.node[step](content.node ?? content.text);
          if (step === 'id') {
            target.id = `i${pick % 2}`;
            target.node.setAttribute('xml:id', target.id);
          } else if (step === 'remove') {
            run();
            detach(target);
          } else if (step === 'replaceWith' && content === target) run();
          else if (parent === undefined || descendants(content).includes(parent)) expect(run).toThrow(refused(/./));
          else {
            run();
            change(step, target, content);
          }
          for (const item of items) if (item.parent === undefined && pick % 3 > 0) check(item);
        }
      }),
      { numRuns: 60 },
    );
  });
});

test('after any changes, a tree is what writing and reading it would give', () => {
  const names = fc.constantFrom(
    createName('n'),
    createName('n', 'urn:a'),
    createName('n', 'urn:new', 'p'),
    createName('m', 'urn:new', 's'),
    createName('lang', XML_NAMESPACE),
  );
  const changes = {
    rename: (target, name) => target.rename(name),
    attribute: (target, name) => target.setAttribute(name, 'v'),
    create: (target, name) => target.append(createElement(name)),
    copy: (target, _, other) => target.append(other.clone()),
    value: (target) => target.setValue('v'),
    leaf: (target, name) => target.append(name.uri ? createComment('c') : createText('<', 'cdata')),
    move: (target, _, other) => allNodes(other).includes(target) || target.append(other),
  };
  const script = fc.array(fc.tuple(fc.constantFrom(...Object.keys(changes)), names, fc.nat(), fc.nat()), {
    maxLength: 8,
  });
  fc.assert(
    fc.property(documents, script, (source, steps) => {
      const document = createDocument();
      document.append(parse(source));
      for (const [step, name, first, second] of steps) {
        const elements = allNodes(document).filter((node) => node.kind === 'element');
        changes[step](elements[first % elements.length], name, elements[second % elements.length]);
      }
      expect(outline(document)).toEqual(outline(parse(serialize(document))));
      expectInOrder(allNodes(document));
    }),
    { numRuns: 200 },
  );
});
