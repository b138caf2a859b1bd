import { execFileSync } from 'node:child_process';
import { lacksProgram } from '@active-tags/testing';
import { createElement, createName, parse } from '@active-tags/xml';
import { compileExpression, compilePattern, evaluate, parseExpression, RuleIndex } from '@active-tags/xpath';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { documents, expressions, patterns, portable } from './support/generate.ts';
import { lazyView } from './support/lazy-node.ts';
import { allNodes, convert, naiveEvaluator } from './support/naive.ts';
import { at, statics, variablesFor } from './support/statics.ts';

const several = (arbitrary, length: number) => fc.array(arbitrary, { minLength: 1, maxLength: length, size: 'max' });

function edited(document) {
  for (const node of evaluate('//b[1]', document) as never[]) node.insertBefore(createElement(createName('a')));
  document.documentElement.append(document.documentElement.firstChild);
  return document;
}

const ROOTS = {
  'a parsed tree': (xml: string) => parse(xml),
  'an edited tree': (xml: string) => edited(parse(xml)),
  'lazy nodes': (xml: string) => lazyView(parse(xml)),
};

describe.each(Object.entries(ROOTS))('on %s', (_, rootOf) => {
  function setUp(xml: string) {
    const root = rootOf(xml);
    const variables = variablesFor(root);
    return { all: allNodes(root), variables, naive: naiveEvaluator(root, variables) };
  }

  test('expressions give what a naive evaluator gives, in each conversion', () => {
    const property = fc.property(documents, several(fc.tuple(expressions, fc.nat()), 20), (xml, cases) => {
      const { all, variables, naive } = setUp(xml);
      const elements = all.filter((node) => node.kind === 'element');
      const shown = (value) => (Array.isArray(value) ? value.map((node) => all.indexOf(node)) : value);
      for (const [source, index] of cases) {
        const compiled = compileExpression(source, statics);
        for (const node of [all[index % all.length], elements[index % elements.length]]) {
          const expected = naive(parseExpression(source), node);
          const context = at(node, variables);
          expect(shown(compiled.value(context)), source).toEqual(shown(expected));
          for (const type in convert)
            expect(compiled[type](context), `${type}(${source})`).toBe(convert[type](expected));
        }
      }
    });
    fc.assert(property, { numRuns: 80 });
  });

  test('a pattern matches the nodes that it selects from some context, and an index finds the first that does', () => {
    const property = fc.property(documents, several(patterns, 12), (xml, sources) => {
      const { all, variables, naive } = setUp(xml);
      const index = new RuleIndex();
      const selections = sources.map((source, rule) => {
        const [pattern] = compilePattern(source, statics);
        const selected = new Set(all.flatMap((node) => naive(pattern.syntax, node)));
        expect(
          all.map((node) => pattern.matches(node, variables)),
          source,
        ).toEqual(all.map((node) => selected.has(node)));
        index.add(pattern, rule);
        return selected;
      });
      expect(all.map((node) => index.find(node, variables) ?? -1)).toEqual(
        all.map((node) => selections.findIndex((selected) => selected.has(node))),
      );
    });
    fc.assert(property, { numRuns: 40 });
  });
});

describe.skipIf(lacksProgram('xmllint'))('beside xmllint', () => {
  const place = (node: string) => `count(${node}/preceding::node()), '.', count(${node}/ancestor::node())`;
  const describeNodes = (nodes: string) =>
    `concat(count(${nodes}), ' ', ${place(`(${nodes})[1]`)}, ' ', ${place(`(${nodes})[last()]`)})`;

  test('expressions give the same values', () => {
    const queries = several(fc.oneof(portable.any, portable.nodes.map(describeNodes)), 30);
    const property = fc.property(documents, queries, (xml, sources) => {
      // xmllint cannot be given a prefix, but knows `xml`.
      const query = `concat(${sources.map((source) => `${source}, '#'`).join(', ')})`.replace(/\bp:/g, 'xml:');
      const input = xml.replace(/\bp:/g, 'xml:');
      const theirs = execFileSync('xmllint', ['--xpath', query, '-'], { input, encoding: 'utf8' }).split('#');
      const ours = (evaluate(query, parse(input)) as string).split('#');
      for (const [index, source] of sources.entries()) expect(ours[index], source).toBe(theirs[index]);
    });
    fc.assert(property, { numRuns: 60 });
  });
});
