import { parse, serialize } from '@active-tags/xml';
import { asString, evaluate } from '@active-tags/xpath';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith, reflex } from '../../../tooling/testing/index.ts';

const name = fc.constantFrom('a', 'b', 'c', 'd');
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(name, fc.constantFrom('', ' n="1"', ' n="2"'), fc.array(tie('child'), { minLength: 1, maxLength: 4 }))
    .map(([tag, attribute, children]) => `<${tag}${attribute}>${children.join('')}</${tag}>`),
  child: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.constantFrom('1', '2', '<![CDATA[3]]>', '<!--4-->', '<?p 5?>', '<a/>'),
    { arbitrary: tie('element'), weight: 2 },
  ),
}));

const axis = fc.constantFrom(
  ...['ancestor', 'ancestor-or-self', 'descendant', 'descendant-or-self', 'parent', 'self'],
  ...['following', 'following-sibling', 'preceding', 'preceding-sibling'],
);
const nodeTest = fc.oneof({ arbitrary: name, weight: 3 }, fc.constantFrom('*', 'node()', 'text()', 'comment()'));
const { query } = fc.letrec((tie) => ({
  predicate: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom('', '', '[1]', '[last()]', '[. > 1]', '[string()]'),
    fc.oneof(
      tie('relative').map((path) => `[${path}]`),
      tie('relative').map((path) => `[${path} = 1]`),
    ),
  ),
  step: fc.oneof(
    { arbitrary: fc.tuple(nodeTest, tie('predicate')).map((parts) => parts.join('')), weight: 3 },
    fc.tuple(axis, fc.constant('::'), nodeTest, tie('predicate')).map((parts) => parts.join('')),
    fc.constantFrom('.', '..', '@n'),
  ),
  relative: fc.oneof(
    tie('step'),
    fc.tuple(tie('step'), fc.constantFrom('/', '//'), tie('step')).map((parts) => parts.join('')),
  ),
  path: fc.oneof(
    tie('relative').map((path) => `//${path}`),
    fc.tuple(name, tie('relative')).map(([first, path]) => `//${first}/${path}`),
  ),
  query: fc
    .tuple(fc.constantFrom('X', 'count(X)', 'sum(X)', 'name(X)', '(X | Y)[2]', 'X = Y', '-X'), tie('path'), tie('path'))
    .map(([form, x, y]) => form.replace('X', x).replace('Y', y)),
}));

function onWholeTree(expression, xml) {
  const value = evaluate(expression, parse(xml));
  const show = (node) =>
    ['text', 'attribute'].includes(node.kind)
      ? node.stringValue
      : serialize(node, { omitXmlDeclaration: true }).trimEnd();
  return (Array.isArray(value) ? value.map(show) : [asString(value)]).map((line) => `${line}\n`).join('');
}

test('a query answers as on the whole tree', { timeout: 120_000 }, async () => {
  const cwd = folderWith({});
  const agrees = fc.asyncProperty(element, query, async (xml, expression) => {
    const { out, err } = await reflex(['query', '--', expression, '-'], { cwd, stdin: xml });
    expect({ out, err }).toEqual({ out: onWholeTree(expression, xml), err: '' });
  });
  await fc.assert(agrees, { numRuns: 80 });
});

test('a query of a few elements reads a file whose tree would not fit the heap', async () => {
  const filler = '<i a="1">text</i>'.repeat(500_000);
  const files = { 'big.xml': `<r xmlns:p="u">${filler}<s xml:lang="fr"><t p:k="x">é</t></s>${filler}</r>` };
  const result = await reflex(['query', '//t[lang("fr")][@p:k = $k]', 'big.xml', '-Dk=x'], {
    files,
    env: { NODE_OPTIONS: '--max-old-space-size=64' },
  });
  expect(result).toMatchObject({ status: 0, out: '<t xmlns:p="u" p:k="x">é</t>\n' });
});

test('id() and the functions of modules see the whole tree', async () => {
  const stdin = '<r><a xml:id="k">1</a><a>2</a></r>';
  expect((await reflex(['query', 'string(id("k"))', '-'], { stdin })).out).toBe('1\n');
  expect((await reflex(['query', 'xcl:join(//a, "+")', '-'], { stdin })).out).toBe('1+2\n');
});
