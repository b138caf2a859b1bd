import { NAME_CHARACTERS, NCNAME_SOURCE, splitQName } from '@active-tags/xml';
import type { Lexical, TextSite } from './datatype.ts';

const ANY = '[^]*';
const NMTOKEN = `[${NAME_CHARACTERS}:]+`;
const listOf = (item: string): string => `${item}(?: ${item})*`;

const NCNAME: Lexical = { hint: 'an XML name without a colon', pattern: NCNAME_SOURCE };
const NCNAMES: Lexical = { hint: 'XML names without colons, separated by spaces', pattern: listOf(NCNAME_SOURCE) };
const QNAME: Lexical = {
  hint: 'an XML name whose prefix, if any, is declared',
  pattern: `${NCNAME_SOURCE}(?::${NCNAME_SOURCE})?`,
  value: expandName,
};

function expandName(text: string, { namespaces }: TextSite): string | undefined {
  const [prefix, local] = splitQName(text) as [string, string];
  const uri = namespaces.lookup(prefix);
  return uri === undefined ? undefined : uri ? `{${uri}}${local}` : local;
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
  language: { hint: 'a language tag such as en-GB', pattern: '[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*' },
  Name: { hint: 'an XML name', pattern: `(?=:|${NCNAME_SOURCE})${NMTOKEN}` },
  NCName: NCNAME,
  NMTOKEN: { hint: 'one word made of the characters of XML names', pattern: NMTOKEN },
  NMTOKENS: { hint: 'words made of the characters of XML names', pattern: listOf(NMTOKEN) },
  ID: { ...NCNAME, identity: 'id' },
  IDREF: { ...NCNAME, identity: 'references' },
  IDREFS: { ...NCNAMES, identity: 'references' },
  ENTITY: NCNAME,
  ENTITIES: NCNAMES,
  QName: QNAME,
  NOTATION: QNAME,
  anyURI: { hint: 'a URI reference', pattern: ANY, value: checkUri },
};
