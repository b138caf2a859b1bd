import type { Attribute } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import { checkCharacters } from './characters.ts';

export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

/** The elements that have no end tag, in HTML 4 or since. */
export const VOID_ELEMENT: RegExp =
  /^(?:area|base|basefont|br|col|embed|frame|hr|img|input|isindex|keygen|link|meta|param|source|track|wbr)$/;

/** The elements of HTML 4 that are not inline, so that a line break beside their tags does not show. */
export const BLOCK_ELEMENT: RegExp =
  /^(?:address|area|base|blockquote|body|caption|center|col|colgroup|d[dlt]|dir|div|fieldset|form|frame|frameset|h[1-6r]|head|html|isindex|legend|li|link|menu|meta|noframes|noscript|[ou]l|optgroup|option|p|param|pre|style|table|tbody|t[dhr]|tfoot|thead|title)$/;

export const BOOLEAN_ATTRIBUTE: RegExp =
  /^(?:checked|compact|declare|defer|disabled|ismap|multiple|nohref|noresize|noshade|nowrap|readonly|selected)$/;

const LINK_ATTRIBUTE = /^(?:href|src|action)$/;
const OTHER_URI_ATTRIBUTE =
  /^(?:archive|background|cite|classid|codebase|data|formaction|longdesc|poster|profile|usemap)$/;

const percentEncode = (text: string) => encodeURIComponent(checkCharacters(text));

/**
 * The value of an attribute, percent-encoded if it is a URI (HTML 4 §B.2.1). In links and anchors, as in libxml2,
 * that covers the ASCII characters that no URI may hold, but for the brackets of an IPv6 host.
 */
export function encodeIfUri(element: string, attribute: string, value: string): string {
  if (LINK_ATTRIBUTE.test(attribute) || (attribute === 'name' && element === 'a')) {
    return value
      .replace(/^[ \t\r\n]+/, '')
      .replace(
        /^((?:\w+:)?\/\/\[[\da-f:.]+\])|[^\w\-.!~*'()@/:=?;#%&,+<>]/giu,
        (all, host) => host ?? percentEncode(all),
      );
  }
  return OTHER_URI_ATTRIBUTE.test(attribute) ? value.replace(/\P{ASCII}+/gu, percentEncode) : value;
}

export function isHtmlAttribute({ local, uri }: Name, lowerCase: string): boolean {
  return uri === '' && local.toLowerCase() === lowerCase;
}

export function declaresContentType(attributes: readonly Attribute[]): boolean {
  return attributes.some(({ name, value }) => isHtmlAttribute(name, 'http-equiv') && /^content-type$/i.test(value));
}

export function contentType(mediaType: string | undefined, encoding: string): string {
  return `${mediaType?.replace(/\s*;\s*charset=[^;]*/i, '') || 'text/html'}; charset=${encoding}`;
}
