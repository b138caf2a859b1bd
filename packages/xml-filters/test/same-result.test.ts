// On random documents and rules, a stream gives what a tree gives; and both give what the same rules give as XSLT.
import { defineModule, defineTag } from '@active-tags/core';
import { folderWith, print, stylesheet } from '@active-tags/testing';
import { parse } from '@active-tags/xml';
import { compileStylesheet } from '@active-tags/xslt';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { APPLY, forward, pieces, rule, run } from './support.ts';

const numRuns = Number(process.env.RUNS ?? 120);
const oneOf = (...choices) => fc.constantFrom(...choices);
const joined = (item, separator, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength }).map((items) => items.join(separator));

const elementOf = (depth) =>
  fc
    .tuple(
      oneOf('a', 'a', 'b', 'c'),
      oneOf('', ' k="1"', ' k="2"', ' k="1" m="2"'),
      depth === 0 ? oneOf('', '1', '2') : joined(fc.oneof(leaf, elementOf(depth - 1), elementOf(depth - 1)), '', 1, 4),
    )
    .map(([name, attributes, content]) => `<${name}${attributes}>${content}</${name}>`);
const leaf = oneOf('1', '2', ' ', '<![CDATA[2]]>', '<!--1-->', '<?p 2?>');
const documents = fc.tuple(oneOf('', '<!--0-->'), elementOf(3)).map((parts) => parts.join(''));

/** Mostly what streams, since one expression that needs the tree makes all the rules trivial. */
const mostly = (common, rare) => fc.oneof({ arbitrary: common, weight: 25 }, rare);
const paths = mostly(
  oneOf(
    '@k',
    '@*',
    '../@k',
    'ancestor::a/@k',
    'ancestor::*[2]/@m',
    '/*/@k',
    '/a/@k',
    '.',
    'a',
    'text()',
    './/b',
    '*[last()]',
    '*/@k',
  ).chain((path) =>
    oneOf(
      path,
      path,
      path,
      `${path} | */../@m`,
      `${path} | */following-sibling::*[1]`,
      `${path} | .//a/ancestor::*/@k`,
    ),
  ),
  oneOf('..', '../b', 'following::a', 'preceding-sibling::node()[1]', '//c', '@k/../..'),
);
const conditions = fc.oneof(
  paths,
  paths.map((path) => `(${path}) = 1`),
  oneOf('position() = 2', 'position() mod 2', 'position() > 1', 'position() = @k', "name() = 'b'"),
);
const predicatesOf = (condition) =>
  mostly(
    fc.oneof(
      oneOf('1', '2', 'number(@k)'),
      condition,
      fc
        .tuple(condition, oneOf('and', 'or'), condition, oneOf('', 'not'))
        .map(([a, op, b, not]) => `${not}((${a}) ${op} (${b}))`),
    ),
    oneOf('last()', 'position() != last()'),
  ).map((predicate) => `[${predicate}]`);
const outerSteps = fc
  .tuple(
    oneOf('a', 'b', '*'),
    joined(predicatesOf(mostly(oneOf('@k = 1', '@m', 'position() = 2'), conditions)), '', 0, 1),
    oneOf('/', '//'),
  )
  .map((parts) => parts.join(''));
const patterns = fc
  .tuple(
    oneOf('', '', '', '/', '//'),
    joined(outerSteps, '', 0, 2),
    oneOf('a', 'a', 'b', '*', '*', 'text()', 'comment()', 'node()'),
    joined(predicatesOf(conditions), '', 0, 2),
  )
  .map((parts) => parts.join(''));

