import { lookUp } from './vocabulary.ts';

// What XSLT 2.0 and 3.0 added, so that a message can name a feature instead of calling it a mistake.
// The XPath package does the same for syntax and functions.

type ByVersion = Readonly<Record<string, string>>;

const ELEMENTS: ByVersion = {
  '2.0':
    'analyze-string character-map document for-each-group function import-schema matching-substring namespace ' +
    'next-match non-matching-substring output-character perform-sort result-document sequence',
  '3.0':
    'accept accumulator accumulator-rule assert break catch context-item evaluate expose fork global-context-item ' +
    'iterate map map-entry merge merge-action merge-key merge-source mode next-iteration on-completion on-empty ' +
    'on-non-empty override package source-document try use-package where-populated',
};

const ATTRIBUTES: ByVersion = {
  '2.0':
    'as byte-order-mark collation copy-namespaces default-collation default-validation escape-uri-attributes ' +
    'include-content-type inherit-namespaces input-type-annotations normalization-form ordinal required separator ' +
    'stable tunnel type undeclare-prefixes use-character-maps use-when validation version xpath-default-namespace ' +
    'attribute/select comment/select message/select number/select output/name processing-instruction/select',
  '3.0':
    'build-tree composite default-mode error-code expand-text html-version item-separator start-at static ' +
    'streamable suppress-indentation visibility copy/select',
};

const INSTEAD: Readonly<Record<string, string>> = {
  'xsl:analyze-string': 'regexp:match() of EXSLT',
  'xsl:evaluate': 'dyn:evaluate() of EXSLT',
  'xsl:for-each-group': 'xsl:key with generate-id() (Muenchian grouping)',
  'xsl:function': 'func:function of EXSLT',
  'xsl:next-match': 'xsl:apply-imports',
  'xsl:result-document': 'exsl:document of EXSLT',
  'xsl:sequence': 'xsl:copy-of',
};

function explain(feature: string, version: string | undefined, instead = ''): string | undefined {
  if (version === undefined) return undefined;
  return `${feature} belongs to XSLT ${version}, and this processor runs XSLT 1.0.${instead && ` Use ${instead} instead.`}`;
}

function versionOf(table: ByVersion, name: string): string | undefined {
  return Object.keys(table).find((version) => table[version]?.split(' ').includes(name));
}

export function explainLaterElement(local: string): string | undefined {
  return explain(`xsl:${local}`, versionOf(ELEMENTS, local), lookUp(INSTEAD, `xsl:${local}`));
}

export function explainLaterAttribute(element: string, attribute: string): string | undefined {
  const version = versionOf(ATTRIBUTES, attribute) ?? versionOf(ATTRIBUTES, `${element}/${attribute}`);
  return explain(`The attribute "${attribute}" on ${element ? `xsl:${element}` : 'a literal element'}`, version);
}

export function explainLaterFeature(feature: string): string {
  return explain(feature, '2.0') as string;
}
