import { asString, isNodeSet, type Value } from '@active-tags/xpath';
import { define, type Library } from '../functions/define.ts';
import { elementsOf } from './nodes.ts';

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/** With no separators, each character is a token. */
function split(text: string, separators: readonly string[]): string[] {
  if (separators.length === 0) return [...text];
  return text.split(new RegExp(separators.map(escapeRegExp).join('|'), 'u')).filter((token) => token !== '');
}

function padding(length: number, filler: string): string {
  const characters = [...filler];
  if (!(length >= 1) || characters.length === 0) return '';
  const count = Math.floor(length);
  return filler.repeat(count / characters.length) + characters.slice(0, count % characters.length).join('');
}

function align(text: string, background: string, alignment: string | undefined): string {
  const characters = [...text];
  const result = [...background];
  const spare = result.length - characters.length;
  if (spare <= 0) return characters.slice(0, result.length).join('');
  const start = alignment === 'right' ? spare : alignment === 'center' ? Math.floor(spare / 2) : 0;
  return result.slice(0, start).join('') + text + result.slice(start + characters.length).join('');
}

function stringsOf(value: Value): string[] {
  return isNodeSet(value) ? value.map((node) => node.stringValue) : [asString(value)];
}

/** At each place the longest search string wins. An empty one puts its replacement between the other characters. */
function replace(text: string, searches: readonly string[], replacements: readonly string[]): string {
  const replacementOf = (search: string): string => replacements[searches.indexOf(search)] ?? '';
  const between = replacementOf('');
  const longestFirst = searches.filter((search) => search !== '').sort((a, b) => b.length - a.length);
  const parts =
    longestFirst.length > 0 ? text.split(new RegExp(`(${longestFirst.map(escapeRegExp).join('|')})`, 'u')) : [text];
  return parts
    .map((part, index) => (index % 2 === 1 ? replacementOf(part) : between ? [...part].join(between) : part))
    .join('');
}

/** Only UTF-8 is supported. EXSLT asks for the empty string when the encoding is another, or the text has none. */
function inUtf8(encoding: string | undefined, convert: () => string): string {
  try {
    return encoding === undefined || encoding.toUpperCase() === 'UTF-8' ? convert() : '';
  } catch (error) {
    if (error instanceof URIError) return '';
    throw error;
  }
}

function encodeUri(text: string, escapesReserved: boolean): string {
  // An escape that is already there stays.
  return text.replace(
    escapesReserved ? /%(?![\da-f]{2})|[^%]+/gi : /%(?![\da-f]{2})|[^%;/?:@&=+$,[\]]+/gi,
    encodeURIComponent,
  );
}

export const STRING_FUNCTIONS: Library = {
  tokenize: define(1, 2, 'nodes', ([text, delimiters], context) =>
    elementsOf('token', split(text.string(context), [...(delimiters?.string(context) ?? ' \t\r\n')])),
  ),
  split: define(1, 2, 'nodes', ([text, pattern], context) => {
    const separator = pattern?.string(context) ?? ' ';
    return elementsOf('token', split(text.string(context), separator === '' ? [] : [separator]));
  }),
  concat: define(1, 1, 'string', ([nodes], context) => stringsOf(nodes.value(context)).join('')),
  padding: define(1, 2, 'string', ([length, filler], context) =>
    padding(length.number(context), filler?.string(context) ?? ' '),
  ),
  align: define(2, 3, 'string', ([text, background, alignment], context) =>
    align(text.string(context), background.string(context), alignment?.string(context)),
  ),
  replace: define(3, 3, 'string', ([text, search, replacement], context) =>
    replace(text.string(context), stringsOf(search.value(context)), stringsOf(replacement?.value(context) ?? '')),
  ),
  'encode-uri': define(2, 3, 'string', ([text, escapesReserved, encoding], context) =>
    inUtf8(encoding?.string(context), () => encodeUri(text.string(context), escapesReserved.boolean(context))),
  ),
  'decode-uri': define(1, 2, 'string', ([text, encoding], context) =>
    inUtf8(encoding?.string(context), () => text.string(context).replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent)),
  ),
};
