// RFC 8259. Libraries give plain objects, which reorder keys such as "2024", and overflow the stack when deep.
import { ActiveTagsError, type Place } from '@active-tags/xml';
import { type ExactNumber, numberFrom } from './exact-number.ts';
import { explainString, explainToken } from './explain.ts';

export type Json = string | number | ExactNumber | boolean | null | Json[] | Map<string, Json>;

export interface JsonOptions {
  readonly uri: string | undefined;
  readonly maxDepth: number;
  /** Reads any number of values, as an array. */
  readonly hasLines: boolean;
  /** Told of the first key that an object has twice. */
  warn(warning: ActiveTagsError): void;
}

/** An array or object whose end is still to come. */
interface Open {
  readonly container: Json[] | Map<string, Json>;
  key: string;
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const KEYWORDS: Readonly<Record<string, boolean | null>> = { t: true, f: false, n: null };

export function parseJson(text: string, options: JsonOptions): Json {
  return new JsonParser(text, options).parse();
}

class JsonParser {
  readonly #text: string;
  readonly #options: JsonOptions;
  readonly #number = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.+-])/y;
  /** Keys repeat, and are worth holding once. */
  readonly #keys = new Map<string, string>();
  #index = 0;
  #hasWarned = false;

  constructor(text: string, options: JsonOptions) {
    this.#text = text;
    this.#options = options;
  }

  parse(): Json {
    if (this.#options.hasLines) {
      const values: Json[] = [];
      while (this.#peek()) values.push(this.#value());
      return values;
    }
    const value = this.#value();
    const next = this.#peek();
    if (next === '{' || next === '[') {
      this.#fail('A second value starts here, but JSON has only one. For JSON Lines, add lines="yes".');
    }
    return next ? this.#expected('the end of the input') : value;
  }

  #value(): Json {
    const stack: Open[] = [];
    for (;;) {
      let value = this.#start(stack);
      while (value !== undefined) {
        const open = stack.at(-1);
        if (!open) return value;
        value = this.#add(open, value) ? undefined : stack.pop()?.container;
      }
    }
  }

  /** Reads a value that has no parts; or else opens it, and gives nothing. */
  #start(stack: Open[]): Json | undefined {
    const first = this.#peek();
    if (first === '"') return this.#string();
    if (first !== '[' && first !== '{') return this.#numberOrKeyword(first);
    const { maxDepth } = this.#options;
    if (stack.length >= maxDepth) {
      this.#fail(`Values are nested more than ${maxDepth} deep. The limit is the option maxDepth.`, 'xml:limit');
    }
    this.#index++;
    const container = first === '[' ? [] : new Map<string, Json>();
    if (this.#accept(first === '[' ? ']' : '}')) return container;
    stack.push({ container, key: container instanceof Map ? this.#key(container) : '' });
    return undefined;
  }

  /** Says whether another member follows. */
  #add(open: Open, value: Json): boolean {
    const { container } = open;
    const isArray = Array.isArray(container);
    if (isArray) container.push(value);
    else container.set(open.key, value);
    const end = isArray ? ']' : '}';
    if (this.#accept(end)) return false;
    if (!this.#accept(',')) this.#expected(`"," or "${end}"`);
    if (this.#peek() === end) this.#fail(`JSON allows no comma before "${end}". Remove it.`);
    if (!isArray) open.key = this.#key(container);
    return true;
  }

  #key(object: Map<string, Json>): string {
    if (this.#peek() !== '"') this.#expected('a key in double quotes');
    const start = this.#index;
    const written = this.#string();
    let key = this.#keys.get(written);
    if (key === undefined) {
      key = written;
      if (this.#keys.size < 1000) this.#keys.set(key, key);
    }
    if (object.has(key) && !this.#hasWarned) {
      this.#hasWarned = true;
      const message = `The key ${JSON.stringify(key)} stands twice in this object. Only its last value is kept.`;
      this.#options.warn(new ActiveTagsError('xcl:duplicate-key', message, { input: this.#placeAt(start) }));
    }
    if (!this.#accept(':')) this.#expected('":" after the key');
    return key;
  }

  #string(): string {
    const text = this.#text;
    const start = this.#index;
    let hasEscapes = false;
    let end = start + 1;
    for (let code = text.charCodeAt(end); code !== QUOTE; code = text.charCodeAt(++end)) {
      if (code === BACKSLASH) {
        hasEscapes = true;
        end++;
      } else if (!(code >= 0x20)) this.#badString(start);
    }
    this.#index = end + 1;
    if (!hasEscapes) return text.slice(start + 1, end);
    try {
      return JSON.parse(text.slice(start, end + 1));
    } catch {
      return this.#badString(start);
    }
  }

  #badString(start: number): never {
    const { index, message } = explainString(this.#text, start);
    this.#index = index;
    this.#fail(message);
  }

  #numberOrKeyword(first: string): Json {
    const start = this.#index;
    const keyword = KEYWORDS[first];
    if (keyword !== undefined && this.#text.startsWith(String(keyword), start)) {
      this.#index += String(keyword).length;
      return keyword;
    }
    this.#number.lastIndex = start;
    if (!this.#number.test(this.#text)) this.#expected('a value');
    this.#index = this.#number.lastIndex;
    return numberFrom(this.#text.slice(start, this.#index));
  }

  /** The next character after any whitespace, or nothing at the end. */
  #peek(): string {
    const text = this.#text;
    let index = this.#index;
    let code = text.charCodeAt(index);
    while (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09) code = text.charCodeAt(++index);
    this.#index = index;
    return text.charAt(index);
  }

  #accept(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#index++;
    return true;
  }

  #expected(what: string): never {
    this.#fail(`Expected ${what}, but ${explainToken(this.#text, this.#index)}`);
  }

  #fail(message: string, code = 'xcl:bad-json'): never {
    throw new ActiveTagsError(code, message, { input: this.#placeAt(this.#index) });
  }

  #placeAt(index: number): Place {
    const text = this.#text;
    const lineEnds = /\r\n?|\n/g;
    let line = 1;
    let start = 0;
    let end = lineEnds.exec(text);
    for (; end && lineEnds.lastIndex <= index; end = lineEnds.exec(text)) {
      line++;
      start = lineEnds.lastIndex;
    }
    return { uri: this.#options.uri, line, column: index - start + 1, sourceLine: text.slice(start, end?.index) };
  }
}
