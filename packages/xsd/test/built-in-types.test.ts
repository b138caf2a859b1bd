// Active Schema's built-in types against libxml2's, on texts near the edge of each lexical space.
import asl from '@active-tags/asl-schema';
import { element, outputOf } from '@active-tags/testing';
import xsd from '@active-tags/xsd';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const EDGES = [7n, 8n, 15n, 16n, 31n, 32n, 63n, 64n].flatMap((bits) => [-1n, 0n, 1n].map((step) => 2n ** bits + step));
const ZONES = ['', 'Z', '+14:00', '-13:59'];
const zoned = (...texts: string[]) => texts.flatMap((text) => ZONES.map((zone) => text + zone));

/** Types, the texts to start from, and the characters to spoil them with. */
const FAMILIES: [types: string, seeds: string[], alphabet: string][] = [
  ['string normalizedString token', ['', 'a b'], ' \t\né'],
  ['language Name NCName NMTOKEN NMTOKENS QName', ['en-GB', 'xs:a', 'abcdefgh-12345678', '_é.1', 'a b'], 'a1-:._ é·!'],
  ['anyURI', ['http://u@example.org:80/a%20b?q=1#f', '../a b', 'urn:a:b', '//[::1]/'], ':/?#%@[]1a é'],
  ['boolean', ['true', 'false', '0', '1'], 'T01 '],
  ['decimal float double', ['-1.50', '.5', '1.', '1E-3', 'INF', '-INF', 'NaN'], '019+-.eE ,'],
  [
    'integer long int short byte unsignedLong unsignedInt unsignedShort unsignedByte ' +
      'positiveInteger negativeInteger nonPositiveInteger nonNegativeInteger',
    [0n, 1n, ...EDGES].flatMap((edge) => [`${edge}`, `-${edge}`]),
    '09+-. ',
  ],
  ['dateTime', zoned('2024-02-29T23:59:59.5', '-0004-12-31T24:00:00', '11900-02-28T00:00:00'), '0123469-:.TZ '],
  ['date', zoned('2000-02-29', '1900-02-28', '0001-04-30', '-0004-02-29'), '0123469-:Z '],
  ['time', zoned('23:59:59.5', '24:00:00'), '0123469-:.Z '],
  ['gYear gYearMonth', zoned('2024', '-0001', '12345-12', '2024-01'), '01239-:Z '],
  ['gMonth gDay gMonthDay', zoned('--12', '---31', '--02-29', '--04-30'), '01239-:Z '],
  ['duration', ['P1Y2M3DT4H5M6.7S', '-P1D', 'PT1S', 'P1M', 'PT1M'], 'PYMDTHS1.- '],
  ['hexBinary base64Binary', ['', '0aFF', 'QUJD', 'QUI=', 'QQ==', 'QU JD QQ = ='], 'AQg0/+=- '],
];

/** Where libxml2 departs from XML Schema part 2: the types, the texts, and our verdict. */
const DIFFERENCES: [why: string, types: RegExp, texts: RegExp, isValid: boolean][] = [
  ['it does not collapse the whitespace of times (§4.3.6)', /^(date|time|g|duration)/, /^ | $/, true],
  ['it takes an exponent without digits (§3.2.4.1)', /float|double/, /e[+-]? *$/i, false],
  ['it refuses whitespace after INF and NaN (§4.3.6)', /float|double/, /(INF|NaN) +$/, true],
  ['it takes a point without digits on one side (§3.2.6.1)', /duration/, /\D\.|\.S/, false],
  ['it takes anything in the brackets of a host (RFC 2732 §3)', /anyURI/, /\/\/([^/?#]*@)?\[[^\]]*[[/?#%]/, false],
  ['it refuses an empty port (RFC 2396 §3.2.2)', /anyURI/, /\/\/[^/?#]*:([/?#]|$)/, true],
  ['it takes an empty list (§3.3.5)', /NMTOKENS/, /^ *$/, false],
  ['it skips what is not in the alphabet (§3.2.16)', /base64/, /-/, false],
];

function textsNear(seeds: string[], alphabet: string): string[] {
  const edit = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...alphabet));
  const spoilt = fc
    .tuple(fc.constantFrom(...seeds), fc.array(edit, { minLength: 1, maxLength: 2 }))
    .map(([seed, edits]) =>
      edits.reduce((text, [place, cut, added]) => {
        const at = place % (text.length + 1);
        return text.slice(0, at) + added + text.slice(at + cut);
      }, seed),
    );
  return [...new Set([...seeds, ...fc.sample(fc.noBias(spoilt), 800)])];
}

/** For each schema, the indexes of the texts that it refuses. */
async function refusals(type: string, texts: string[]): Promise<Set<number>[]> {
  const values = texts.map((text) => `<v a="${text.replace(/[\t\n]/g, (space) => `&#${space.charCodeAt(0)};`)}"/>`);
  const files = {
    'in.xml': `<r ${XS}>${values.join('\n')}</r>`,
    's.asl': element(
      'asl:active-schema',
      `<asl:element name="r"><asl:element ref-elem="v" max-occurs="unbounded"/></asl:element>
      <asl:element name="v"><asl:attribute name="a" ref-type="xs:${type}"/></asl:element>`,
      XS,
    ),
    's.xsd': `<xs:schema ${XS}><xs:element name="r"><xs:complexType><xs:sequence><xs:element name="v" maxOccurs="unbounded">
      <xs:complexType><xs:attribute name="a" type="xs:${type}"/></xs:complexType>
      </xs:element></xs:sequence></xs:complexType></xs:element></xs:schema>`,
  };
  const tags = ['s.asl', 's.xsd'].map(
    (schema) =>
      `<asl:validate schema="${schema}" node="in.xml" report="e"/><xcl:echo value="0 { xcl:join($e/@line, ' ') }"/>`,
  );
  const out = await outputOf(tags.join(''), { files, modules: [asl, xsd] });
  return out.split('\n').map(
    (lines) =>
      new Set(
        lines
          .trim()
          .split(' ')
          .slice(1)
          .map((line) => Number(line) - 1),
      ),
  );
}

test.each(FAMILIES.flatMap(([types, ...rest]) => types.split(' ').map((type) => [type, ...rest] as const)))(
  'xs:%s',
  async (type, seeds, alphabet) => {
    const texts = textsNear(seeds, alphabet);
    const [ours, theirs] = await refusals(type, texts);
    const isExplained = (text: string, isValid: boolean) =>
      DIFFERENCES.some(([, types, pattern, verdict]) => types.test(type) && pattern.test(text) && verdict === isValid);
    const unexplained = texts.flatMap((text, index) => {
      const isValid = !ours.has(index);
      return isValid === !theirs.has(index) || isExplained(text, isValid)
        ? []
        : [`${isValid ? 'we take' : 'we refuse'} "${text}"`];
    });
    expect(unexplained.join(', ')).toBe('');
    expect(ours.size).toBeLessThan(texts.length);
    expect(ours.size > 0).toBe(!/string|^token/i.test(type));
  },
);
