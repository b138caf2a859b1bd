import { type ActiveTagsError, createName, type Node, type Place } from '@active-tags/xml';
import { objectNode } from './object-node.ts';
import type { ObjectShape } from './shape.ts';

export function isXmlError({ code }: ActiveTagsError): boolean {
  return code === 'xml:fatal-error' || code === 'xml:error';
}

/** An error as a node named by its code. */
export function errorNode(error: ActiveTagsError, namespaceOf: (prefix: string) => string | undefined): Node {
  const colon = error.code.indexOf(':');
  const prefix = error.code.slice(0, Math.max(colon, 0));
  const cause = error.cause instanceof Error ? error.cause.message : error.cause;
  const attributes: ObjectShape[] = [
    { name: 'message', value: error.message },
    ...placeAttributes('', (isXmlError(error) && error.input) || error.place),
    ...placeAttributes('input-', error.input),
    { name: 'cause', value: cause === undefined ? undefined : String(cause) },
  ];
  return objectNode({
    name: createName(error.code.slice(colon + 1), prefix && (namespaceOf(prefix) ?? `urn:x-error:${prefix}`), prefix),
    text: () => error.message,
    attributes: () => attributes.filter(({ value }) => value !== undefined),
  });
}

function placeAttributes(prefix: string, place: Place | undefined): ObjectShape[] {
  return (['line', 'column', 'uri'] as const).map((key) => ({ name: prefix + key, value: place?.[key] }));
}
