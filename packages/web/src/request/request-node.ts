import { type ObjectShape, objectNode } from '@active-tags/core';
import type { Node } from '@active-tags/xml';
import { parseCookie } from 'cookie';
import type { Connection } from '../connection.ts';
import { webName } from '../language/names.ts';
import type { Body } from './body.ts';
import { clientText, parseFields } from './fields.ts';

export function requestNode({ request, base }: Connection, query: string, match: RegExpExecArray, body: Body): Node {
  return objectNode({
    name: webName('request'),
    children: () => parseFields(query, undefined).concat(body.fields()),
    attributes: () => [
      { name: webName('match'), value: match[1] ?? '', children: () => groupsOf(match) },
      { name: webName('method'), value: request.method },
      { name: webName('path'), value: match.input },
      { name: webName('base'), value: base },
      { name: webName('input'), value: body.input },
      ...Object.entries(request.headers).map(([name, value = '']) => clientText(name, [value].flat().join(', '))),
    ],
  });
}

/** A named group goes by its name, and any other by `group`. */
function groupsOf(match: RegExpExecArray): ObjectShape[] {
  const named = Object.entries(match.indices?.groups ?? {});
  return match.slice(1).map((text = '', index) => {
    const range = match.indices?.[index + 1];
    return { name: named.find(([, other]) => range && other === range)?.[0] ?? 'group', value: text };
  });
}

export function cookiesNode(header: string | undefined): Node {
  return objectNode({
    name: webName('cookies'),
    children: () => Object.entries(parseCookie(header ?? '')).map(([name, value = '']) => clientText(name, value)),
  });
}
