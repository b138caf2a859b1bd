import { existsSync } from 'node:fs';
import { lacks } from '@active-tags/testing';
import { Resolver } from '@active-tags/xml';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { among, errorOf, fileScheme, validityErrors } from './reading.ts';

const LEAVES = '<!ELEMENT b EMPTY><!ELEMENT c EMPTY><!ELEMENT d EMPTY>';
const check = (subset, body) =>
  validityErrors(`<!DOCTYPE a [${subset}]>\n${body}`).map((error) => error.replace('xml:error ', ''));

describe('content', () => {
  test.each([
    ['(b,c)', '<a> <b/><!--x--><c/> </a>', []],
    ['(b,c?,d)', '<a><b/><b/></a>', ['2:8 Found <b> in <a>, where <c> or <d> was expected.']],
    ['(b,c+)', '<a><b/></a>', ['2:8 <a> ends too soon: <c> was expected.']],
    ['(b*)', '<a>\n  oops </a>', ['3:3 Found the text "oops" in <a>, where <b> or </a> was expected.']],
    ['(b*)', '<a><![CDATA[ ]]></a>', ['2:4 Found a CDATA section in <a>, where <b> or </a> was expected.']],
    ['(b*)', '<a>&#32;</a>', ['2:4 Found a character reference in <a>, where <b> or </a> was expected.']],
    ['(#PCDATA|b)*', '<a>x<b/><c/></a>', ['2:9 Found <c> in <a>, where text, <b> or </a> was expected.']],
    ['EMPTY', '<a> <b/></a>', ['2:4 Found white space in <a>, which is declared EMPTY.']],
    ['EMPTY', '<a><!----></a>', ['2:4 Found a comment in <a>, which is declared EMPTY.']],
    ['ANY', '<a>x<c/><other/></a>', ['2:9 The element <other> is not declared in the DTD.']],
    ['ANY', '<b/>', ['2:1 The root element is <b>, but the DOCTYPE names <a>.']],
    ['((b,c)|(b,d))', '<a><b/><d/></a>', []],
  ])('%s with %j', (model, body, errors) => {
    expect(check(`<!ELEMENT a ${model}>${LEAVES}`, body)).toEqual(errors);
  });

  test('one missing child is one error, and later faults are still found', () => {
    expect(check(`<!ELEMENT a (b,c+)>${LEAVES}`, '<a><c/><c/><c/><d/></a>')).toEqual([
      '2:4 Found <c> in <a>, where <b> was expected.',
      '2:16 Found <d> in <a>, which cannot hold it.',
    ]);
  });

  test('a misspelt element gets the nearest name', () => {
    expect(check('<!ELEMENT a (title)><!ELEMENT title ANY>', '<a><titel/></a>')).toEqual([
      '2:4 The element <titel> is not declared in the DTD. Here in <a>, <title> was expected. Did you mean "title"?',
    ]);
  });

  test('without a DOCTYPE there is one error, and without onInvalid it is thrown', () => {
    expect(validityErrors('<a><b/></a>')).toHaveLength(1);
    expect(errorOf('<a/>', { validate: true })).toMatch(/^xml:error 1:1 The document has no DOCTYPE/);
  });

  test('a model accepts what the same regular expression accepts', () => {
    const occurs = fc.constantFrom('', '', '?', '*', '+');
    const { group } = fc.letrec((tie) => ({
      particle: fc.oneof(
        { maxDepth: 2 },
        fc.tuple(fc.constantFrom('b', 'c', 'd'), occurs).map((it) => it.join('')),
        tie('group'),
      ),
      group: fc
        .tuple(fc.array(tie('particle'), { minLength: 1, maxLength: 3 }), fc.constantFrom(',', '|'), occurs)
        .map(([items, separator, times]) => `(${items.join(separator)})${times}`),
    }));
    const children = fc.array(fc.constantFrom('b', 'c', 'd'), { maxLength: 4 });
    fc.assert(
      fc.property(group, children, (model, names) => {
        const errors = check(`<!ELEMENT a ${model}>${LEAVES}`, `<a>${names.map((name) => `<${name}/>`).join('')}</a>`);
        expect(errors.length === 0).toBe(new RegExp(`^${model.replaceAll(',', '')}$`).test(names.join('')));
      }),
      { numRuns: 1500 },
    );
  });
});

