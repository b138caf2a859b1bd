import fc from 'fast-check';
import { expect, test } from 'vitest';
import { root, transform, value } from './support.ts';

test.each([
  ['value="7" format="001"', '007'],
  ['value="28" format="(a) "', '(ab) '],
  ['value="1994" format="I"', 'MCMXCIV'],
  ['value="5000" format="i"', '5000'],
  ['value="1234567" grouping-separator="." grouping-size="3"', '1.234.567'],
  ['value="1234567" grouping-separator="."', '1234567'],
  ['value="42" format="٠٠١"', '٠٤٢'],
  ['value="3" format="Α"', 'Γ'],
  ['value="15" format="א" letter-value="traditional"', 'טו'],
  ['value="2" format="イ"', 'ロ'],
  ['value="2.5" format="x"', '3'],
  ['value="-1" format="(1)"', '-1'],
  ['value="\'x\'"', 'NaN'],
])('xsl:number %s', (attributes, expected) => {
  expect(transform(root(`<xsl:number ${attributes}/>`))).toBe(expected);
});

test.each([
  ['', '1 2 1 1'],
  ['level="any"', '1 2 3 4'],
  ['level="any" from="c"', '1 2 3 1'],
  ['level="any" count="none"', '0 0 0 0'],
  ['count="none" format="[1]"', ''],
  ['level="multiple" count="c|s|p" format="A.i-1"', 'A.i A.ii A.iii-1 B.i'],
  ['level="multiple" count="*" from="c"', '1 2 3.1 1'],
])('xsl:number %s in a document', (attributes, expected) => {
  const content = `<xsl:for-each select="//p"><xsl:number ${attributes}/><xsl:text> </xsl:text></xsl:for-each>`;
  expect(transform(root(content), '<r><c><p/><p/><s><p/></s></c><c><p/></c></r>').trim()).toBe(expected);
});

test('remembered counts equal what XPath counts, in any order of visit and with variables in the pattern', () => {
  const item = fc.record({ kind: fc.constantFrom('a', 'b'), order: fc.nat(50) });
  const content = `<xsl:for-each select="//i"><xsl:sort select="@order"/><xsl:variable name="kind" select="@kind"/><xsl:variable name="text" select="string(@kind)"/>
    <xsl:number/>=${value('count(preceding-sibling::i) + 1')};<xsl:number level="any"/>=${value('count(preceding::i) + 1')};<xsl:number
      count="i[@kind = $kind]"/>=${value('count(preceding-sibling::i[@kind = $kind]) + 1')};<xsl:number
      level="any" count="i[@kind = $text]"/>=${value('count(preceding::i[@kind = $kind]) + 1')};<xsl:number
      count="i[@kind = current()/@kind]"/>=${value('count(preceding-sibling::i[@kind = $kind]) + 1')};</xsl:for-each>`;
  fc.assert(
    fc.property(
      fc.array(fc.array(item, { minLength: 1, maxLength: 50, size: 'max' }), { minLength: 1, maxLength: 3 }),
      (groups) => {
        const items = (group) => group.map(({ kind, order }) => `<i kind="${kind}" order="${order}"/>`).join('');
        const result = transform(root(content), `<r>${groups.map((group) => `<g>${items(group)}</g>`).join('')}</r>`);
        expect(result).toMatch(/^(?:(\d+)=\1;)+$/);
      },
    ),
    { numRuns: 30 },
  );
});
