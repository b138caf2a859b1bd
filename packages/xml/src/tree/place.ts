import type { Place } from '../model/error.ts';
import type { Node } from '../model/node.ts';
import { fileOf } from './base-uri.ts';
import { TreeNode } from './tree-node.ts';

const LINE_END = /\r\n?|\n/g;
const CDATA_START = '<![CDATA[';

/** By root, so that a document with thousands of faults is scanned once. */
const lineStarts = new WeakMap<Node, readonly number[]>();

/** The index in `source` of a line and column. */
function indexAt(root: Node, source: string, line: number, column: number): number | undefined {
  const starts = lineStarts.get(root) ?? [
    0,
    ...Array.from(source.matchAll(LINE_END), (end) => end.index + end[0].length),
  ];
  lineStarts.set(root, starts);
  const start = starts[line - 1];
  return start === undefined ? undefined : start + column - 1;
}

/** Where an attribute's name and value start, in the start tag at `tag`. A defaulted attribute is not there. */
function findAttribute(source: string, tag: number, qualified: string): [name: number, value: number] | undefined {
  const tagName = /<[^\s/>]+/y;
  tagName.lastIndex = tag;
  if (!tagName.test(source)) return undefined;
  const attribute = /(\s+)([^\s=/>]+)\s*=\s*("[^"]*"|'[^']*')/y;
  attribute.lastIndex = tagName.lastIndex;
  for (let match = attribute.exec(source); match !== null; match = attribute.exec(source)) {
    const [, space = '', name, quoted = ''] = match;
    if (name === qualified) return [match.index + space.length, attribute.lastIndex - quoted.length + 1];
  }
  return undefined;
}

/** Where the character at `offset` of a value is written. In or after a declared entity, it is where that stands. */
function skipValue(source: string, start: number, offset: number): number {
  const reference = /&(?:#x([\da-fA-F]+)|#(\d+)|lt|gt|amp|quot|apos);/y;
  let [index, isCdata] = [start, false];
  for (let left = offset; index < source.length; ) {
    const mark: string = isCdata ? ']]>' : CDATA_START;
    if (source.startsWith(mark, index)) {
      index += mark.length;
      isCdata = !isCdata;
    } else if (left <= 0) break;
    else if (source[index] === '&' && !isCdata) {
      reference.lastIndex = index;
      const match = reference.exec(source);
      if (match === null) break;
      index = reference.lastIndex;
      left -= Number(match[1] ? `0x${match[1]}` : match[2]) > 0xffff ? 2 : 1;
    } else {
      index += source.startsWith('\r\n', index) ? 2 : 1;
      left--;
    }
  }
  return index;
}

/** Where a node, or the character at `offset` of its value, is written. `start` is where it or its element starts. */
function refine(source: string, start: number, node: Node, offset: number | undefined): number {
  if (node.kind === 'text' && offset !== undefined) return skipValue(source, start, offset);
  const found = node.kind === 'attribute' ? findAttribute(source, start, node.name.qualified) : undefined;
  if (found === undefined) return start;
  return offset === undefined ? found[0] : skipValue(source, found[1], offset);
}

/**
 * Where a node is in its file. When the document kept its source the place has its `sourceLine`, and is exact for an
 * attribute and for an `offset` into the value of an attribute or text. It scans the source: use it for messages only.
 */
export function placeOf(node: Node, offset?: number): Place {
  if (!(node instanceof TreeNode)) return {};
  const { line, column, sourceText: source } = node;
  const uri = fileOf(node);
  const isKept = source !== undefined && uri === node.uri && line !== undefined && column !== undefined;
  const start = isKept ? indexAt(node.root, source, line, column) : undefined;
  if (!isKept || start === undefined) return { uri, line, column };
  const index = refine(source, start, node, offset);
  let lineStart = index;
  while (lineStart > 0 && source[lineStart - 1] !== '\n' && source[lineStart - 1] !== '\r') lineStart--;
  const rest = /[^\r\n]*/y;
  rest.lastIndex = lineStart;
  return {
    uri,
    line: line + (source.slice(start, index).match(LINE_END)?.length ?? 0),
    column: index - lineStart + 1,
    sourceLine: rest.exec(source)?.[0],
  };
}
