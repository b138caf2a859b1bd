// The standard namespaces, known here only so that a missing package can be named.
const TAGS = 'http://ns.inria.org/active-tags';

export const XSLT_NAMESPACE = 'http://www.w3.org/1999/XSL/Transform';

/** The namespace of each standard prefix. */
export const STANDARD_NAMESPACES: Readonly<Record<string, string>> = {
  xcl: `${TAGS}/xcl`,
  sys: `${TAGS}/sys`,
  io: `${TAGS}/io`,
  web: `${TAGS}/web`,
  rdbms: `${TAGS}/rdbms`,
  exp: `${TAGS}/exp`,
  asl: 'http://ns.inria.org/active-schema',
  xunit: 'http://reflex.gforge.inria.fr/xunit.html',
};

const FILTER_NAMES = ['parse-filter', 'filter', 'rule', 'forward', 'apply-rules', 'channel'];
const FORMAT_NAMES = ['parse-json', 'parse-html', 'parse-csv', 'json', 'array', 'csv'];

export function standardPrefix(namespace: string): string | undefined {
  return Object.keys(STANDARD_NAMESPACES).find((prefix) => STANDARD_NAMESPACES[prefix] === namespace);
}

/** The package that should have supplied a name, if it is a standard one. */
export function missingPackage(namespace: string, local: string, isLoaded: boolean): string | undefined {
  const prefix = standardPrefix(namespace);
  if (prefix === 'xcl' && FILTER_NAMES.includes(local)) return '@active-tags/xml-filters';
  if (prefix === 'xcl' && FORMAT_NAMES.includes(local)) return '@active-tags/formats';
  if (!prefix || isLoaded) return undefined;
  return `@active-tags/${prefix === 'asl' ? 'asl-schema' : prefix}`;
}
