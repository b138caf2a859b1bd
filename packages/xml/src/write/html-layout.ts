import type { HtmlName } from './html-vocabulary.ts';
import type { Offer, Output } from './output.ts';

/** An open element, or the document. */
interface Box {
  readonly isBlock: boolean;
  /** False where line breaks would show, here and all the way down. */
  readonly isLoose: boolean;
  readonly breaksChildren: boolean;
  children: number;
  last: 'text' | 'block' | 'inline' | undefined;
  firstBreak: Offer | undefined;
  readonly outer: Box | undefined;
}

/**
 * Breaks lines where libxml2 does: after a block, and inside the tags of a block with several children, but never
 * beside text or directly in a paragraph. It also holds the `meta` that names the encoding, which counts as a child.
 */
export class HtmlLayout {
  readonly #output: Output;
  #box: Box;
  #meta: { readonly head: Box; readonly offer: Offer } | undefined = undefined;

  constructor(output: Output, indents: boolean) {
    this.#output = output;
    this.#box = createBox(false, indents, false, undefined);
  }

  beforeChild(isText: boolean): void {
    const box = this.#box;
    if (!isText && box.breaksChildren) {
      if (box.last === 'block') this.#output.write('\n');
      else if (box.children === 0 && box.isBlock) box.firstBreak = this.#output.offer('\n');
    }
    box.children++;
    box.last = isText ? 'text' : 'inline';
  }

  enter({ lowerCase, isBlock }: HtmlName, keepsSpace: boolean): void {
    const isLoose = this.#box.isLoose && !keepsSpace;
    this.#box = createBox(isBlock, isLoose, isLoose && !lowerCase.startsWith('p'), this.#box);
  }

  leave(): void {
    const { isBlock, breaksChildren, children, last, firstBreak, outer } = this.#box;
    if (children === 1 && firstBreak !== undefined) firstBreak.text = '';
    if (children > 1 && isBlock && breaksChildren && last !== 'text') this.#output.write('\n');
    this.#box = outer ?? this.#box;
    if (isBlock) this.#box.last = 'block';
  }

  offerMeta(tag: string): void {
    this.beforeChild(false);
    this.#meta = { head: this.#box, offer: this.#output.offer(tag) };
    this.#box.last = 'block';
  }

  withdrawMeta(): void {
    if (this.#meta?.head !== this.#box) return;
    this.#meta.offer.text = '';
    this.#meta = undefined;
    // The line break that followed it stays.
    if (this.#box.firstBreak !== undefined) this.#box.firstBreak.text = '';
  }
}

function createBox(isBlock: boolean, isLoose: boolean, breaksChildren: boolean, outer: Box | undefined): Box {
  return { isBlock, isLoose, breaksChildren, children: 0, last: undefined, firstBreak: undefined, outer };
}
