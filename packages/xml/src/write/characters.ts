import { ActiveTagsError } from '../model/error.ts';

// XML 1.0 §2.2. With the `u` flag, a surrogate matches only when it lacks its other half.
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to find
const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/u;

/** The index of the first character that XML 1.0 forbids, or -1. */
export function findForbiddenCharacter(text: string): number {
  return text.search(FORBIDDEN);
}

export function describeCharacter(codePoint: number): string {
  return `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
}

export function forbiddenCharacter(text: string, index: number): ActiveTagsError {
  const before = index === 0 ? '' : ` after ${JSON.stringify(text.slice(Math.max(0, index - 20), index))}`;
  const character = describeCharacter(text.charCodeAt(index));
  return new ActiveTagsError(
    'xml:invalid-character',
    `The output would hold the character ${character}${before}, which XML forbids. Remove or replace it.`,
  );
}

/** Returns `text` if XML 1.0 can hold it, and throws `xml:invalid-character` if not. */
export function checkCharacters(text: string): string {
  const index = findForbiddenCharacter(text);
  if (index !== -1) throw forbiddenCharacter(text, index);
  return text;
}

/** XSLT 1.0 §7.4: a space goes after each `-` that would end the comment early. */
export function mendComment(value: string): string {
  return value.replace(/-(?=-|$)/g, '- ');
}

/** XSLT 1.0 §7.3. */
export function mendInstruction(data: string): string {
  return data.replaceAll('?>', '? >');
}
