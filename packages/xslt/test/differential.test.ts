import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, lacksProgram } from '@active-tags/testing';
import { parse, serialize } from '@active-tags/xml';
import { compileStylesheet } from '@active-tags/xslt';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stylesheet } from './support.ts';

// The generated stylesheets always end, since templates are applied only downwards, and they keep to what XSLT 1.0
// defines fully: no conflicts between rules, no sorting of mixed case, no errors to recover from.

const oneOf = fc.constantFrom;
const joined = (item, maxLength) => fc.array(item, { maxLength }).map((items) => items.join(''));

/** A template literal whose parts are arbitraries. */
const text = (strings, ...parts) => fc.tuple(...parts).map((values) => String.raw(strings, ...values));

const attributes = fc
  .subarray([' k="1"', ' n="20"', ' p:q="x"'])
  .chain((given) => oneOf(given.join(''), ' k="2" n="3"'));
const elementOf = (content) =>
  fc
    .tuple(oneOf('a', 'b', 'c', 'p:a'), attributes, content)
    .map(([name, given, inside]) => `<${name}${given}>${inside}</${name}>`);
const nodesOf = (depth) => {
  const leaf = oneOf('x', 'yz', '7', ' ', '<!--c-->', '<?i d?>');
  return joined(depth === 0 ? leaf : fc.oneof(leaf, { arbitrary: elementOf(nodesOf(depth - 1)), weight: 3 }), 4);
};
const documents = text`<r xmlns:p="urn:p">${elementOf(nodesOf(2))}${nodesOf(3)}</r>`;

const below = oneOf('*', 'node()', 'a | b', '*[last()]', '*/*', './/c', 'text()', '*[@k = 1]', 'p:*', '@k | *[1]');
const anywhere = fc.oneof(
  below,
  oneOf(
    '.',
    '..',
    'ancestor::*',
    'preceding-sibling::*[1]',
    'following-sibling::*',
    "key('k', @k)",
    '//*[@k = current()/@k]',
    '$all[2]',
  ),
);
const strings = fc.oneof(
  anywhere,
  text`count(${anywhere})`,
  text`name(${anywhere})`,
  oneOf('position()', 'last()', '$v', '$p', 'concat($v, $p)', "format-number(sum(.//@n) div 4, '#,#00.00')"),
);
const tests = fc.oneof(anywhere, text`${anywhere} = string(${strings})`, oneOf('position() mod 2', '@n > 5', 'not(*)'));
const modes = oneOf('', ' mode="m"');
const sorts = joined(
  text`<xsl:sort ${oneOf('select="local-name()"', 'select="@n" data-type="number"', 'select="count(*)" data-type="number"')} order="${oneOf('ascending', 'descending')}"/>`,
  2,
);
const simpleInstructions = fc.oneof(
  oneOf(
    't',
    '<xsl:text> </xsl:text>',
    '<xsl:copy-of select="$v"/>',
    '<xsl:copy-of select="$p"/>',
    '<xsl:copy-of select="*[1] | comment()"/>',
  ),
  text`<xsl:value-of select="${strings}"/>`,
  text`<xsl:comment><xsl:value-of select="count(${anywhere})"/></xsl:comment>`,
  text`<xsl:if test="self::*"><xsl:number level="${oneOf('single', 'multiple', 'any')}" ${oneOf('', 'count="*"', 'count="r | a | b"')} format="${oneOf('1', 'a.I', '[01-A]')}"/></xsl:if>`,
);

