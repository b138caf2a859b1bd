import type { Handler } from '../model/events.ts';

const ignore = (): undefined => undefined;

/** Ignores every event. Parse into it to only check an input, or spread it to handle a few events. */
export const DISCARD: Handler = {
  startDocument: ignore,
  doctype: ignore,
  startElement: ignore,
  endElement: ignore,
  text: ignore,
  cdata: ignore,
  rawText: ignore,
  comment: ignore,
  processingInstruction: ignore,
  endDocument: ignore,
  drain: ignore,
};
