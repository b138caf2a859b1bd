import { ActiveTagsError } from '../model/error.ts';
import type { Doctype } from '../model/events.ts';

function literal(text: string): string {
  if (!text.includes('"')) return `"${text}"`;
  if (!text.includes("'")) return `'${text}'`;
  throw new ActiveTagsError('xml:invalid-character', `A DOCTYPE cannot hold ${text}, which has both kinds of quote.`);
}

export function formatDoctype(doctype: Pick<Doctype, 'name'> & Partial<Doctype>): string {
  const { name, publicId, systemId, internalSubset } = doctype;
  const keyword = publicId !== undefined ? ` PUBLIC ${literal(publicId)}` : systemId !== undefined ? ' SYSTEM' : '';
  const system = systemId === undefined ? '' : ` ${literal(systemId)}`;
  return `<!DOCTYPE ${name}${keyword}${system}${internalSubset === undefined ? '' : ` [${internalSubset}]`}>`;
}
