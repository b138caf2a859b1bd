import { compareOrder, createName, Namespaces, Spine, sendDocument, serialize, TreeBuilder } from '@active-tags/xml';
import { expect, test } from 'vitest';

const at = { uri: undefined, line: 3, column: 7 };

function open(showsRoot = false) {
  const spine = new Spine(
    { uri: 'file:///a.xml' },
    {
      showsRoot: () => showsRoot,
      onMissing(node, part) {
        throw new Error(`${part} of ${node.name.local || node.kind}`);
      },
    },
  );
  const add = (parent, name) => spine.addElement(parent, createName(name), [], Namespaces.NONE, at);
  return { spine, add, root: add(spine.document, 'root') };
}

test('a node of a spine knows its ancestors and its place, and refuses what was not kept', () => {
  const { spine, add, root } = open();
  const record = add(root, 'record');
  expect([record.parent, record.root, record.line, record.baseUri]).toEqual([root, spine.document, 3, 'file:///a.xml']);
  expect(() => record.stringValue).toThrow('content of record');
  expect(() => root.lastChild).toThrow('content of root');
  expect(() => record.nextSibling).toThrow('siblings of record');
  expect(() => record.previousSibling).toThrow('siblings of record');
  expect(() => spine.document.firstChild).toThrow('content of document');
  expect(() => record.remove()).toThrow('siblings of record');
});

test('the document can show its root', () => {
  const { spine, root } = open(true);
  expect(spine.document.firstChild).toBe(root);
  expect(root.nextSibling).toBeUndefined();
});

test('kept content can be changed, and stays in document order', () => {
  const { spine, add, root } = open();
  const first = add(root, 'first');
  const content = spine.keepContent(first, at);
  content.text('a');
  content.comment('b');
  const second = add(root, 'second');
  expect(compareOrder(first.lastChild, second)).toBeLessThan(0);
  first.append('c');
  expect(serialize(first)).toBe('<first>a<!--b-->c</first>');
  for (let turn = 0; turn < 100; turn++) expect(compareOrder(first.lastChild, second)).toBeLessThan(0);
});

test('text that its producer keeps apart stays apart, through a copy too', () => {
  const [builder, copy] = [new TreeBuilder(), new TreeBuilder()];
  builder.startDocument({ mergeText: false });
  for (const line of ['a', '', 'b']) builder.text(line);
  sendDocument(builder.document, copy);
  expect(copy.document.children().map((node) => node.stringValue)).toEqual(['a', '', 'b']);
});
