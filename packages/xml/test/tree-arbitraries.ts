import fc from 'fast-check';

const PIECES = [
  'a',
  ' ',
  '\n',
  '&#13;',
  '&#9;',
  '&#10;',
  '&amp;',
  '&lt;',
  ']]&gt;',
  "'",
  '&quot;',
  'é',
  '€',
  '😀',
  '\u0085',
];
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''));
const misc = fc.constantFrom('<!-- a & b -->', '<!---->', '<?go?>', '<?go far > away?>');
const declarations = fc.tuple(
  fc.constantFrom('', '', ' xmlns=""', ' xmlns="urn:a"', ' xmlns="urn:b"'),
  fc.constantFrom('', '', ' xmlns:p="urn:a"', ' xmlns:p="urn:z"'),
);
const attributes = fc
  .uniqueArray(fc.tuple(fc.constantFrom('z', 'b', 'p:b', 'q:a', 'xml:lang'), text), { selector: ([name]) => name })
  .map((pairs) => pairs.map(([name, value]) => ` ${name}="${value}"`).join(''));

const { content } = fc.letrec((tie) => ({
  content: fc.array(tie('item'), { maxLength: 4 }).map((items) => items.join('')),
  item: fc.oneof({ maxDepth: 4 }, text, misc, fc.constant('<![CDATA[<&]]]>'), { weight: 4, arbitrary: tie('element') }),
  element: fc
    .tuple(fc.constantFrom('a', 'b', 'p:a', 'q:c'), declarations, attributes, tie('content'))
    .map(([name, declared, given, inside]) => `<${name}${declared.join('')}${given}>${inside}</${name}>`),
}));

/** The text of a document with namespaces, references, CDATA, comments and instructions. */
export const documents = fc
  .tuple(fc.array(misc, { maxLength: 2 }), content, fc.array(misc, { maxLength: 2 }))
  .map(
    ([before, inside, after]) => `${before.join('')}<r xmlns:q="urn:q" xmlns:p="urn:p">${inside}</r>${after.join('')}`,
  );

/** A node and its descendants in document order, with their attributes. */
export function allNodes(node) {
  return [node, ...node.attributeNodes(), ...node.children().flatMap(allNodes)];
}

/** All that XPath can tell of a node, as plain data. */
export function outline(node) {
  if (node.kind !== 'element' && node.kind !== 'document') return [node.kind, node.name.local, node.stringValue];
  return {
    name: node.name,
    namespaces: Object.fromEntries(node.namespaces.entries()),
    attributes: node.attributes.map(({ name, value }) => [name, value]),
    children: node.children().map(outline),
  };
}

/** An object that implements `Node`, as a directory or a row does. */
export function objectNode(name, children = [], more = {}) {
  const node = { kind: 'element', name, rank: 0, stringValue: '', attributeNodes: () => [], ...more };
  children.forEach((child, rank) => {
    Object.assign(child, { parent: node, rank, previousSibling: children[rank - 1], nextSibling: children[rank + 1] });
  });
  return Object.assign(node, { firstChild: children[0], lastChild: children.at(-1) });
}
