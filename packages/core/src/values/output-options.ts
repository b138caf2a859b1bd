import {
  ActiveTagsError,
  createName,
  didYouMean,
  expandedName,
  type OutputOptions,
  splitQName,
} from '@active-tags/xml';
import { asString } from '@active-tags/xpath';
import { XSLT_NAMESPACE } from '../compile/standard.ts';
import type { Tag } from '../contract/tag.ts';
import type { Param } from '../run/context.ts';

function oneOf<const T extends string>(choices: readonly T[], text: string): T {
  if (choices.includes(text as T)) return text as T;
  throw new ActiveTagsError('core:argument', `"${text}" is none of ${choices.join(', ')}.${didYouMean(text, choices)}`);
}

const isYes = (text: string): boolean => ['yes', 'true'].includes(oneOf(['yes', 'no', 'true', 'false'], text));

/** XSLT 1.0 §16.1: here the default namespace counts. */
function elementKey(text: string, { element }: Tag): string {
  const parts = splitQName(text);
  if (!parts) throw new ActiveTagsError('core:name', `XML forbids "${text}" as a name.`);
  const [prefix, local] = parts;
  const uri = element.namespaces.lookup(prefix);
  if (prefix && uri === undefined) throw new ActiveTagsError('core:name', `The prefix of "${text}" is not declared.`);
  return expandedName(createName(local, uri));
}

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
    cdataSectionElements: (text.match(/\S+/g) ?? []).map((name) => elementKey(name, tag)),
  }),
};

/** Splits the params of a tag that writes: those in the XSLT namespace, such as `xsl:indent`, are for the serializer. */
export function readOutputOptions(
  params: readonly Param[],
  tag: Tag,
): { readonly options: OutputOptions; readonly otherParams: readonly Param[] } {
  const options: OutputOptions = {};
  const otherParams: Param[] = [];
  for (const param of params) {
    const { name, value } = param;
    if (name?.uri !== XSLT_NAMESPACE) otherParams.push(param);
    else if (Object.hasOwn(OPTIONS, name.local)) {
      Object.assign(options, OPTIONS[name.local]?.(asString(value).trim(), tag));
    } else {
      const hint = didYouMean(name.local, Object.keys(OPTIONS));
      throw new ActiveTagsError('core:argument', `There is no output option "${name.local}".${hint}`);
    }
  }
  return { options, otherParams };
}
