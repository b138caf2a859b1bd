import { ActiveTagsError, type Input, TreeBuilder, type TreeDocument } from '@active-tags/xml';
import { type DefaultTreeAdapterTypes, defaultTreeAdapter, parse } from 'parse5';
import { certainEncoding, decode, metaEncoding, tentativeEncoding } from './encoding.ts';
import { sendPage } from './events.ts';

export interface HtmlOptions {
  readonly encoding: string | undefined;
  readonly maxDepth: number;
}

export function parseHtml(bytes: Uint8Array, input: Input, { encoding, maxDepth }: HtmlOptions): TreeDocument {
  const { uri } = input;
  const checkDepth = (depth: number): void => {
    if (depth <= maxDepth) return;
    const message = `Elements are nested more than ${maxDepth} deep. The limit is the option maxDepth.`;
    throw new ActiveTagsError('xml:limit', message, { input: { uri } });
  };
  const certain = certainEncoding(bytes, encoding, input.encoding);
  const text = decode(bytes, certain ?? tentativeEncoding(bytes));
  const first = parsePage(text, checkDepth);
  // §13.2.3.4: a browser that meets another encoding than it assumed starts again.
  const declaredText = certain || !first.declared ? text : decode(bytes, first.declared);
  const { page } = declaredText === text ? first : parsePage(declaredText, checkDepth);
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

function parsePage(text: string, checkDepth: (depth: number) => void): Parsed {
  let declared: string | undefined;
  let depth = 0;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    createElement(tagName, namespace, attributes) {
      if (tagName === 'meta')
        declared ??= metaEncoding((wanted) => attributes.find(({ name }) => name === wanted)?.value);
      return defaultTreeAdapter.createElement(tagName, namespace, attributes);
    },
    onItemPush: () => checkDepth(++depth),
    onItemPop: () => depth--,
  };
  // No script runs here, so the content of `noscript` is elements.
  const page = parse(text, { treeAdapter, scriptingEnabled: false });
  return { page, declared };
}
