import type { Param, Tag } from '@active-tags/core';
import { ActiveTagsError, didYouMean, expandedName, type OutputOptions } from '@active-tags/xml';
import { asString } from '@active-tags/xpath';
import { computeName } from '../build/names.ts';

const XSLT_NAMESPACE = 'http://www.w3.org/1999/XSL/Transform';

function oneOf<const T extends string>(choices: readonly T[], text: string): T {
  if (choices.includes(text as T)) return text as T;
  throw new ActiveTagsError('core:argument', `"${text}" is none of ${choices.join(', ')}.${didYouMean(text, choices)}`);
}

const isYes = (text: string): boolean => ['yes', 'true'].includes(oneOf(['yes', 'no', 'true', 'false'], text));

const OPTIONS: Readonly<Record<string, (text: string, tag: Tag) => OutputOptions>> = {
  method: (text) => ({ method: oneOf(['xml', 'html', 'text', 'canonical'], text) }),
  version: (version) => ({ version }),
  encoding: (encoding) => ({ encoding }),
  indent: (text) => ({ indent: isYes(text) }),
  'omit-xml-declaration': (text) => ({ omitXmlDeclaration: isYes(text) }),
  standalone: (text) => ({ standalone: isYes(text) }),
  'doctype-public': (doctypePublic) => ({ doctypePublic }),
  'doctype-system': (doctypeSystem) => ({ doctypeSystem }),
  'media-type': (mediaType) => ({ mediaType }),
  'cdata-section-elements': (text, tag) => ({
    cdataSectionElements: (text.match(/\S+/g) ?? []).map((name) =>
      expandedName(computeName(name, undefined, tag.element.namespaces.lookup('') ?? '', tag)),
    ),
  }),
};

export function isOutputOption({ name }: Param): boolean {
  return name?.uri === XSLT_NAMESPACE;
}

/** What the params in the XSLT namespace ask of the serializer. */
export function readOutputOptions(params: readonly Param[], tag: Tag): OutputOptions {
  const options: OutputOptions = {};
  for (const { name, value } of params.filter(isOutputOption)) {
    const local = name?.local ?? '';
    if (!Object.hasOwn(OPTIONS, local)) {
      throw new ActiveTagsError(
        'core:argument',
        `There is no output option "${local}".${didYouMean(local, Object.keys(OPTIONS))}`,
      );
    }
    Object.assign(options, OPTIONS[local]?.(asString(value).trim(), tag));
  }
  return options;
}
