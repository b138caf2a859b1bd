// The parts of a document, as matching sees them, whether they come from events or from a tree.
import type { Context } from '@active-tags/core';
import { type Attribute, type Name, type Namespaces, type Place, placeOf, type TreeNode } from '@active-tags/xml';
import { Refusal } from '../datatypes/datatype.ts';
import { Item, NO_MATCH, WHOLE } from '../model/candidate.ts';
import { judgeText } from '../model/condition.ts';
import { type Matcher, matchesElement, type TextMatcher } from '../model/rules.ts';

/** A node, or else where the parser saw it. */
export type Origin = TreeNode | Place;

export function nodeAt(origin: Origin): TreeNode | undefined {
  return 'kind' in origin ? origin : undefined;
}

export function placeAt(origin: Origin): Place {
  return 'kind' in origin ? placeOf(origin) : origin;
}

// One item is made for each node. Its fields are only declared, since initializers would write each one twice.

export class ElementItem extends Item {
  declare readonly name: Name;
  declare readonly attributes: readonly Attribute[];
  declare readonly namespaces: Namespaces;
  declare readonly origin: Origin;
  declare readonly parent: ElementItem | undefined;
  declare readonly depth: number;
  /** Its position among the siblings of the same name. */
  declare position: number;
  declare private knownPath: string | undefined;

  constructor(
    name: Name,
    attributes: readonly Attribute[],
    namespaces: Namespaces,
    origin: Origin,
    parent?: ElementItem,
  ) {
    super();
    this.name = name;
    this.attributes = attributes;
    this.namespaces = namespaces;
    this.origin = origin;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.position = 1;
  }

  /** Such as `/grid/row[2]`. Ancestors keep theirs, so that many errors deep down stay cheap. */
  get path(): string {
    const unknown: ElementItem[] = [];
    for (let item: ElementItem | undefined = this; item && !item.knownPath; item = item.parent) unknown.push(item);
    for (const item of unknown.reverse()) {
      const { parent, name, position } = item;
      item.knownPath = `${parent?.knownPath ?? ''}/${name.qualified}${parent || position > 1 ? `[${position}]` : ''}`;
    }
    return this.knownPath as string;
  }

  override measure(matcher: Matcher): number {
    return matcher.kind === 'element' && matchesElement(matcher, this.name) ? WHOLE : NO_MATCH;
  }
}

/** The text between two tags, or the value of an attribute. */
export class TextItem extends Item {
  declare readonly text: string;
  declare readonly origin: Origin;
  declare readonly parent: ElementItem;
  declare readonly attribute: Name | undefined;
  /** Where the attribute is in its list, unless a definition has changed that. */
  declare readonly rank: number;
  declare readonly context: Context;
  declare private judgedBy: TextMatcher | undefined;
  declare private verdict: unknown;

  constructor(text: string, origin: Origin, parent: ElementItem, context: Context, attribute?: Name, rank = -1) {
    super();
    this.text = text;
    this.origin = origin;
    this.parent = parent;
    this.attribute = attribute;
    this.rank = rank;
    this.context = context;
    this.judgedBy = undefined;
    this.verdict = undefined;
  }

  get namespaces(): Namespaces {
    return this.parent.namespaces;
  }

  /** An attribute's origin is its element, since attribute nodes are made only on demand. */
  get node(): TreeNode | undefined {
    const { attribute, origin } = this;
    const node = nodeAt(origin);
    if (!attribute) return node;
    const nodes = node?.attributeNodes() ?? [];
    if (nodes[this.rank]?.name === attribute) return nodes[this.rank];
    return nodes.find(({ name }) => name.local === attribute.local && name.uri === attribute.uri);
  }

  get path(): string {
    return this.attribute ? `${this.parent.path}/@${this.attribute.qualified}` : this.parent.path;
  }

  /** Its value, or a `Refusal`. */
  valueFor(matcher: TextMatcher): unknown {
    if (this.judgedBy !== matcher) {
      this.verdict = judgeText(matcher, this.text, this);
      this.judgedBy = matcher;
    }
    return this.verdict;
  }

  override measure(matcher: Matcher): number {
    return matcher.kind === 'text' && !(this.valueFor(matcher) instanceof Refusal) ? WHOLE : NO_MATCH;
  }
}

export type Child = ElementItem | TextItem;