/** Inside `xsl:for-each` the current node may have moved up, so no templates are applied there. */
function contentOf(depth, mayApply) {
  if (depth === 0) return joined(simpleInstructions, 2);
  const inner = contentOf(depth - 1, mayApply);
  const still = mayApply ? contentOf(depth - 1, false) : inner;
  const parameter = fc.oneof(fc.constant(''), text`<xsl:with-param name="p">${still}</xsl:with-param>`);
  const apply = text`<xsl:apply-templates select="${below}"${modes}>${sorts}${parameter}</xsl:apply-templates>`;
  const instruction = fc.oneof(
    simpleInstructions,
    text`<e a="{${strings}}" xsl:use-attribute-sets="s">${inner}</e>`,
    text`<xsl:element name="{concat('n', local-name())}" namespace="${oneOf('', 'urn:p', 'urn:o')}"><xsl:attribute name="p:z"><xsl:value-of select="${strings}"/></xsl:attribute>${inner}</xsl:element>`,
    text`<c><xsl:copy>${inner}</xsl:copy></c>`,
    text`<xsl:if test="${tests}">${inner}</xsl:if>`,
    text`<xsl:choose><xsl:when test="${tests}">${inner}</xsl:when><xsl:when test="${tests}"/><xsl:otherwise>${inner}</xsl:otherwise></xsl:choose>`,
    text`<xsl:for-each select="${anywhere}">${sorts}${still}</xsl:for-each>`,
    text`<xsl:call-template name="named">${parameter}</xsl:call-template>`,
    ...(mayApply ? [{ arbitrary: apply, weight: 3 }] : []),
  );
  return joined(instruction, 3);
}

const PATTERNS = ['a', 'b | p:a', '*[@k]', 'a/*', 'r//c', '*[2]', 'text()', '@*', 'comment()', "key('k', '2')"];
const body = text`<xsl:param name="p" select="'none'"/><xsl:variable name="v">${contentOf(0, false)}</xsl:variable>${contentOf(2, true)}`;
const rules = fc
  .array(fc.tuple(oneOf(...PATTERNS), modes, body), { minLength: 2, maxLength: 5 })
  .map((all) =>
    all
      .map(
        ([match, mode, content], index) =>
          `<xsl:template match="${match}"${mode} priority="${index}">${content}</xsl:template>`,
      )
      .join('\n'),
  );

// libxslt's built-in rule for elements passes parameters on, which XSLT 1.0's does not, so that rule is spelled out.
const stylesheets = text`${oneOf('', '<xsl:strip-space elements="*"/><xsl:preserve-space elements="b"/>')}
  <xsl:key name="k" match="*" use="@k"/><xsl:variable name="all" select="//*"/><xsl:variable name="v" select="'global'"/>
  <xsl:attribute-set name="s"><xsl:attribute name="at"><xsl:value-of select="name()"/></xsl:attribute></xsl:attribute-set>
  <xsl:template match="/"><out><xsl:apply-templates/>|<xsl:apply-templates mode="m"/></out></xsl:template>
  <xsl:template match="*"><xsl:apply-templates/></xsl:template><xsl:template match="*" mode="m"><xsl:apply-templates mode="m"/></xsl:template>
  <xsl:template name="named"><xsl:param name="p" select="2"/>${contentOf(0, false)}</xsl:template>
  ${rules}`.map((declarations) => stylesheet(declarations, 'xmlns:p="urn:p"'));

/** Processors may differ in where they declare a namespace. */
const canonical = (xml) => serialize(parse(xml), { method: 'canonical' }).replace(/ xmlns:\w+="[^"]*"/g, '');

test.skipIf(lacksProgram('xsltproc'))(
  'generated stylesheets give what xsltproc gives',
  () => {
    const cwd = folderWith();
    fc.assert(
      fc.property(stylesheets, documents, (xsl, xml) => {
        writeFileSync(join(cwd, 't.xsl'), xsl);
        writeFileSync(join(cwd, 'in.xml'), xml);
        const expected = execFileSync('xsltproc', ['t.xsl', 'in.xml'], { cwd, maxBuffer: 2 ** 28 });
        expect(canonical(compileStylesheet(xsl).transformToString(xml))).toBe(canonical(expected));
      }),
      { numRuns: Number(process.env.RUNS ?? 150) },
    );
  },
  600_000,
);
