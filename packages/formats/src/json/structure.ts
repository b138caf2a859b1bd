// What nodes and JavaScript values are in JSON, one level at a time.
import { asString, isSequence, type Node, type NodeSet } from '@active-tags/core';
import { mendName, TreeNode } from '@active-tags/xml';
import { ExactNumber } from './exact-number.ts';

/** The text of a value without parts, the items of an array, or the members of an object. */
export type Structure = string | unknown[] | Map<string, unknown>;

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

const isNode = (value: unknown): value is Node => typeof (value as Node | undefined)?.attributeNodes === 'function';

/** Items that are an array however few they are. */
class Items {
  readonly items: unknown[];

  constructor(items: unknown[]) {
    this.items = items;
  }
}

/** Also escapes what could end a `script` element, and what XML or older JavaScript cannot hold. */
export function quote(text: string): string {
  return JSON.stringify(text)
    .replaceAll('</', '<\\/')
    .replace(
      /<(?=!--)|[\u2028\u2029\uFFFE\uFFFF]/g,
      (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

/** A node-set that found nothing is null, while a sequence is an array even then. */
export function fromNodeSet(nodes: NodeSet): unknown {
  return isSequence(nodes) || nodes.length > 1 ? new Items([...nodes]) : (nodes[0] ?? null);
}

export function structureOf(value: unknown): Structure {
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'number') return JSON.stringify(value);
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (typeof value !== 'object') return 'null';
  if (value instanceof Items) return value.items;
  if (value instanceof ExactNumber) return value.source;
  if (isNode(value)) return ofNode(value);
  if (Array.isArray(value)) return isNode(value[0]) ? structureOf(fromNodeSet(value)) : value;
  if (value instanceof Set) return [...value];
  return value instanceof Map ? membersOf(value) : ofInstance(value);
}

function membersOf(entries: Iterable<[unknown, unknown]>): Map<string, unknown> {
  const members = new Map<string, unknown>();
  for (const [key, member] of entries) {
    if (member !== undefined && typeof member !== 'function') members.set(String(key), member);
  }
  return members;
}

function ofInstance(value: object): Structure {
  if (value instanceof Uint8Array) return quote(btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join('')));
  const { toString: ownToString, valueOf: ownValueOf } = Object.getPrototypeOf(value) ?? Object.prototype;
  const text = ownToString === Object.prototype.toString ? undefined : asString(value);
  // A decimal from a database or a schema keeps its digits.
  if (text !== undefined && /number|bigint/.test(typeof ownValueOf.call(value)) && JSON_NUMBER.test(text)) return text;
  const { toJSON } = value as { toJSON?: unknown };
  const substitute: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (substitute !== value) return structureOf(substitute);
  return text === undefined ? membersOf(Object.entries(value)) : quote(text);
}

function ofNode(node: Node): Structure {
  const held = node.typedValue;
  if (Array.isArray(held) && held.length === 0) {
    // Inside JavaScript data this is an empty array; in an entry of a composite, a path that found nothing.
    const isData = node.kind === 'document' || node.parent?.typedValue !== undefined;
    return isData || isSequence(held) ? [] : 'null';
  }
  if (held !== undefined) return structureOf(held);
  return node.kind === 'element' || node.kind === 'document' ? ofParent(node) : quote(node.stringValue);
}

function ofParent(node: Node): Structure {
  const groups = new Map<string, Node[]>();
  let text = '';
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.kind === 'text') text += child.stringValue;
    if (child.kind !== 'element') continue;
    const key = originalName(child) ?? child.name.qualified;
    if (!groups.get(key)?.push(child)) groups.set(key, [child]);
  }
  const attributes = originalName(node) === undefined ? node.attributeNodes() : [];
  const isComposite = node.kind === 'document' && !(node instanceof TreeNode);
  if (isComposite && groups.size === (groups.has('item') ? 1 : 0)) return groups.get('item') ?? [];
  if (groups.size === 0 && attributes.length === 0) return quote(text);
  const members = new Map<string, unknown>(attributes.map((attribute) => [`@${attribute.name.qualified}`, attribute]));
  for (const [key, nodes] of groups) members.set(key, fromNodeSet(nodes));
  return /[^ \t\r\n]/.test(text) ? members.set('#text', text) : members;
}

/** The name of a CSV column that had to be mended, which JSON can have back. */
function originalName(element: Node): string | undefined {
  const name = element instanceof TreeNode && element.attributes.length === 1 ? element.attribute('name') : undefined;
  const { local } = element.name;
  return name !== undefined && name !== local && mendName(name) === local ? name : undefined;
}
