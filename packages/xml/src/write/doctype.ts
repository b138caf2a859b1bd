import { ActiveTagsError } from '../model/error.ts';
import type { Doctype } from '../model/events.ts';

function literal(text: string): string {
  if (!text.includes('"')) return `"${text}"`;
  if (!text.includes("'")) return `'${text}'`;
  throw new ActiveTagsError('xml:invalid-character', `A DOCTYPE cannot hold ${text}, which has both kinds of quote.`);
}

const LITERAL = `(?:"[^"]*"|'[^']*')`;

/** Applies `rewrite` to the literals of a subset that may hold character references: entity values and defaults. */
export function rewriteValues(internalSubset: string, rewrite: (literal: string) => string): string {
  const token = new RegExp(
    `<!--.*?-->|<\\?.*?\\?>|\\s(?:SYSTEM|PUBLIC)(?:\\s+${LITERAL})+|(?:<!ENTITY\\s+(?:%\\s+)?\\S+\\s+)?(${LITERAL})`,
    'gs',
  );
  return internalSubset.replace(token, (all, value?: string) =>
    value === undefined ? all : all.slice(0, -value.length) + rewrite(value),
  );
}

export function formatDoctype(doctype: Pick<Doctype, 'name'> & Partial<Doctype>): string {
  const { name, publicId, systemId, internalSubset } = doctype;
  const keyword = publicId !== undefined ? ` PUBLIC ${literal(publicId)}` : systemId !== undefined ? ' SYSTEM' : '';
  const system = systemId === undefined ? '' : ` ${literal(systemId)}`;
  return `<!DOCTYPE ${name}${keyword}${system}${internalSubset === undefined ? '' : ` [${internalSubset}]`}>`;
}
