import type { Node } from '@active-tags/xml';
import { isWhitespace } from './text.ts';
import { XSLT_NAMESPACE } from './vocabulary.ts';

/** Adjacent text of a stylesheet, with the node where it starts. */
export interface TextRun {
  readonly kind: 'run';
  readonly text: string;
  readonly node: Node;
}

export type Child = Node | TextRun;

/** §3.4: comments and instructions are dropped first, so the text around them is one run. */
export function childrenOf(element: Node, preservesSpace: boolean): Child[] {
  const children: Child[] = [];
  let text = '';
  let start: Node | undefined;
  for (let child = element.firstChild; ; child = child.nextSibling) {
    if (child?.kind === 'text') {
      text += child.stringValue;
      start ??= child;
    } else if (child === undefined || child.kind === 'element') {
      if (start && (preservesSpace || !isWhitespace(text))) children.push({ kind: 'run', text, node: start });
      if (child === undefined) return children;
      children.push(child);
      text = '';
      start = undefined;
    }
  }
}

export function isXslt(child: Child | undefined, local: string): boolean {
  return child?.kind === 'element' && child.name.local === local && child.name.uri === XSLT_NAMESPACE;
}

/** How many children at the start are the XSLT element `local`, counting preserved whitespace before each. */
export function countLeading(children: readonly Child[], local: string): number {
  let count = 0;
  for (const [index, child] of children.entries()) {
    if (isXslt(child, local)) count = index + 1;
    else if (child.kind !== 'run' || !isWhitespace(child.text)) break;
  }
  return count;
}

export function elementsAmong(children: readonly Child[]): Node[] {
  return children.filter((child): child is Node => child.kind === 'element');
}
