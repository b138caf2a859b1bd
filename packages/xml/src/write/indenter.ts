import type { Attribute } from '../model/events.ts';
import { preservesSpace } from '../tree/whitespace.ts';
import type { Output } from './output.ts';

/** Deeper lines are indented no further, or else the output would grow with the square of the depth. */
const DEEPEST_INDENT = 30;

/** Puts each child on a line of its own, except anywhere inside an element that holds text or preserves space. */
export class Indenter {
  readonly #output: Output;
  /** For each open element, the number of the first line break inside it. */
  readonly #firstOffers: number[] = [];
  /** The depth of the outermost open element that must be left as it is. */
  #untouchedDepth = Number.POSITIVE_INFINITY;
  readonly #lineBreaks: string[] = [];

  constructor(output: Output) {
    this.#output = output;
  }

  /** What goes before a child of the open element. */
  get lineBreak(): string {
    const depth = this.#firstOffers.length;
    return depth >= this.#untouchedDepth ? '' : this.#lineBreakAt(depth);
  }

  beforeChild(): void {
    const lineBreak = this.lineBreak;
    if (lineBreak !== '') this.#output.offer(lineBreak);
  }

  enter(attributes: readonly Attribute[]): void {
    this.#firstOffers.push(this.#output.nextOffer);
    if (preservesSpace(attributes, false)) this.foundText();
  }

  foundText(): void {
    const depth = this.#firstOffers.length;
    if (depth === 0 || depth >= this.#untouchedDepth) return;
    this.#untouchedDepth = depth;
    this.#output.withdrawLineBreaks(this.#firstOffers[depth - 1] as number);
  }

  leave(isEmpty: boolean): void {
    const depth = this.#firstOffers.length;
    this.#firstOffers.pop();
    if (depth === this.#untouchedDepth) this.#untouchedDepth = Number.POSITIVE_INFINITY;
    else if (!isEmpty) this.beforeChild();
  }

  #lineBreakAt(depth: number): string {
    const steps = Math.min(depth, DEEPEST_INDENT);
    this.#lineBreaks[steps] ??= `\n${'  '.repeat(steps)}`;
    return this.#lineBreaks[steps];
  }
}
