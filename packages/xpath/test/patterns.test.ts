import { createElement, createName, parse } from '@active-tags/xml';
import { compilePattern, evaluate, RuleIndex } from '@active-tags/xpath';
import { expect, test } from 'vitest';
import { statics } from './support/statics.ts';

const select = (source: string, node) => evaluate(source, node) as never[];

test('each alternative has the default priority of XSLT 1.0 §5.5', () => {
  const source =
    "a | @p:a | processing-instruction('t') | p:* | * | @* | node() | text() | a[1] | a/b | //a | / | id('a')";
  expect(compilePattern(source, statics).map((pattern) => pattern.defaultPriority)).toEqual([
    0, 0, 0, -0.25, -0.5, -0.5, -0.5, -0.5, 0.5, 0.5, 0.5, 0.5, 0.5,
  ]);
});

test.each([
  ["id('i')", 'a'],
  ["id('i')/*", 'b'],
  ["id('i')//*", 'b c'],
  ["key('k', 'd')/e", 'e '.repeat(20).trim()],
  ["key('k', 'c')", 'c'],
])('%s matches from the nodes of its function', (source, names) => {
  const document = parse(`<r><a xml:id="i"><b><c/></b></a>${'<d><e/></d>'.repeat(20)}<e/></r>`);
  const key = {
    minArguments: 2,
    maxArguments: 2,
    returns: 'nodes',
    compile:
      ([, name]) =>
      (context) =>
        select(`//${name.string(context)}`, context.node),
  };
  const [{ matches }] = compilePattern(source, { ...statics, function: () => key });
  const matched = select('//*', document).filter((node) => matches(node, {}));
  expect(matched.map((node) => node.name.local).join(' ')).toBe(names);
});

test.each([
  'a[position() mod 3 = 0]',
  'a[not(@x)][position() = last() - 2]',
  'a[30]',
  'r[count(a[not(@x)]) mod 2 = 0]/a',
])('%s stays right among many siblings as the tree is edited', (source) => {
  const document = parse(`<r>${'<a/><b/>'.repeat(40)}</r>`);
  const [{ matches }] = compilePattern(source, statics);
  const host = {};
  const edits = [
    () => {},
    (all) => all[0].remove(),
    (all) => all[5].insertBefore(createElement(createName('a'))),
    (all) => all.at(-1).setAttribute('x', '1'),
    (all) => all[2].rename('b'),
    (all) => createElement(createName('other')).append(all[3]),
  ];
  for (const edit of edits) {
    edit(select('//a', document));
    const all = select('//a', document);
    const indexes = (nodes) => nodes.map((node) => all.indexOf(node));
    expect(indexes(all.filter((node) => matches(node, host)))).toEqual(indexes(select(`//${source}`, document)));
  }
});

test('positions follow the variables that they depend on', () => {
  const all = select('//a', parse(`<r>${'<a x="1"/><a x="2"/>'.repeat(40)}</r>`));
  const [{ matches }] = compilePattern('a[@x >= $least][position() mod 40 = 0]', statics);
  const host = { least: 1 };
  const matching = () => all.flatMap((node, index) => (matches(node, host) ? index : []));
  expect(matching()).toEqual([39, 79]);
  host.least = 2;
  expect(matching()).toEqual([79]);
});

test('an index skips the rules that are not accepted, and takes more rules after use', () => {
  const element = parse('<a/>').documentElement;
  const index = new RuleIndex();
  const add = (source: string) => index.add(compilePattern(source, statics)[0], source);
  ['b', '*', '@a'].forEach(add);
  expect(index.find(element, {})).toBe('*');
  expect(index.find(element, {}, (rule) => rule !== '*')).toBeUndefined();
  add('a');
  expect(index.find(element, {}, (rule) => rule !== '*')).toBe('a');
});
