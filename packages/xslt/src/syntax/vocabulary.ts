export const XSLT_NAMESPACE = 'http://www.w3.org/1999/XSL/Transform';

export const EXSLT = {
  common: 'http://exslt.org/common',
  dates: 'http://exslt.org/dates-and-times',
  dynamic: 'http://exslt.org/dynamic',
  functions: 'http://exslt.org/functions',
  math: 'http://exslt.org/math',
  regexp: 'http://exslt.org/regular-expressions',
  sets: 'http://exslt.org/sets',
  strings: 'http://exslt.org/strings',
} as const;

export interface ElementSyntax {
  readonly required?: readonly string[];
  readonly optional?: readonly string[];
  readonly isEmpty?: true;
  /** Where it may stand, for an element that is not an instruction. */
  readonly parent?: string;
}

const TOP = 'xsl:stylesheet';

const STYLESHEET: ElementSyntax = {
  required: ['version'],
  optional: ['id', 'extension-element-prefixes', 'exclude-result-prefixes'],
  parent: 'a document of its own',
};

export const OUTPUT_ATTRIBUTES: readonly string[] = [
  'method',
  'version',
  'encoding',
  'omit-xml-declaration',
  'standalone',
  'doctype-public',
  'doctype-system',
  'cdata-section-elements',
  'indent',
  'media-type',
];

/** XSLT 1.0, appendix B. */
export const ELEMENTS: Readonly<Record<string, ElementSyntax>> = {
  'apply-imports': { isEmpty: true },
  'apply-templates': { optional: ['select', 'mode'] },
  attribute: { required: ['name'], optional: ['namespace'] },
  'attribute-set': { required: ['name'], optional: ['use-attribute-sets'], parent: TOP },
  'call-template': { required: ['name'] },
  choose: {},
  comment: {},
  copy: { optional: ['use-attribute-sets'] },
  'copy-of': { required: ['select'], isEmpty: true },
  'decimal-format': {
    optional: [
      'name',
      'decimal-separator',
      'grouping-separator',
      'infinity',
      'minus-sign',
      'NaN',
      'percent',
      'per-mille',
      'zero-digit',
      'digit',
      'pattern-separator',
    ],
    isEmpty: true,
    parent: TOP,
  },
  element: { required: ['name'], optional: ['namespace', 'use-attribute-sets'] },
  fallback: {},
  'for-each': { required: ['select'] },
  if: { required: ['test'] },
  import: { required: ['href'], isEmpty: true, parent: TOP },
  include: { required: ['href'], isEmpty: true, parent: TOP },
  key: { required: ['name', 'match', 'use'], isEmpty: true, parent: TOP },
  message: { optional: ['terminate'] },
  'namespace-alias': { required: ['stylesheet-prefix', 'result-prefix'], isEmpty: true, parent: TOP },
  number: {
    optional: [
      'level',
      'count',
      'from',
      'value',
      'format',
      'lang',
      'letter-value',
      'grouping-separator',
      'grouping-size',
    ],
    isEmpty: true,
  },
  otherwise: { parent: 'xsl:choose' },
  output: { optional: OUTPUT_ATTRIBUTES, isEmpty: true, parent: TOP },
  param: { required: ['name'], optional: ['select'], parent: 'xsl:stylesheet, or first in xsl:template' },
  'preserve-space': { required: ['elements'], isEmpty: true, parent: TOP },
  'processing-instruction': { required: ['name'] },
  sort: {
    optional: ['select', 'lang', 'data-type', 'order', 'case-order'],
    isEmpty: true,
    parent: 'xsl:apply-templates, or first in xsl:for-each',
  },
  'strip-space': { required: ['elements'], isEmpty: true, parent: TOP },
  stylesheet: STYLESHEET,
  template: { optional: ['match', 'name', 'priority', 'mode'], parent: TOP },
  text: { optional: ['disable-output-escaping'] },
  transform: STYLESHEET,
  'value-of': { required: ['select'], optional: ['disable-output-escaping'], isEmpty: true },
  variable: { required: ['name'], optional: ['select'] },
  when: { required: ['test'], parent: 'xsl:choose' },
  'with-param': { required: ['name'], optional: ['select'], parent: 'xsl:call-template or xsl:apply-templates' },
};

/** Looks a name up in a table, whose prototype must not answer for names such as `constructor`. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