const XSLT_APPLY = '<xsl:apply-templates/><xsl:copy-of select="self::node()[not(self::*)]"/>';
/** Each as a rule and as a template. */
const bodies = fc.oneof(
  oneOf(
    ['', ''],
    [APPLY, XSLT_APPLY],
    [forward(), '<xsl:copy><xsl:copy-of select="@*"/><xsl:apply-templates/></xsl:copy>'],
    [forward('{ . }'), '<xsl:copy-of select="."/>'],
    [forward(`<n p="{ position() }">${APPLY}</n>`), `<n p="{ position() }">${XSLT_APPLY}</n>`],
  ),
  paths.map((path) => [
    forward(`<n v="{ ${path} }">${APPLY}{ count(${path}) }</n>`),
    `<n v="{ ${path} }">${XSLT_APPLY}<xsl:value-of select="count(${path})"/></n>`,
  ]),
  paths.map((path) => [
    `<xcl:set name="v" value="{ ${path} }"/>${APPLY}<xcl:for-each select="{ $v }">${forward('<v n="{ name() }">{ string(.) }</v>')}</xcl:for-each>`,
    `${XSLT_APPLY}<xsl:for-each select="${path}"><v n="{ name() }"><xsl:value-of select="."/></v></xsl:for-each>`,
  ]),
);
/** These have no counterpart in XSLT. */
const impureBodies = oneOf(
  `<xcl:set name="n" scope="global" value="{ $n mod 3 + 1 }"/>${forward(`{ $n }${APPLY}{ $n }`)}`,
  `${forward(`<f>${APPLY}</f>`)}<xcl:fallback>${forward('!')}</xcl:fallback>`,
  '<xcl:raise message="failed"/>',
  `<xcl:remove referent="{ *[1] }"/><xcl:update referent="{ @k }" operand="2"/>${forward()}`,
  forward(`<c>${APPLY}</c>`, 'side #main'),
  `<xcl:document name="d" style="stream">${APPLY}</xcl:document><xcl:parse name="d" source="{ $d }"/>${forward('{ $d }{ $d }')}`,
);

const wait = defineTag({ summary: '', run: async () => {} });
const modules = [defineModule({ namespace: 'urn:my', prefix: 'my', tags: { wait } })];

async function outcomeOf(style, input, rules, chunkSize, folder) {
  const chunks = input.match(new RegExp(`.{1,${chunkSize}}`, 'g'));
  const body = `<xcl:set name="n" value="{ 1 }"/><xcl:parse name="in" source="{ $in }" style="${style}"/>
    <xcl:filter name="f" source="{ $in }"><xcl:channel name="side" output="{ $sys:err }"/>${rules}</xcl:filter>${print('f')}`;
  const options = {
    folder,
    modules,
    attributes: 'xmlns:my="urn:my"',
    properties: { in: pieces(chunks) },
    onWarning() {},
  };
  return run(body, options).then(
    ({ out, err }) => ({ out, side: err }),
    ({ message, input: place }) => ({ message, place: [place?.line, place?.column] }),
  );
}

const chunkSizes = oneOf(1, 7, 10_000);
const waits = oneOf('', '', '<my:wait/>');

test('pure rules give what XSLT gives', async () => {
  const folder = folderWith();
  const ruleSets = fc.array(fc.tuple(patterns, bodies, waits), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(documents, ruleSets, chunkSizes, async (input, rules, chunkSize) => {
      const asRules = rules.map(([pattern, [body], pause]) => rule(pattern, pause + body + pause)).join('');
      // Of equal templates the last wins.
      const templates = rules
        .toReversed()
        .map(([pattern, [, body]]) => `<xsl:template match="${pattern}">${body}</xsl:template>`);
      const identity =
        '<xsl:template match="node()" priority="-9"><xsl:copy><xsl:copy-of select="@*"/><xsl:apply-templates/></xsl:copy></xsl:template>';
      const xslt = compileStylesheet(
        stylesheet(`<xsl:output omit-xml-declaration="yes"/>${identity}${templates.join('')}`),
      );
      const stream = await outcomeOf('stream', input, asRules, chunkSize, folder);
      expect(stream).toEqual(await outcomeOf('tree', input, asRules, chunkSize, folder));
      const plain = (xml) => xml.replace(/<!\[CDATA\[|\]\]>|\n/g, '').trimEnd();
      expect(plain(stream.out ?? stream.message)).toBe(plain(xslt.transformToString(parse(input), { onWarning() {} })));
    }),
    { numRuns },
  );
});

test('rules with state, updates, channels and failures give the same on a stream as on a tree', async () => {
  const folder = folderWith();
  const anyPatterns = fc.oneof(patterns, patterns, oneOf('/', '@k', 'a/@*[1]', '*[$n]', '*[@k = $n][1]', '*[$n]//*'));
  const anyBodies = fc.oneof(
    impureBodies,
    bodies.map(([body]) => body),
  );
  const guards = oneOf('', '', 'xcl:if="{ @k = $n }"', 'xcl:if="{ a }"');
  const ruleSets = fc.array(fc.tuple(anyPatterns, anyBodies, waits, guards), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(documents, ruleSets, chunkSizes, async (input, rules, chunkSize) => {
      const asRules = rules.map(([pattern, body, pause, guard]) => rule(pattern, pause + body + pause, guard)).join('');
      expect(await outcomeOf('stream', input, asRules, chunkSize, folder)).toEqual(
        await outcomeOf('tree', input, asRules, chunkSize, folder),
      );
    }),
    { numRuns },
  );
});
