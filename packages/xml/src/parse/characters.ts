import { hex } from '../encoding/bytes.ts';
import { NAME_CHARACTERS } from '../model/name.ts';
import { findForbiddenCharacter } from '../write/characters.ts';

/** The source of a regular expression, for the `u` flag, that matches one character of a name. */
export const NAME_CHARACTER: string = `[${NAME_CHARACTERS}:]`;

export const PREDEFINED_ENTITIES: ReadonlyMap<string, string> = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
]);

/** XML 1.0 §2.11. */
export function normalizeLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** XML 1.0 §3.3.3, for attributes that are not CDATA. */
export function collapseSpaces(value: string): string {
  return value.includes(' ') ? value.replace(/ +/g, ' ').replace(/^ | $/g, '') : value;
}

/** A copy for long-lived state, since a slice keeps the whole of its chunk alive. */
export function detach(text: string): string {
  return ` ${text}`.slice(1);
}

/** The character that a reference such as `#xE9` stands for, if it is well-formed. */
export function referencedCharacter(reference: string): string | undefined {
  if (!/^#(?:[0-9]+|x[0-9a-fA-F]+)$/.test(reference)) return undefined;
  const code = Number(`0${reference.slice(1)}`);
  const character = code <= 0x10ffff ? String.fromCodePoint(code) : '\0';
  return findForbiddenCharacter(character) === -1 ? character : undefined;
}

/** For messages. */
export function describeCharacter(code: number): string {
  if (code === 0x20) return 'a space';
  if (code === 0x0a) return 'a line break';
  if (code > 0x20 && code < 0x7f) return code === 0x22 ? `'"'` : `"${String.fromCharCode(code)}"`;
  const character = String.fromCodePoint(code);
  return /[\p{C}\p{Z}]/u.test(character) ? `U+${hex(code, 4)}` : `"${character}" (U+${hex(code, 4)})`;
}

/** Part of the input, for messages: quoted, short and on one line. */
export function quote(text: string): string {
  return `"${text.slice(0, 60).replace(/[\t\n\r]/g, ' ')}${text.length > 60 ? '…' : ''}"`;
}
