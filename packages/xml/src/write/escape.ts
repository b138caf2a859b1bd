// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they find the characters that XML forbids
import type { Encoder } from '../encoding/encoder.ts';
import { ActiveTagsError } from '../model/error.ts';
import { checkCharacters, describeCharacter } from './characters.ts';
import type { Output } from './output.ts';
import { LONGEST_LOOPED, type Utf8Buffer } from './utf8-buffer.ts';

/** The characters that are markup in some place, and what to write for each. */
export interface Escapes {
  /** Finds them, and whatever else may need a check. Nearly all text has none, so this one test is all it costs. */
  readonly suspect: RegExp;
  readonly markup: RegExp;
  readonly by: Readonly<Record<string, string>>;
}

const TEXT_SUSPECT = /[\0-\x08\x0B-\x1F&<>\uD800-\uDFFF\uFFFE\uFFFF]/;
const ATTRIBUTE_SUSPECT = /[\0-\x1F&<>"\uD800-\uDFFF\uFFFE\uFFFF]/;
const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const DECIMAL = { ...ENTITIES, '\t': '&#9;', '\n': '&#10;', '\r': '&#13;' };
const HEXADECIMAL = { ...ENTITIES, '\t': '&#x9;', '\n': '&#xA;', '\r': '&#xD;' };

export const TEXT: Escapes = { suspect: TEXT_SUSPECT, markup: /[&<>\r]/g, by: DECIMAL };
export const ATTRIBUTE: Escapes = { suspect: ATTRIBUTE_SUSPECT, markup: /[&<>"\t\n\r]/g, by: DECIMAL };
/** XSLT 1.0 §16.2: `<` and the `&` of `&{` stay as they are. */
export const HTML_ATTRIBUTE: Escapes = { suspect: ATTRIBUTE_SUSPECT, markup: /&(?!\{)|[>"\r]/g, by: DECIMAL };
export const CANONICAL_TEXT: Escapes = { ...TEXT, by: HEXADECIMAL };
export const CANONICAL_ATTRIBUTE: Escapes = { suspect: ATTRIBUTE_SUSPECT, markup: /[&<"\t\n\r]/g, by: HEXADECIMAL };

const SPACE = 0x20;
const QUOTE = 0x22;
const EQUALS = 0x3d;
const BEYOND_ASCII = /[^\0-\x7E]/gu;

const reference = (character: string) => `&#${character.codePointAt(0)};`;

/** Up to this length, a loop costs less than entering a regular expression. Most values and indentation are shorter. */
const SHORT_TEXT = 16;

/** True only of text in which `suspect` would find nothing. */
function isPlain(text: string, { suspect }: Escapes): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x3e ? code >= 0xd800 : code === 0x26 || code === 0x22 || code === 0x3c || code === 0x3e) return false;
    if (code < 0x20 && (code !== 0x0a || suspect !== TEXT_SUSPECT)) return false;
  }
  return true;
}

/** For each ASCII character, 1 if it is one that these find. */
const stopsOf = (suspect: RegExp): Uint8Array =>
  Uint8Array.from({ length: 0x80 }, (_, code) => Number(suspect.test(String.fromCharCode(code))));

/** Writes characters so that a parser reads the same ones back, in an encoding that may lack some. */
export class Escaper {
  readonly #encoder: Encoder;
  readonly #isXml11: boolean;
  readonly #writesAll: boolean;
  #textStops: Uint8Array | undefined = undefined;
  #attributeStops: Uint8Array | undefined = undefined;

  constructor(encoder: Encoder, isXml11: boolean) {
    this.#encoder = encoder;
    this.#isXml11 = isXml11;
    this.#writesAll = encoder.isUnicode && !isXml11;
  }

  escape(text: string, escapes: Escapes): string {
    if (this.#writesAll && text.length <= SHORT_TEXT && isPlain(text, escapes)) return text;
    if (escapes.suspect.test(text)) {
      text = checkCharacters(text).replace(escapes.markup, (character) => escapes.by[character] as string);
    }
    return this.#writesAll ? text : this.#replaceLacking(text, reference);
  }

  writeText(output: Output, text: string): void {
    if (output.bytes === undefined) output.write(this.escape(text, TEXT));
    else this.#escapeInto(output.bytes, text, TEXT);
  }

  writeAttribute(output: Output, qualified: string, value: string, escapes: Escapes): void {
    const { bytes } = output;
    if (bytes === undefined) {
      output.write(this.attribute(qualified, value, escapes));
      return;
    }
    bytes.writeCode(SPACE);
    bytes.write(qualified);
    bytes.writeCode(EQUALS);
    bytes.writeCode(QUOTE);
    this.#escapeInto(bytes, value, escapes);
    bytes.writeCode(QUOTE);
  }

  /** As `escape`, in one pass over what needs none. */
  #escapeInto(bytes: Utf8Buffer, text: string, escapes: Escapes): void {
    this.#textStops ??= stopsOf(TEXT_SUSPECT);
    this.#attributeStops ??= stopsOf(ATTRIBUTE_SUSPECT);
    const stops = escapes.suspect === TEXT_SUSPECT ? this.#textStops : this.#attributeStops;
    const done = this.#writesAll && text.length <= LONGEST_LOOPED ? bytes.writeUntil(text, stops) : 0;
    if (done < text.length) bytes.write(this.escape(text.slice(done), escapes));
  }

  /** Text with output escaping disabled. What the encoding lacks is still a reference (XSLT 1.0 §16.4). */
  raw(text: string): string {
    return this.#replaceLacking(checkCharacters(text), reference);
  }

  /** What a section cannot hold goes between two sections. */
  cdata(text: string): string {
    const outside = (character: string) => `\0${reference(character)}\0`;
    // U+0000 is free to serve as a separator, once it is known not to be in the text.
    return this.#replaceLacking(checkCharacters(text).replace(/\r/g, outside), outside)
      .split('\0')
      .map((part, index) => (index % 2 || !part ? part : `<![CDATA[${part.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`))
      .join('');
  }

  /** Text for a place that has no references, such as `a comment`. */
  verbatim(text: string, place: string): string {
    checkCharacters(text);
    if (this.#encoder.isUnicode) return text;
    return text.replace(BEYOND_ASCII, (character) => {
      const code = character.codePointAt(0) as number;
      if (this.#encoder.canEncode(code)) return character;
      const found = `${this.#encoder.name} lacks the character "${character}" (${describeCharacter(code)})`;
      throw new ActiveTagsError('xml:encoding', `${found}, and ${place} cannot hold a reference. Write UTF-8 instead.`);
    });
  }

  name(qualified: string): string {
    return this.#writesAll ? qualified : this.verbatim(qualified, 'a name');
  }

  /** With the space before it. */
  attribute(qualified: string, value: string, escapes: Escapes): string {
    return ` ${this.name(qualified)}="${this.escape(value, escapes)}"`;
  }

  #replaceLacking(text: string, replace: (character: string) => string): string {
    if (this.#writesAll) return text;
    return text.replace(BEYOND_ASCII, (character) => {
      const code = character.codePointAt(0) as number;
      // XML 1.1 §2.2 and §2.11: these are restricted, or would be read as line ends.
      const isRestricted = this.#isXml11 && (code <= 0x9f || code === 0x2028);
      return !isRestricted && this.#encoder.canEncode(code) ? character : replace(character);
    });
  }
}
