/** The namespace of the prefix `xml`. */
export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
/** The namespace of `xmlns` attributes in a DOM. */
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';

/** The name of an element or attribute. `prefix` and `uri` are empty strings when there is none. */
export interface Name {
  readonly local: string;
  readonly uri: string;
  readonly prefix: string;
  /** As written: `prefix:local`, or `local`. */
  readonly qualified: string;
}

/** Does not check the name; see `isNCName`. */
export function createName(local: string, uri = '', prefix = ''): Name {
  return { local, uri, prefix, qualified: prefix ? `${prefix}:${local}` : local };
}

/** The name of documents, text and comments. */
export const NO_NAME: Name = createName('');

/** A key for maps, equal for equal names whatever their prefix: `{uri}local`, or `local`. */
export function expandedName({ local, uri }: Name): string {
  return uri ? `{${uri}}${local}` : local;
}

/** The engine's one copy of a string. Such copies compare by address, and keep no larger string alive. */
export function intern(text: string): string {
  // Without a prototype this is a dictionary, so no hidden class is made for each name.
  const holder = Object.create(null);
  holder[text] = true;
  return Object.keys(holder)[0] as string;
}

// XML 1.0 §2.3, without the colon.
const NAME_START =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}';
/** The inside of a character class, for the `u` flag: what a name may hold, without the colon. */
export const NAME_CHARACTERS: string = `\\u0300-\\u036F${NAME_START}\\-.0-9\\xB7\\u203F\\u2040`;

/** The source of a regular expression, for the `u` flag, that matches a name without a colon. */
export const NCNAME_SOURCE: string = `[${NAME_START}][${NAME_CHARACTERS}]*`;

const NCNAME = new RegExp(`^${NCNAME_SOURCE}$`, 'u');

/** Whether XML allows this as a name without a colon. */
export function isNCName(text: string): boolean {
  // The first test spares most programs the milliseconds that the second takes to compile.
  return /^[A-Za-z_][\w.-]*$/.test(text) || NCNAME.test(text);
}

/** The prefix and local part of a qualified name, or `undefined` when XML forbids the name. */
export function splitQName(text: string): [prefix: string, local: string] | undefined {
  const colon = text.indexOf(':');
  if (colon === -1) return isNCName(text) ? ['', text] : undefined;
  const prefix = text.slice(0, colon);
  const local = text.slice(colon + 1);
  return isNCName(prefix) && isNCName(local) ? [prefix, local] : undefined;
}

/** The closest name that XML allows: `_` replaces each forbidden character, and precedes a forbidden start. */
export function mendName(text: string): string {
  if (isNCName(text)) return text;
  const mended = text.replace(new RegExp(`[^${NAME_CHARACTERS}]`, 'gu'), '_');
  return isNCName(mended) ? mended : `_${mended}`;
}
