import { createEncoder, expandedName, type OutputOptions } from '@active-tags/xml';
import { checkChoice, checkYesOrNo } from '../syntax/check.ts';
import { explainLaterFeature } from '../syntax/later-versions.ts';
import { resolveName } from '../syntax/names.ts';
import { errorAt, locate } from '../syntax/origin.ts';
import { tokensOf } from '../syntax/text.ts';
import type { Site } from './site.ts';

type Values = (attribute: string) => string | undefined;

/** §16: of each option the last declaration wins, but `cdata-section-elements` add up. */
export function mergeOutputs(sites: readonly Site[]): OutputOptions {
  const all = sites.map((site) => readOutputOptions(site, (attribute) => site.get(attribute)));
  const cdataSectionElements = all.flatMap((options) => options.cdataSectionElements ?? []);
  return Object.assign({ method: 'auto' }, ...all, cdataSectionElements.length > 0 && { cdataSectionElements });
}

/** The options that `xsl:output` or `exsl:document` sets, and no others. */
export function readOutputOptions(site: Site, get: Values): OutputOptions {
  const yesOrNo = (attribute: string) => checkYesOrNo(site, attribute, get(attribute));
  const options = {
    method: methodOf(site, get('method')?.trim()),
    version: get('version'),
    encoding: encodingOf(site, get('encoding')?.trim()),
    indent: yesOrNo('indent'),
    omitXmlDeclaration: yesOrNo('omit-xml-declaration'),
    standalone: yesOrNo('standalone'),
    doctypePublic: get('doctype-public'),
    doctypeSystem: get('doctype-system'),
    cdataSectionElements: elementNamesOf(site, get('cdata-section-elements')),
    mediaType: get('media-type'),
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function methodOf(site: Site, method: string | undefined): OutputOptions['method'] {
  if (method?.includes(':') || method === 'xhtml') {
    const [code, found] =
      method === 'xhtml'
        ? ['xslt:later-version', explainLaterFeature('method="xhtml"')]
        : ['xslt:output', `The output method "${method}" is another processor's.`];
    site.program.warn(errorAt(site.at('method'), code, `${found} The result is written as XML.`));
    return 'xml';
  }
  return checkChoice(site, 'method', method, ['xml', 'html', 'text']);
}

function encodingOf(site: Site, encoding: string | undefined): string | undefined {
  if (encoding === undefined || createEncoder(encoding)) return encoding;
  const message = `The encoding "${encoding}" is not supported, so the result is written in UTF-8.`;
  site.program.warn(errorAt(site.at('encoding'), 'xslt:output', message));
  return 'UTF-8';
}

function elementNamesOf(site: Site, list: string | undefined): string[] | undefined {
  if (list === undefined) return undefined;
  try {
    return tokensOf(list).map((name) => expandedName(resolveName(name, site.element.namespaces, true)));
  } catch (error) {
    throw locate(error, site.at('cdata-section-elements'));
  }
}
