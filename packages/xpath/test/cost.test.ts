// Cost is counted in reads of nodes, which is exact, and not in time.
import { parse } from '@active-tags/xml';
import { compileExpression, compilePattern, evaluate } from '@active-tags/xpath';
import { describe, expect, test } from 'vitest';
import { lazyView } from './support/lazy-node.ts';
import { at, statics } from './support/statics.ts';

const wide = (count: number) =>
  `<r>${Array.from({ length: count }, (_, x) => `<a x="${x}"><b y="${-x - 1}">t</b></a><b/>`).join('')}</r>`;
const deep = (count: number) => `<r>${'<a x="1"><b/>'.repeat(count)}${'</a>'.repeat(count)}</r>`;

/** The properties read while `run` works on a document. */
function readsOf(xml: string, run: (root, host) => unknown): string[] {
  const reads: string[] = [];
  const root = lazyView(parse(xml), (property) => reads.push(property));
  const host = {
    all: evaluate('//a', root),
    ys: evaluate('//@y', root),
    nodes: evaluate('//node()', root),
    two: 2,
    yes: true,
  };
  reads.length = 0;
  run(root, host);
  return reads;
}

const evaluating = (source: string) => (root, host) => compileExpression(source, statics).value(at(root, host));
const growth = (shape, run) => readsOf(shape(800), run).length / readsOf(shape(200), run).length;

describe('four times the nodes cost about four times as much', () => {
  const axes = [
    'descendant',
    'descendant-or-self',
    'ancestor',
    'ancestor-or-self',
    'following',
    'preceding',
    'following-sibling',
    'preceding-sibling',
  ];

  // Sorting adds a logarithm, and a quadratic cost would be sixteen times as much.
  test.each(axes)('//a/%s::b', (axis) => {
    expect(growth(wide, evaluating(`//a/${axis}::b`))).toBeLessThan(5.5);
    expect(growth(deep, evaluating(`//a/${axis}::missing`))).toBeLessThan(4.5);
  });

  test.each([
    '//a/@x = //b/@y',
    '//a/@x < //b/@y',
    '$all/@x = $ys',
    '//a[@x = //b/@y]',
    '//a[@x = $ys]',
    '//a[$all/b/@y > @x]',
    '//a[count(//b) > @x]',
    '//a[//missing]',
    '//a[following-sibling::a]',
    '//a/following::a[1]',
    '//a/preceding-sibling::*[position() > 1][1]',
    '//a[../a[last()]]',
  ])('%s', (source) => expect(growth(wide, evaluating(source))).toBeLessThan(4.5));

  test.each([
    'a[1]',
    'a[last()]',
    'a[position() mod 2 = 0]',
    'a[position() = last() - 1]',
    'a[b][100]',
    'a[@x != $two][2]',
    'r[a/missing]/a',
  ])('the pattern %s, in either direction', (source) => {
    for (const order of ['slice', 'toReversed']) {
      const matching = (_, host) => {
        const [{ matches }] = compilePattern(source, statics);
        for (const node of host.nodes[order]()) matches(node, host);
      };
      expect(growth(wide, matching)).toBeLessThan(4.5);
    }
  });
});

test.each([
  'r/a[1]',
  'r/a[$two]',
  'r/a[$two + 1]',
  'r/a[$yes][2]',
  'r/a[position() < 3]',
  'r/a[last()]',
  'r/a[p:same(@x) > 1][1]',
  'boolean(//b)',
  'not(//a/following::b)',
  'string(//b)',
  'string(//a/b)',
  'string(//a//b/@y)',
  'name(//a | //b)',
  '//b = "t"',
  '(//a)[2]',
  '(//a/b)[2]',
  '(//a)[@x > 1][1]',
  '$all[@x > 1][1]',
  'string($all[last()])',
  'boolean($all/b)',
])('%s stops early', (source) => expect(growth(wide, evaluating(source))).toBe(1));

test.each([
  '//a[@x]',
  '//a[@x = "1"]',
  '//a[@x > 1]',
  'sum(//a/@x)',
  'count(//@x)',
  '//b[../@x = @y]',
  'string(r/a/@x)',
])('%s makes no attribute nodes', (source) =>
  expect(readsOf(wide(3), evaluating(source))).not.toContain('attributeNodes'),
);

test.each([
  'c[b][last()]',
  'a[@z][b]',
  'a[@z][2]',
  'a[@z and last()]',
  'a[@z and position() = 1]',
  'a[$unset]',
  'a[p:same(@z)]',
  'r[b]/c',
  'c[b]//a',
])('the pattern %s fails without a look at children or siblings', (source) => {
  const [{ matches }] = compilePattern(source, statics);
  const reads = readsOf(wide(3), (_, host) => expect(host.all.some((node) => matches(node, host))).toBe(false));
  expect(reads.filter((property) => /Child|Sibling|stringValue/.test(property))).toEqual([]);
});

test('nothing recurses on the depth of a document', () => {
  const document = parse(deep(9990));
  for (const path of [
    '//a//b',
    '//a/following::b | //b',
    '//b/preceding::b | //b',
    '//b/ancestor::a',
    '(//b)[last()]/ancestor::a',
  ]) {
    expect(evaluate(`count(${path})`, document), path).toBe(9990);
  }
  const [innermost] = evaluate('(//b)[last()]', document) as never[];
  expect(compilePattern('c//a//a//a//b', statics)[0].matches(innermost, {})).toBe(false);
});
