import type { Handler } from '../model/events.ts';
import type { Output } from './output.ts';

/** The text output method (XSLT 1.0 §16.3): the text alone, unescaped. */
export function createTextSerializer(output: Output): Handler {
  const ignore = () => {};
  const write = (value: string) => output.write(value);
  return {
    startDocument: ignore,
    doctype: ignore,
    startElement: ignore,
    endElement: ignore,
    text: write,
    cdata: write,
    rawText: write,
    comment: ignore,
    processingInstruction: ignore,
    endDocument: () => output.flush(),
    drain: () => output.drain(),
  };
}
