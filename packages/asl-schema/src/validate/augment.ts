import type { Name, TreeNode } from '@active-tags/xml';
import type { TextItem } from './items.ts';

/** Adds defaults and typed values to a tree, for good or only while its schema runs. */
export class Augmenter {
  readonly #undoings: (() => void)[] | undefined;

  constructor(isTemporary: boolean) {
    this.#undoings = isTemporary ? [] : undefined;
  }

  readonly addDefault = ({ origin, attribute, text }: TextItem): void => {
    (origin as TreeNode).setAttribute(attribute as Name, text);
    this.#undoings?.push(() => (origin as TreeNode).removeAttribute(attribute as Name));
  };

  readonly addValue = (item: TextItem, value: unknown): void => {
    const node = item.node as TreeNode;
    this.#set(node, value);
    if (!item.attribute && isOnlyContent(node)) this.#set(node.parent as TreeNode, value);
  };

  undo(): void {
    for (const undo of this.#undoings?.reverse() ?? []) undo();
  }

  #set(node: TreeNode, value: unknown): void {
    const earlier = node.typedValue;
    node.typedValue = value;
    this.#undoings?.push(() => {
      node.typedValue = earlier;
    });
  }
}

function isOnlyContent(text: TreeNode): boolean {
  for (const direction of ['previousSibling', 'nextSibling'] as const) {
    for (let node = text[direction]; node; node = node[direction]) if (node.kind === 'element') return false;
  }
  return true;
}
