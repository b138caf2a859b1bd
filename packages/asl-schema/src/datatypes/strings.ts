import { isNCName, NAME_CHARACTERS, NCNAME_SOURCE } from '@active-tags/xml';
import type { Lexical, TextSite } from './datatype.ts';

// A regular expression that repeats more than a plain class takes stack for each turn, and fails on a text of
// megabytes. So these match UTF-16 units, and the parts of a list are checked afterwards.
const inUnits = (source: string): string =>
  source.replaceAll('\\u{10000}-\\u{EFFFF}', '\\uD800-\\uDB7F\\uDC00-\\uDFFF');

const ANY = '[^]*';
const CHARACTERS = inUnits(NAME_CHARACTERS);
const NO_COLON_NAME = inUnits(NCNAME_SOURCE);
const NMTOKEN = `[${CHARACTERS}:]+`;

const NCNAME: Lexical = { hint: 'an XML name without a colon', pattern: NO_COLON_NAME };
const NCNAMES: Lexical = {
  hint: 'XML names without colons, separated by spaces',
  pattern: `(?=${NO_COLON_NAME})[${CHARACTERS} ]+(?<! )`,
  value: (text) => (text.split(' ').every(([first = '']) => isNCName(first)) ? text : undefined),
};
const QNAME: Lexical = {
  hint: 'an XML name whose prefix, if any, is declared',
  pattern: `${NO_COLON_NAME}(?::${NO_COLON_NAME})?`,
  value: expandName,
};

function expandName(text: string, { namespaces }: TextSite): string | undefined {
  const colon = text.indexOf(':');
  const uri = namespaces.lookup(text.slice(0, Math.max(colon, 0)));
  return uri === undefined ? undefined : (uri && `{${uri}}`) + text.slice(colon + 1);
}

// RFC 3986 §3 and §4.2. Characters that a URI lacks, such as spaces and accents, count as escaped (XLink §5.4).
const URI_PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^#]*)(?:#(.*))?$/s;
const SCHEME = /^[A-Za-z][A-Za-z0-9+.-]*$/;
const AUTHORITY = /^(?:[^@[\]]*@)?(?:\[[^[\]]+\]|[^@:[\]]*)(?::\d*)?$/;

function checkUri(text: string): string | undefined {
  const [, scheme, authority = '', path = '', fragment = ''] = URI_PARTS.exec(text) as RegExpExecArray;
  const isValid =
    (scheme === undefined || SCHEME.test(scheme)) &&
    AUTHORITY.test(authority) &&
    !/[[\]]/.test(path) &&
    !fragment.includes('#') &&
    !/%(?![\dA-Fa-f]{2})/.test(text);
  return isValid ? text : undefined;
}

/** XML Schema part 2 §3.2.1, §3.2.17 to §3.2.19 and §3.3.1 to §3.3.12. */
export const STRING_TYPES: Readonly<Record<string, Lexical>> = {
  anySimpleType: { hint: 'any text', pattern: ANY, whitespace: 'preserve' },
  string: { hint: 'any text', pattern: ANY, whitespace: 'preserve' },
  normalizedString: { hint: 'any text', pattern: ANY, whitespace: 'replace' },
  token: { hint: 'any text', pattern: ANY },
  language: {
    hint: 'a language tag such as en-GB',
    pattern: '[A-Za-z]{1,8}(?:-[A-Za-z\\d-]+(?<!-))?',
    value: (text) => (/--|[^-]{9}/.test(text) ? undefined : text),
  },
  Name: { hint: 'an XML name', pattern: `(?=:|${NO_COLON_NAME})${NMTOKEN}` },
  NCName: NCNAME,
  NMTOKEN: { hint: 'one word made of the characters of XML names', pattern: NMTOKEN },
  NMTOKENS: { hint: 'words made of the characters of XML names', pattern: `(?! )[${CHARACTERS}: ]+(?<! )` },
  ID: { ...NCNAME, identity: 'id' },
  IDREF: { ...NCNAME, identity: 'references' },
  IDREFS: { ...NCNAMES, identity: 'references' },
  ENTITY: NCNAME,
  ENTITIES: NCNAMES,
  QName: QNAME,
  NOTATION: QNAME,
  anyURI: { hint: 'a URI reference', pattern: ANY, value: checkUri },
};
