// libxml2 is given only text that we have parsed and written again, so it reads no file, DTD or entity itself.
import { ActiveTagsError, type Node, placeOf, serialize, type TreeNode } from '@active-tags/xml';
import {
  type ErrorDetail,
  ParseOption,
  XmlBufferInputProvider,
  XmlDocument,
  XmlLibError,
  xmlRegisterInputProvider,
} from 'libxml2-wasm';

const OPTIONS = ParseOption.XML_PARSE_HUGE | ParseOption.XML_PARSE_NONET | ParseOption.XML_PARSE_NO_XXE;
const ERROR_LEVEL = 2;

/** libxml2 has one table of providers for the whole process. This one is empty between calls. */
const provider = new XmlBufferInputProvider({});
xmlRegisterInputProvider(provider);

export function encode(element: Node): Uint8Array {
  return new TextEncoder().encode(serialize(element));
}

export function toDocument(element: TreeNode, url?: string): XmlDocument {
  try {
    return XmlDocument.fromBuffer(encode(element), { url, option: OPTIONS });
  } catch (cause) {
    if (!(cause instanceof XmlLibError)) throw cause;
    const reason = cause.details[0]?.message.replace(/,? (use|try) XML_PARSE_HUGE.*/s, '').trim() ?? cause.message;
    const message = `libxml2 cannot take this document: ${reason}.`;
    throw new ActiveTagsError('xsd:unsupported', message, { input: placeOf(element), cause });
  }
}

/** Lets `work` open these files, by name. */
export function withFiles<T>(files: ReadonlyMap<string, Uint8Array>, work: () => T): T {
  for (const [name, bytes] of files) provider.addBuffer(name, bytes);
  try {
    return work();
  } finally {
    for (const name of files.keys()) provider.removeBuffer(name);
  }
}

/** The errors that a call reported, without its warnings. Any other failure is thrown again. */
export function errorsOf(thrown: unknown): ErrorDetail[] {
  const errors = thrown instanceof XmlLibError ? thrown.details.filter(({ level }) => level >= ERROR_LEVEL) : [];
  if (errors.length > 0) return errors;
  const reason = thrown instanceof Error ? thrown.message.trim() : String(thrown);
  throw new ActiveTagsError('xsd:unsupported', `libxml2 failed: ${reason}.`, { cause: thrown });
}

/** The attribute of `element` that a message is about, if any. */
export function attributeIn(message: string, element: TreeNode): TreeNode | undefined {
  const [, uri = '', local] = /^Element '[^']*', attribute '(?:\{([^}]*)\})?([^']*)'/.exec(message) ?? [];
  return element.attributeNodes().find(({ name }) => name.local === local && name.uri === uri);
}
