import { ActiveTagsError, type Node, type Tag, type TagExpression } from '@active-tags/core';
import { WEB_NAMESPACE } from '../language/names.ts';

const FIELD = /^(?:(?:value|string)\s*\(\s*)?\$([^\s:$]+):request\s*\/\s*([^\s/@[\]():|*,]+)\s*\)?$/;

/** When a tag fails for want of a value that the request should have held, the client's error. Otherwise `thrown`. */
export function blameMissingField(thrown: unknown, service: Tag, request: Node): unknown {
  if (!(thrown instanceof ActiveTagsError) || thrown.code !== 'core:argument' || !/\bempty\b/.test(thrown.message)) {
    return thrown;
  }
  const tag = [...service.reachable()].find(({ place }) => place === thrown.place);
  for (const expression of tag?.expressions ?? []) {
    const name = fieldOf(expression, tag as Tag);
    if (name === undefined || hasValue(request, name)) continue;
    const message = `The request needs a field or an upload named "${name}".`;
    return new ActiveTagsError('web:bad-request', message, { place: thrown.place, cause: thrown });
  }
  return thrown;
}

function fieldOf({ text }: TagExpression, { element }: Tag): string | undefined {
  const [, prefix, name] = FIELD.exec(text) ?? [];
  return prefix && element.namespaces.lookup(prefix) === WEB_NAMESPACE ? name : undefined;
}

function hasValue(request: Node, name: string): boolean {
  for (let field = request.firstChild; field; field = field.nextSibling) {
    if (field.name.local === name) return field.typedValue !== '';
  }
  return false;
}
