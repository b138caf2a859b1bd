import { ActiveTagsError, didYouMean, type Node, sortInDocumentOrder } from '@active-tags/xml';
import { asString, type Evaluate, isNodeSet, type NodeSet, type Pattern } from '@active-tags/xpath';
import { expressionOf, mayMatchAttribute, patternsOf } from '../compile/expressions.ts';
import type { Site } from '../compile/site.ts';
import { type Frame, NONE } from '../runtime/frame.ts';
import { nextBelow, rootOf } from '../runtime/nodes.ts';
import { spellNames } from '../syntax/names.ts';
import { locate } from '../syntax/origin.ts';
import { compileLookup, type Definition, defineCompiled } from './define.ts';

interface KeyPart {
  readonly site: Site;
  readonly patterns: readonly Pattern<Frame>[];
  readonly use: Evaluate<Frame>;
}

type Index = Map<string, Node[]>;

/** §12.2: the declarations of one name. A run indexes a document when the key is first used on it. */
export class Key {
  readonly #sites: Site[] = [];
  #parts: KeyPart[] | undefined;
  /** By root. An index is `undefined` while it is being built. */
  readonly #createIndexes = (): WeakMap<Node, Index | undefined> => new WeakMap();

  add(site: Site): void {
    this.#sites.push(site);
    site.program.checks.push(() => compilePart(site));
  }

  indexOf(root: Node, frame: Frame): Index {
    const indexes = frame.transformation.state(this.#createIndexes);
    const known = indexes.get(root);
    if (known) return known;
    if (indexes.has(root)) {
      throw new ActiveTagsError(
        'xslt:circular',
        `The key "${this.#sites[0]?.get('name')}" is defined by way of itself.`,
      );
    }
    indexes.set(root, undefined);
    const index = this.#build(root, frame.focusOn(root));
    indexes.set(root, index);
    return index;
  }

  #build(root: Node, focus: Frame): Index {
    this.#parts ??= this.#sites.map(compilePart);
    const parts = this.#parts;
    // Attribute nodes are made when asked for, so they are left alone unless a pattern could match one.
    const visitsAttributes = parts.some(({ patterns }) => patterns.some(mayMatchAttribute));
    const visitsOtherKinds = parts.some(({ patterns }) =>
      patterns.some(({ kind }) => kind !== 'element' && kind !== 'attribute'),
    );
    const index: Index = new Map();
    for (let node: Node | undefined = root; node; node = nextBelow(node, root)) {
      if (visitsOtherKinds || node.kind === 'element') indexNode(index, parts, node, focus);
      if (visitsAttributes) for (const attribute of node.attributeNodes()) indexNode(index, parts, attribute, focus);
    }
    return index;
  }
}

function compilePart(site: Site): KeyPart {
  return { site, patterns: patternsOf(site, 'match'), use: expressionOf(site, 'use').value };
}

function indexNode(index: Index, parts: readonly KeyPart[], node: Node, focus: Frame): void {
  focus.node = node;
  for (const { site, patterns, use } of parts) {
    for (const pattern of patterns) {
      if ((pattern.local ?? node.name.local) !== node.name.local || !pattern.matches(node, focus)) continue;
      try {
        const value = use(focus);
        if (isNodeSet(value)) for (const each of value) addEntry(index, each.stringValue, node);
        else addEntry(index, asString(value), node);
      } catch (error) {
        throw locate(error, site.at('use'));
      }
      break;
    }
  }
}

function addEntry(index: Index, value: string, node: Node): void {
  const nodes = index.get(value);
  if (!nodes) index.set(value, [node]);
  else if (nodes[nodes.length - 1] !== node) nodes.push(node);
}

export const KEY_FUNCTION: Definition = defineCompiled(2, 2, 'nodes', ([name, wanted], site) => {
  const { keys } = site.program;
  const keyOf = compileLookup(name, site, (expanded, { qualified }) => {
    const key = keys.get(expanded);
    if (key) return key;
    const hint = didYouMean(qualified, spellNames(keys.keys(), site.element.namespaces));
    throw new ActiveTagsError('xslt:unknown-key', `No key is named "${qualified}".${hint}`);
  });
  return (context): NodeSet => {
    const index = keyOf(context).indexOf(rootOf(context.node), context.host);
    const value = wanted.value(context);
    if (!isNodeSet(value)) return index.get(asString(value)) ?? NONE;
    if (value.length === 1) return index.get((value[0] as Node).stringValue) ?? NONE;
    const texts = new Set(value.map((node) => node.stringValue));
    return sortInDocumentOrder([...texts].flatMap((text) => index.get(text) ?? []));
  };
});
