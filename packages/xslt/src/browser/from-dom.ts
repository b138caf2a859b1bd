import {
  ActiveTagsError,
  ContentWriter,
  createName,
  isNCName,
  Namespaces,
  TreeBuilder,
  type TreeDocument,
  XMLNS_NAMESPACE,
} from '@active-tags/xml';

/** A copy of a DOM node as a document of our own. It does not recurse, so any depth is fine. */
export function fromDom(top: Node): TreeDocument {
  checkParsed(top);
  const builder = new TreeBuilder();
  const writer = new ContentWriter(builder);
  builder.startDocument({ uri: locationOf(top), external: 'local' });
  for (let node: Node | null = top; node; ) {
    start(node, writer, node === top);
    let next: Node | null = node.firstChild;
    for (let done: Node | null = node; done && !next; done = done === top ? null : done.parentNode) {
      if (done.nodeType === done.ELEMENT_NODE) writer.endElement();
      if (done !== top) next = done.nextSibling;
    }
    node = next;
  }
  builder.endDocument();
  return builder.document;
}

/** `DOMParser` reports malformed XML by putting an element with the message into what it has read so far. */
function checkParsed(node: Node): void {
  if (node.nodeType !== node.DOCUMENT_NODE) return;
  const report = (node as Document).getElementsByTagName('parsererror')[0];
  if (!report || !/xhtml$|parsererror/.test(report.namespaceURI ?? '')) return;
  const reason = (report.querySelector('div') ?? report).textContent?.trim();
  throw new ActiveTagsError('xml:fatal-error', `The browser could not parse this document: ${reason}`);
}

/** A document that a script made has no location of its own, and takes the page's. */
export function locationOf(node: Node): string | undefined {
  return node.baseURI.startsWith('about:') ? globalThis.document?.baseURI : node.baseURI;
}

function start(node: Node, writer: ContentWriter, isTop: boolean): void {
  const value = node.nodeValue ?? '';
  if (node.nodeType === node.ELEMENT_NODE) startElement(node as Element, writer, isTop);
  else if (node.nodeType === node.COMMENT_NODE) writer.comment(value);
  else if (node.nodeType === node.PROCESSING_INSTRUCTION_NODE) writer.processingInstruction(node.nodeName, value);
  else writer.text(value);
}

function startElement(element: Element, writer: ContentWriter, isTop: boolean): void {
  const nameOf = (node: Element | Attr) => createName(node.localName, node.namespaceURI ?? '', node.prefix ?? '');
  // HTML allows names that XML does not, such as `@click`.
  const attributes = Array.from(element.attributes)
    .filter(
      ({ namespaceURI, localName }) => namespaceURI !== XMLNS_NAMESPACE && localName !== 'xmlns' && isNCName(localName),
    )
    .map((attribute) => ({ name: nameOf(attribute), value: attribute.value }));
  const declarers = [element];
  for (let outer = element.parentElement; isTop && outer; outer = outer.parentElement) declarers.push(outer);
  writer.startElement(nameOf(element), declarers.reduceRight(withDeclarations, Namespaces.NONE), attributes);
}

function withDeclarations(outer: Namespaces, element: Element): Namespaces {
  let namespaces = outer;
  for (const { namespaceURI, prefix, localName, value } of Array.from(element.attributes)) {
    if (namespaceURI === XMLNS_NAMESPACE && localName !== 'xml')
      namespaces = namespaces.with(prefix ? localName : '', value);
  }
  return namespaces;
}
