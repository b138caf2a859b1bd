import { ActiveTagsError } from '../model/error.ts';
import { fileOf } from './base-uri.ts';
import type { TreeNode } from './tree-node.ts';

/** The node as a message names it: `the element "a"`, `a comment`. */
export function describe({ kind, name }: TreeNode): string {
  return name.qualified === '' ? `a ${kind} node` : `the ${kind} "${name.qualified}"`;
}

/** The error for a change that cannot be made to `node`. */
export function refusal(node: TreeNode, message: string, code = 'xml:invalid-change'): ActiveTagsError {
  const input = node.line === undefined ? undefined : { uri: fileOf(node), line: node.line, column: node.column };
  return new ActiveTagsError(code, message, { input });
}
