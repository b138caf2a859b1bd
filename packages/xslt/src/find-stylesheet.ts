import { ActiveTagsError, type Node, placeOf, type Resolver } from '@active-tags/xml';
import { findById } from './compile/modules.ts';
import { baseUriOf, rootOf } from './runtime/nodes.ts';
import { externalRuleOf } from './runtime/source.ts';

const XSLT_TYPES = ['text/xsl', 'application/xslt+xml', 'text/xml', 'application/xml'];
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/**
 * The stylesheet that a document names in its first `xml-stylesheet` instruction for XSLT: another file, which the
 * document's `external` rule must allow, or one of its own elements.
 */
export function findStylesheet(document: Node, resolver: Resolver): { uri: string } | { element: Node } | undefined {
  const root = rootOf(document);
  for (let node = root.firstChild; node && node.kind !== 'element'; node = node.nextSibling) {
    if (node.kind !== 'instruction' || node.name.local !== 'xml-stylesheet') continue;
    const attributes = readPseudoAttributes(node.stringValue);
    const href = attributes.get('href');
    const type = attributes.get('type')?.split(';')[0]?.trim().toLowerCase();
    const isXslt = type === undefined ? /\.xslt?$|^#/.test(href ?? '') : XSLT_TYPES.includes(type);
    if (href === undefined || !isXslt || attributes.get('alternate') === 'yes') continue;
    try {
      if (!href.startsWith('#')) {
        return {
          uri: resolver.resolveExternal({ systemId: href, base: baseUriOf(node) }, externalRuleOf(root), 'uri'),
        };
      }
      const element = findById(root, href.slice(1));
      if (element) return { element };
      throw new ActiveTagsError(
        'xslt:not-a-stylesheet',
        `xml-stylesheet names "${href}", but no stylesheet here has that ID.`,
      );
    } catch (error) {
      if (error instanceof ActiveTagsError) error.input ??= placeOf(node);
      throw error;
    }
  }
  return undefined;
}

function readPseudoAttributes(data: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name = '', quoted = ''] of data.matchAll(/\s*([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/gy)) {
    attributes.set(name, quoted.slice(1, -1).replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, expand));
  }
  return attributes;
}

function expand(reference: string, code: string | undefined, entity: string): string {
  if (code === undefined) return ENTITIES[entity] ?? reference;
  const codePoint = Number(`0${code}`);
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : reference;
}
