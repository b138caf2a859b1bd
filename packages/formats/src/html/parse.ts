import { ActiveTagsError, type Input, TreeBuilder, type TreeDocument } from '@active-tags/xml';
import { type DefaultTreeAdapterTypes, defaultTreeAdapter, parse } from 'parse5';
import { certainEncoding, decode, metaEncoding, tentativeEncoding } from './encoding.ts';
import { sendPage } from './events.ts';

export interface HtmlOptions {
  readonly encoding: string | undefined;
  readonly maxDepth: number;
}

/** How many more elements than characters a page may have. */
const SPARE_ELEMENTS = 200_000;

export function parseHtml(bytes: Uint8Array, input: Input, { encoding, maxDepth }: HtmlOptions): TreeDocument {
  const { uri } = input;
  const certain = certainEncoding(bytes, encoding, input.encoding);
  const text = decode(bytes, certain ?? tentativeEncoding(bytes));
  const first = parsePage(text, uri, maxDepth);
  // §13.2.3.4: a browser that meets another encoding than it assumed starts again.
  const declaredText = certain || !first.declared ? text : decode(bytes, first.declared);
  const { page } = declaredText === text ? first : parsePage(declaredText, uri, maxDepth);
  const builder = new TreeBuilder();
  builder.startDocument({ uri });
  sendPage(page, builder);
  builder.endDocument();
  return builder.document;
}

interface Parsed {
  readonly page: DefaultTreeAdapterTypes.Document;
  /** The first encoding that a `meta` element names. */
  readonly declared: string | undefined;
}

function parsePage(text: string, uri: string | undefined, maxDepth: number): Parsed {
  const refuse = (message: string): never => {
    throw new ActiveTagsError('xml:limit', message, { input: { uri } });
  };
  // Formatting left open is opened again in each block, so a small page can ask for billions of elements.
  const maxElements = SPARE_ELEMENTS + text.length;
  let elements = 0;
  let declared: string | undefined;
  let depth = 0;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    createElement(tagName, namespace, attributes) {
      if (++elements > maxElements) {
        refuse(`This page would have over ${maxElements} elements, because it leaves so many formatting tags open.`);
      }
      if (tagName === 'meta')
        declared ??= metaEncoding((wanted) => attributes.find(({ name }) => name === wanted)?.value);
      return defaultTreeAdapter.createElement(tagName, namespace, attributes);
    },
    onItemPush() {
      if (++depth > maxDepth)
        refuse(`Elements are nested more than ${maxDepth} deep. The limit is the option maxDepth.`);
    },
    onItemPop: () => depth--,
  };
  // No script runs here, so the content of `noscript` is elements.
  const page = parse(text, { treeAdapter, scriptingEnabled: false });
  return { page, declared };
}
