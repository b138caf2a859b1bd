import type { Node } from '@active-tags/xml';
import type { Expression, NodeSet } from '@active-tags/xpath';
import { expressionOf } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import { settingsOf } from '../compile/value-template.ts';
import type { Frame } from '../runtime/frame.ts';
import { checkChoice, checkSyntax } from '../syntax/check.ts';
import { locate, type Origin } from '../syntax/origin.ts';
import { ELEMENTS, type ElementSyntax } from '../syntax/vocabulary.ts';

type Select = (frame: Frame) => NodeSet;

/** Compares two nodes by their index in the unsorted list. */
type Compare = (a: number, b: number) => number;

/** §10. The sort is stable, and each key is computed once for each node. */
export function compileSorting(parent: Site, sorts: readonly Node[], select: Select): Select {
  if (sorts.length === 0) return select;
  const keys = sorts.map((element) => compileSortKey(parent.child(element)));
  return (frame) => {
    const nodes = select(frame);
    if (nodes.length < 2) return nodes;
    const compare = keys
      .map((key) => key(frame, nodes))
      .reduceRight((rest, first) => (a, b) => first(a, b) || rest(a, b));
    return nodes
      .map((_, index) => index)
      .sort(compare)
      .map((index) => nodes[index] as Node);
  };
}

function compileSortKey(site: Site): (frame: Frame, nodes: NodeSet) => Compare {
  checkSyntax(site, ELEMENTS.sort as ElementSyntax);
  const key: Expression<Frame> = expressionOf(site, 'select', site.get('select') ?? '.');
  const origin = site.at('select');
  const settings = settingsOf(site, ['data-type', 'order', 'case-order', 'lang'], (values) => {
    // A data type with a prefix is another processor's, and sorts as text.
    const type = values['data-type']?.includes(':') ? undefined : values['data-type'];
    const caseOrder = checkChoice(site, 'case-order', values['case-order'], ['upper-first', 'lower-first']);
    let collator: Intl.Collator | undefined;
    return {
      isNumeric: checkChoice(site, 'data-type', type, ['text', 'number']) === 'number',
      sign: checkChoice(site, 'order', values.order, ['ascending', 'descending']) === 'descending' ? -1 : 1,
      collator(): Intl.Collator {
        collator ??= createCollator(values.lang, caseOrder);
        return collator;
      },
    };
  });
  return (frame, nodes) => {
    const { isNumeric, sign, collator } = settings(frame);
    if (isNumeric) {
      const numbers = keysOf(frame, nodes, key.number, origin);
      return (a, b) => sign * compareNumbers(numbers[a] as number, numbers[b] as number);
    }
    const texts = keysOf(frame, nodes, key.string, origin);
    const { compare } = collator();
    return (a, b) => sign * compare(texts[a] as string, texts[b] as string);
  };
}

function keysOf<T>(frame: Frame, nodes: NodeSet, evaluate: (frame: Frame) => T, origin: Origin): T[] {
  try {
    return frame.map(nodes, evaluate);
  } catch (error) {
    throw locate(error, origin);
  }
}

/** NaN comes before all numbers. */
function compareNumbers(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(b)) - Number(Number.isNaN(a));
}

/** English stands in for a missing or unknown language, where `Intl` would take the machine's. */
function createCollator(lang: string | undefined, caseOrder: string | undefined): Intl.Collator {
  const options: Intl.CollatorOptions = caseOrder ? { caseFirst: caseOrder === 'upper-first' ? 'upper' : 'lower' } : {};
  try {
    return new Intl.Collator(lang ? [lang.trim().replaceAll('_', '-'), 'en'] : 'en', options);
  } catch {
    return new Intl.Collator('en', options);
  }
}
