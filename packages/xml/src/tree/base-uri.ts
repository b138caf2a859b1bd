import { XML_NAMESPACE } from '../model/name.ts';
import { findAside } from './aside.ts';
import type { TreeNode } from './tree-node.ts';

/** RFC 3986 §5.2, also for bases that `URL` refuses: relative ones, and those like `zip:file:///a.zip!/b`. */
function resolve(reference: string, base: string | undefined): string {
  if (base === undefined || /^[a-z][a-z\d+.-]*:/i.test(reference)) return reference;
  if (reference === '') return base;
  if (/^(file|https?):/i.test(base) && URL.canParse(reference, base)) return new URL(reference, base).href;
  const origin = /^(.*!(?=\/)|[a-z][a-z\d+.-]*:(\/\/[^/]*)?)/i.exec(base)?.[0] ?? '';
  const folder = base.slice(origin.length, Math.max(origin.length, base.lastIndexOf('/') + 1));
  const steps: string[] = [];
  const path = (reference.startsWith('/') ? reference : folder + reference).replace(/(^|\/)\.\.?$/, '$&/');
  for (const step of path.split('/')) {
    if (step === '..' && steps.length > 0 && steps.at(-1) !== '..') {
      if (steps.length > 1 || steps[0] !== '') steps.pop();
    } else if (step !== '.') steps.push(step);
  }
  return origin + steps.join('/');
}

/** XML Base §4.2. */
export function baseUriOf(node: TreeNode): string | undefined {
  const references: string[] = [];
  let entityUri: string | undefined;
  for (let at: TreeNode | undefined = node; at !== undefined && entityUri === undefined; at = at.parent) {
    const reference = at.attribute('base', XML_NAMESPACE);
    if (reference !== undefined) references.push(reference);
    entityUri = findAside(at)?.entityUri;
  }
  return references.reduceRight<string | undefined>((base, next) => resolve(next, base), entityUri ?? node.uri);
}

/** The document or external entity that a node was read from. */
export function fileOf(node: TreeNode): string | undefined {
  for (let at: TreeNode | undefined = node; at !== undefined; at = at.parent) {
    const uri = findAside(at)?.entityUri;
    if (uri !== undefined) return uri;
  }
  return node.uri;
}
