import { createName, Namespaces, parse } from '@active-tags/xml';
import { asString, compileExpression, evaluate } from '@active-tags/xpath';
import { expect, test } from 'vitest';
import { at, statics } from './support/statics.ts';

const names = (nodes) => nodes.map((node) => node.name.local).join(' ');

function object(kind: string, local: string, children = [], attributes = []) {
  const node = {
    kind,
    name: createName(local),
    namespaces: Namespaces.NONE,
    stringValue: local.toUpperCase(),
    firstChild: children[0],
    lastChild: children.at(-1),
    attributeNodes: () => attributes,
    attribute: (wanted: string) => attributes.find(({ name }) => name.local === wanted)?.stringValue,
  };
  for (const [rank, attribute] of attributes.entries()) Object.assign(attribute, { parent: node, rank });
  for (const [rank, child] of children.entries()) {
    Object.assign(child, { parent: node, rank, previousSibling: children[rank - 1], nextSibling: children[rank + 1] });
  }
  return node;
}

test.each([
  ['@match/*', 'one two'],
  ['@match//*', 'one inner two'],
  ['.//*', 'field'],
  ['(. | @match)//*', 'one inner two field'],
  ['@match/two/ancestor::node()', 'request match'],
  ['@match/one/following::*', 'two field'],
  ['@match/*/following::*', 'two field'],
  ['field/preceding::*', ''],
  ['@match/one[/field][. = "ONE"]', 'one'],
])('where an attribute holds an object, %s is "%s"', (source, expected) => {
  const groups = [object('element', 'one', [object('element', 'inner')]), object('element', 'two')];
  const request = object('element', 'request', [object('element', 'field')], [object('attribute', 'match', groups)]);
  expect(names(evaluate(source, request))).toBe(expected);
});

test('a sequence keeps its order in predicates and string(), and loses it in paths and unions', () => {
  const document = parse('<r><a>1</a><b>2</b><c>3</c></r>');
  const s = Object.freeze((evaluate('r/*', document) as never[]).toReversed());
  const run = (source: string) => evaluate(source, document, { variables: { s } });
  expect(names(run('$s[position() < 3]'))).toBe('c b');
  expect(run('string($s)')).toBe('3');
  expect(run('string($s | /..)')).toBe('1');
  expect(run('string($s[*|text()] | /..)')).toBe('1');
  expect(names(run('$s/.'))).toBe('a b c');
  expect(names(run('$s | /..'))).toBe('a b c');
});

test('an absolute path in a predicate starts at the root of each node', () => {
  const nodes = ['<r k="1"><a>1</a><a>2</a></r>', '<r k="2"><a>1</a><a>2</a></r>'].flatMap((xml) =>
    evaluate('//a', parse(xml)),
  );
  expect(evaluate('$nodes[. = /r/@k]', nodes[0], { variables: { nodes } }).map((node) => nodes.indexOf(node))).toEqual([
    0, 3,
  ]);
});

test('nothing is remembered from one evaluation to the next', () => {
  const document = parse('<r><a>1</a><a>2</a><b>1</b></r>');
  const { string } = compileExpression('r/a[. = //b]', statics);
  expect(string(at(document))).toBe('1');
  document.documentElement.lastChild.setValue('2');
  expect(string(at(document))).toBe('2');
});

test('a function may evaluate the expression that calls it, with other variables', () => {
  const document = parse('<r><a>1</a><a>2</a><a>3</a></r>');
  const inner: string[] = [];
  const again = (context) =>
    context.host.wanted === '2' || inner.push(asString(expression.value(at(document, { wanted: '2' })))) > 0;
  const expression = compileExpression('r/a[again()][. = $wanted]', {
    ...statics,
    function: () => ({
      minArguments: 0,
      maxArguments: 0,
      returns: 'boolean',
      ignoresPosition: true,
      compile: () => again,
    }),
  });
  expect(expression.string(at(document, { wanted: '3' }))).toBe('3');
  expect(inner).toEqual(['2', '2', '2']);
});
