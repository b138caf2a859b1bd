import { createSerializer, type Handler, type OutputMethod, type OutputOptions } from '@active-tags/xml';

export interface TextResult {
  readonly text: string;
  /** The method that was used, which may have depended on the result's first element. */
  readonly method: OutputMethod;
}

/** Serializes what `produce` sends. A string has no encoding, so it declares the one that it will be saved in: UTF-8. */
export function writeToText(output: OutputOptions, produce: (handler: Handler) => void): TextResult {
  let text = '';
  let method: OutputMethod = 'xml';
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const write = (chunk: string | Uint8Array): void => {
    text += typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true });
  };
  produce(
    createSerializer({ write, drain: () => undefined }, { ...output, encoding: 'UTF-8' }, (format) => {
      method = format.method;
    }),
  );
  return { text, method };
}
