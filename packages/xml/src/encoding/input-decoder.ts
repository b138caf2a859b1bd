import { joinBytes, NO_BYTES } from './bytes.ts';
import { createDecode, type Decode, type Decoded } from './decoders.ts';
import { type DetectOptions, detectEncoding } from './detect.ts';

/** Finds the encoding of an input from its first bytes, then decodes it. A fault is a whole message. */
export function createInputDecoder(options: DetectOptions): Decode {
  let head = NO_BYTES;
  let decode: Decode | undefined;
  let explanation = '';

  const explain = (decoded: Decoded): Decoded =>
    decoded.fault ? { text: decoded.text, fault: `${decoded.fault} ${explanation}` } : decoded;

  return (chunk, isLast) => {
    if (decode) return explain(decode(chunk, isLast));
    const bytes = head.length > 0 ? joinBytes(head, chunk) : chunk;
    const detected = detectEncoding(bytes, isLast, options);
    if (typeof detected === 'string') return { text: '', fault: detected };
    if (detected === undefined) {
      head = Uint8Array.from(bytes);
      return { text: '' };
    }
    decode = createDecode(detected.charset);
    explanation = `${detected.charset.name}. ${detected.advice}`;
    return explain(decode(bytes.subarray(detected.skip), isLast));
  };
}
