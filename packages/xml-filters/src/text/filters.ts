import { ActiveTagsError, type Context, type FilterDefinition, type Source } from '@active-tags/core';
import { DISCARD, type DocumentInfo, type Handler, type Locator } from '@active-tags/xml';
import { readParams } from '../params.ts';
import { readText } from './read-text.ts';
import { type Emit, lineSplitter, type Splitter, tokenSplitter } from './splitters.ts';

export const lines: FilterDefinition = {
  summary: 'Reads plain text as one text node for each line, empty ones too. Takes the param `encoding`.',
  run(source, handler, params, context) {
    const { encoding } = readParams('lines', params, ['encoding']);
    return sendParts(source, handler, lineSplitter, encoding, context);
  },
};

export const tokens: FilterDefinition = {
  summary: 'Reads plain text as text nodes, split at the regular expression in the param `pattern`. Takes `encoding`.',
  run(source, handler, params, context) {
    const { pattern, encoding } = readParams('tokens', params, ['pattern', 'encoding']);
    const separator = compileSeparator(pattern);
    return sendParts(source, handler, (emit) => tokenSplitter(separator, emit), encoding, context);
  },
};

function compileSeparator(pattern: string | undefined): RegExp {
  if (pattern === undefined) {
    throw new ActiveTagsError('xcl:filter', 'The tokens filter needs the param "pattern", a regular expression.');
  }
  try {
    return new RegExp(pattern, 'gu');
  } catch (error) {
    throw new ActiveTagsError('xcl:filter', `${(error as Error).message}.`);
  }
}

async function sendParts(
  source: Source,
  handler: Handler,
  createSplitter: (emit: Emit) => Splitter,
  encoding: string | undefined,
  { run: { signal } }: Context,
): Promise<void> {
  const locator = { uri: source.uri, line: 1, column: 1 };
  const moveOver = (text: string): void => {
    let start = 0;
    for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', start)) {
      start = end + 1;
      locator.line++;
      locator.column = 1;
    }
    locator.column += text.length - start;
  };
  const emit: Emit = (part, separator) => {
    try {
      handler.text(part);
    } catch (error) {
      // Such as a control character, which text may hold and XML may not.
      if (error instanceof ActiveTagsError) error.input ??= { ...locator };
      throw error;
    }
    moveOver(part);
    moveOver(separator);
  };

  handler.startDocument({ uri: source.uri, locator, mergeText: false });
  if (source.isBytes) {
    for await (const input of source.inputs()) {
      Object.assign(locator, { uri: input.uri, line: 1, column: 1 });
      const splitter = createSplitter(emit);
      for await (const text of readText(input, { encoding: encoding || undefined }, signal)) {
        splitter.write(text);
        await handler.drain();
      }
      splitter.end();
    }
  } else await source.send(splittingText(() => createSplitter(emit), locator, handler));
  handler.endDocument();
  await handler.drain();
}

/** Splits the text of a document. Nodes that are kept apart, such as lines, are split one by one. */
function splittingText(createSplitter: () => Splitter, locator: Locator, output: Handler): Handler {
  let splitter = createSplitter();
  let info: DocumentInfo = {};
  const text = (value: string): void => {
    const isApart = info.mergeText === false;
    if (isApart) Object.assign(locator, { uri: info.locator?.uri, line: info.locator?.line, column: 1 });
    splitter.write(value);
    if (!isApart) return;
    splitter.end();
    splitter = createSplitter();
  };
  return {
    ...DISCARD,
    startDocument(given) {
      info = given;
    },
    text,
    cdata: text,
    rawText: text,
    endDocument: () => splitter.end(),
    drain: () => output.drain(),
  };
}
