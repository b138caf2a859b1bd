import { ActiveTagsError } from '@active-tags/xml';

/** Text, or the source of an expression with its offset in the template. */
export type TemplatePart = string | { readonly source: string; readonly offset: number };

/** Splits text at its `{ expressions }`. An empty expression yields no part. */
export function splitTemplate(template: string): TemplatePart[] {
  const parts: TemplatePart[] = [];
  const braces = /\{\{|\}\}|[{}]/g;
  let text = '';
  let start = 0;
  for (let match = braces.exec(template); match; match = braces.exec(template)) {
    text += template.slice(start, match.index);
    if (match[0] === '}')
      throw fault('This "}" closes no expression. Write "}}" for a brace, or use a CDATA section.', match.index);
    if (match[0].length === 2) text += match[0][0];
    else {
      const end = findEnd(template, match.index);
      const source = template.slice(match.index + 1, end);
      if (/[^ \t\r\n]/.test(source)) {
        if (text) parts.push(text);
        parts.push({ source, offset: match.index + 1 });
        text = '';
      }
      braces.lastIndex = end + 1;
    }
    start = braces.lastIndex;
  }
  text += template.slice(start);
  return text ? [...parts, text] : parts;
}

function findEnd(template: string, open: number): number {
  for (let index = open + 1; index < template.length; index++) {
    const character = template[index] as string;
    if (character === '}') return index;
    if (character !== '"' && character !== "'") continue;
    const close = template.indexOf(character, index + 1);
    if (close === -1) throw fault(`This string has no closing ${character}.`, index);
    index = close;
  }
  throw fault('This expression has no closing "}". Write "{{" for a brace, or use a CDATA section.', open);
}

function fault(message: string, offset: number): ActiveTagsError {
  return new ActiveTagsError('core:template', message, { offset });
}