describe('attributes', () => {
  test.each([
    ['k CDATA #REQUIRED', '<a/>', '<a> lacks the required attribute "k".'],
    ['name CDATA #IMPLIED', '<a nmae=""/>', 'The attribute "nmae" is not declared for <a>. Did you mean "name"?'],
    ['', '<a xmlns="u"/>', 'The attribute "xmlns" is not declared'],
    ['k (x|y) #IMPLIED', '<a k="z"/>', 'The attribute "k" of <a> is "z", where "x" or "y" was expected.'],
    ['k CDATA #FIXED "x"', '<a k="y"/>', 'where its fixed value "x" was expected'],
    ['k NMTOKEN #IMPLIED', '<a k="x y"/>', 'an NMTOKEN'],
    ['k NMTOKENS #IMPLIED', '<a k=""/>', 'NMTOKENS'],
    ['k ID #IMPLIED', '<a k="1"/>', 'a name (an ID)'],
    ['k ID #IMPLIED', '<a k="x">\n<a k="x"/></a>', '3:1 The attribute "k" of <a> repeats the ID "x" of line 2.'],
    [
      'k ID #IMPLIED r IDREFS #IMPLIED',
      '<a r="later gone">\n<a k="later"/></a>',
      '2:1 The attribute "r" of <a> refers to the ID "gone"',
    ],
    ['k ENTITY #IMPLIED', '<a k="e"/>', 'names "e", which is not an entity declared with NDATA'],
    ['k ID "x"', '<a/>', 'must be #IMPLIED or #REQUIRED'],
    ['k ID #IMPLIED l ID #IMPLIED', '<a/>', 'an element can have only one'],
    ['k (x|x) #IMPLIED', '<a/>', 'holds "x" twice'],
    ['k (x) "y"', '<a k="x"/>', 'has the default "y", where "x" was expected'],
    ['k NOTATION (n) #IMPLIED', '<a/>', 'allows the notation "n", which is not declared'],
    ['xml:space CDATA #IMPLIED', '<a/>', 'must be an enumeration of "default", "preserve" or both'],
  ])('%j with %j', (list, body, error) => {
    expect(check(`<!ELEMENT a ANY><!ATTLIST a ${list}>`, body)).toEqual([expect.stringContaining(error)]);
  });
});

describe('an external DTD', () => {
  test.each([
    ['<!ELEMENT a ANY><!ELEMENT a ANY>', 'declared twice'],
    ['<!ELEMENT a ANY>%gone;', '"%gone;" is not declared'],
    ['<!ENTITY % open "(a"><!ELEMENT a %open;)?>', 'opens in one entity and closes in another'],
    ['<!ENTITY % end "ANY>"><!ELEMENT a %end;', 'starts in one entity and ends in another'],
    ['<!ELEMENT a ANY><!ENTITY e SYSTEM "e" NDATA n>', 'the notation "n", which is not declared'],
  ])('%j is invalid for each document that uses it', (dtd, error) => {
    const options = among({ 'a.dtd': dtd });
    const errors = () => validityErrors('<!DOCTYPE a SYSTEM "a.dtd"><a/>', options);
    expect([errors(), errors()]).toEqual([[expect.stringContaining(error)], [expect.stringContaining(error)]]);
  });

  test('must not change a standalone document', () => {
    const options = among({ 'a.dtd': '<!ELEMENT a (a?)><!ATTLIST a d CDATA "" t NMTOKEN #IMPLIED><!ENTITY e "">' });
    const prolog = '<?xml version="1.0" standalone="yes"?><!DOCTYPE a SYSTEM "a.dtd">';
    expect(validityErrors(`${prolog}<a d="" t="x"/>`, options)).toEqual([]);
    expect(validityErrors(`${prolog}<a t=" x"> </a>`, options)).toEqual([
      expect.stringContaining('removes spaces from "t"'),
      expect.stringContaining('gets "d" from an external declaration'),
      expect.stringContaining('the white space in <a>'),
    ]);
    expect(errorOf(`${prolog}<a>&e;</a>`, options)).toMatch(/^xml:fatal-error .*declared outside it/);
  });
});

const hasDocBook = existsSync('/etc/xml/catalog') && existsSync('/usr/share/xml/docbook/schema/dtd/4.5');

test.skipIf(lacks('the DocBook 4.5 DTD', hasDocBook))('DocBook is validated through the system catalog', () => {
  const resolver = new Resolver({ schemes: { file: fileScheme }, catalogs: ['file:///etc/xml/catalog'] });
  const article = (body) =>
    '<!DOCTYPE article PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">' +
    `<article id="top"><title>Caf&eacute;</title>${body}</article>`;
  expect(validityErrors(article('<para>See <xref linkend="top"/>&mdash;</para>'), { resolver })).toEqual([]);
  expect(validityErrors(article('<para><chapter/></para>'), { resolver })).toEqual([
    expect.stringMatching(/Found <chapter> in <para>, where text, .* or one of \d+ more was expected/),
    expect.stringContaining('<chapter> ends too soon'),
  ]);
});
