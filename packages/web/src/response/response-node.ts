import { ActiveTagsError, type ObjectShape, objectNode, type Update } from '@active-tags/core';
import type { Name, Node } from '@active-tags/xml';
import { asString } from '@active-tags/xpath';
import { WEB_NAMESPACE, webName } from '../language/names.ts';
import type { Head } from './head.ts';
import type { Response } from './response.ts';

const RESPONSE = webName('response');
const OUTPUT = webName('output');
const STATUS = webName('status');
const MIME_TYPE = webName('mime-type');

/** An attribute that shows the present value, and can be updated or removed. */
class LiveAttribute implements ObjectShape {
  readonly name: Name | string;
  readonly #get: () => unknown;
  readonly #set: (value: string | undefined) => void;

  constructor(name: Name | string, get: () => unknown, set: (value: string | undefined) => void) {
    this.name = name;
    this.#get = get;
    this.#set = set;
  }

  get value(): unknown {
    return this.#get();
  }

  update(change: Update): boolean {
    if (change.type === 'update') this.#set(asString(change.value));
    else if (change.type === 'remove') this.#set(undefined);
    else return false;
    return true;
  }
}

export function responseNode({ head, output }: Response): Node {
  const setHeader = (name: string) => (value: string | undefined) => head.set(name, value);
  const own: ObjectShape[] = [
    { name: OUTPUT, value: output },
    new LiveAttribute(
      STATUS,
      () => head.status,
      (text = '200') => head.setStatus(text),
    ),
    new LiveAttribute(MIME_TYPE, () => head.fields.get('content-type') ?? '', setHeader('content-type')),
  ];
  const header = (name: string) => new LiveAttribute(name, () => head.fields.get(name) ?? '', setHeader(name));
  return objectNode({
    name: RESPONSE,
    attributes: () => (head.fields.size === 0 ? own : [...own, ...[...head.fields.keys()].map(header)]),
    update(change) {
      if (change.type === 'attribute') setAttribute(head, change.name, asString(change.value));
      return change.type === 'attribute';
    },
  });
}

function setAttribute(head: Head, { uri, local, qualified }: Name, value: string): void {
  if (uri === '') head.set(local, value);
  else if (uri === WEB_NAMESPACE && local === 'status') head.setStatus(value);
  else if (uri === WEB_NAMESPACE && local === 'mime-type') head.set('content-type', value);
  else {
    const message = `The response has no attribute ${qualified} to set. Set web:status, web:mime-type or a header.`;
    throw new ActiveTagsError('web:bad-header', message);
  }
}
