// An HTML tree as XML events: HTML §13.2.9, "Coercing an HTML DOM into an infoset".
import {
  type Attribute,
  ContentWriter,
  createName,
  type Doctype,
  findForbiddenCharacter,
  type Handler,
  intern,
  isNCName,
  mendName,
  type Name,
  XML_NAMESPACE,
} from '@active-tags/xml';
import type { DefaultTreeAdapterTypes as Html, Token } from 'parse5';

const HTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

export function sendPage(page: Html.Document, handler: Handler): void {
  const writer = new ContentWriter(handler);
  const names = new Map<string, Name>();
  const nameOf = (written: string, uri = '', prefix = ''): Name => {
    const key = uri ? `${uri} ${written}` : written;
    if (!names.has(key)) names.set(key, createName(intern(mendName(written)), uri, prefix));
    return names.get(key) as Name;
  };
  const pending: (Html.ChildNode | 'end')[] = page.childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node === 'end') writer.endElement();
    else if ('value' in node) writer.text(mendText(node.value));
    else if ('data' in node) writer.comment(mendText(node.data));
    else if ('publicId' in node) handler.doctype(doctypeOf(node));
    else {
      const name = nameOf(node.tagName, node.namespaceURI === HTML_NAMESPACE ? '' : node.namespaceURI);
      writer.startElement(name, undefined, attributesOf(node.attrs, nameOf));
      pending.push('end');
      for (const child of ('content' in node ? node.content : node).childNodes.toReversed()) pending.push(child);
    }
  }
  writer.flush();
}

type NameOf = (written: string, uri?: string, prefix?: string) => Name;

function attributesOf(given: readonly Token.Attribute[], nameOf: NameOf): Attribute[] {
  const attributes: Attribute[] = [];
  let taken: Set<string> | undefined;
  for (const { name: written, prefix, namespace, value } of given) {
    // In HTML these declare nothing, and in XML they are no attributes.
    if (prefix === 'xmlns' || /^xmlns(:|$)/.test(written)) continue;
    const isXml = /^xml:(lang|space)$/.test(written);
    let name = isXml ? nameOf(written.slice(4), XML_NAMESPACE, 'xml') : nameOf(written, namespace, prefix);
    if (!isXml && name.local !== written) {
      // Both `:title` and `@title` are mended to `_title`.
      taken ??= new Set(given.map((other) => other.name));
      if (taken.has(name.local)) name = nameOf(freeName(name.local, attributes.length + 1, taken));
      taken.add(name.local);
    }
    attributes.push({ name, value: mendText(value) });
  }
  return attributes;
}

function freeName(local: string, position: number, taken: ReadonlySet<string>): string {
  let free = `${local}_${position}`;
  while (taken.has(free)) free += '_';
  return free;
}

function mendText(text: string): string {
  if (findForbiddenCharacter(text) === -1) return text;
  const mend = (found: string): string =>
    found === '\f' ? ' ' : findForbiddenCharacter(found) === -1 ? found : '\uFFFD';
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, mend);
}

function doctypeOf({ name, publicId, systemId }: Html.DocumentType): Doctype {
  const isPublicId = /^[-\w '()+,./:=?;!*#@$%]+$/.test(publicId);
  const system = mendText(systemId).replaceAll('"', '%22');
  return {
    name: isNCName(name) ? name : 'html',
    publicId: isPublicId ? publicId : undefined,
    // XML has no public identifier without a system one.
    systemId: isPublicId ? system : system || undefined,
    internalSubset: undefined,
    idAttributes: new Map(),
    unparsedEntities: new Map(),
  };
}
