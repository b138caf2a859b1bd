import type { Attribute } from '../model/events.ts';
import type { Name } from '../model/name.ts';
import { checkCharacters } from './characters.ts';

export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

/** The elements that have no end tag, in HTML 4 or since. */
export const VOID_ELEMENT: RegExp =
  /^(?:area|base|basefont|br|col|embed|frame|hr|img|input|isindex|keygen|link|meta|param|source|track|wbr)$/;

/** The elements of HTML 4 that are not inline, so that a line break beside their tags does not show. */
const BLOCK_ELEMENT =
  /^(?:address|area|base|blockquote|body|caption|center|col|colgroup|d[dlt]|dir|div|fieldset|form|frame|frameset|h[1-6r]|head|html|isindex|legend|li|link|menu|meta|noframes|noscript|[ou]l|optgroup|option|p|param|pre|style|table|tbody|t[dhr]|tfoot|thead|title)$/;

export const BOOLEAN_ATTRIBUTE: RegExp =
  /^(?:checked|compact|declare|defer|disabled|ismap|multiple|nohref|noresize|noshade|nowrap|readonly|selected)$/;

const LINK_ATTRIBUTE = /^(?:href|src|action)$/;
const OTHER_URI_ATTRIBUTE =
  /^(?:archive|background|cite|classid|codebase|data|formaction|longdesc|poster|profile|usemap)$/;

/** What HTML makes of a name, as an element and as an attribute. */
export interface HtmlName {
  /** In lower case, or empty for a name that is in a namespace and so no HTML (XSLT 1.0 §16.2). */
  readonly lowerCase: string;
  readonly isVoid: boolean;
  readonly isBlock: boolean;
  /** Whether, as an attribute, it may be a boolean or a URI. */
  readonly isSpecial: boolean;
}

const MOST_NAMES = 1000;
const SPECIAL_ATTRIBUTES = [BOOLEAN_ATTRIBUTE, LINK_ATTRIBUTE, OTHER_URI_ATTRIBUTE, /^name$/];

/** A site has few names and uses them often, so each is looked up in the lists once. */
const knownNames = new Map<string, HtmlName>();

export function htmlNameOf({ local, uri }: Name): HtmlName {
  const key = uri === '' ? local : '';
  return knownNames.get(key) ?? learnName(key);
}

function learnName(key: string): HtmlName {
  const lowerCase = key.toLowerCase();
  const name = {
    lowerCase,
    isVoid: VOID_ELEMENT.test(lowerCase),
    isBlock: BLOCK_ELEMENT.test(lowerCase),
    isSpecial: SPECIAL_ATTRIBUTES.some((list) => list.test(lowerCase)),
  };
  if (knownNames.size === MOST_NAMES) knownNames.clear();
  knownNames.set(key, name);
  return name;
}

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
