import { ActiveTagsError, type Context, type ValidationOptions } from '@active-tags/core';
import { didYouMean, type Name, type Place } from '@active-tags/xml';
import type { Datatype, Refusal } from '../datatypes/datatype.ts';
import { anyOf, describeAttribute, describeElement, quote } from '../model/wording.ts';
import type { Definitions, ElementDefinition } from '../schema/definitions.ts';
import { type Child, type ElementItem, placeAt, type TextItem } from './items.ts';

/** A suggestion compares a name with many others, so a document full of errors gets only so many. */
const MOST_SUGGESTIONS = 100;

/** How many children of some name an element has had so far. */
interface Tally {
  parent: ElementItem | undefined;
  count: number;
}

/** One document being validated: what concerns all of its elements. */
export class Validation {
  readonly definitions: Definitions;
  readonly context: Context;
  /** Called for each text or attribute that has a typed value. */
  onValue: ((item: TextItem, value: unknown) => void) | undefined;
  /** Called for each attribute that is absent and has a default. */
  onDefault: ((item: TextItem) => void) | undefined;
  errorCount = 0;
  readonly #report: ValidationOptions['report'];
  /** False when an inner element is validated alone: it is no root, and its references may lead outside. */
  readonly #isDocument: boolean;
  /** By depth and name, so that an element needs no table of its own. */
  readonly #tallies: Map<string, Tally>[] = [];
  readonly #ids = new Map<string, number | undefined>();
  readonly #references: [id: string, from: TextItem][] = [];
  #suggestionsLeft = MOST_SUGGESTIONS;
  #hasRoot = false;

  constructor(definitions: Definitions, context: Context, report: ValidationOptions['report'], isDocument: boolean) {
    this.definitions = definitions;
    this.context = context;
    this.#report = report;
    this.#isDocument = isDocument;
  }

  /** `place` is the rule in the schema, where the message alone would not lead to it. */
  report(message: string, { origin, path }: Pick<Child, 'origin' | 'path'>, place?: Place): void {
    this.errorCount++;
    this.#report(new ActiveTagsError('asl:invalid', message, { input: placeAt(origin), place }), path);
  }

  reportValue(item: TextItem, { expected, reason }: Refusal): void {
    const owner = describeElement(item.parent.name);
    const what = item.attribute ? `attribute ${describeAttribute(item.attribute)}` : 'text';
    const message = `The ${what} of ${owner} is ${quote(item.text)}, where ${expected} was expected.`;
    this.report(reason ? `${message} ${reason}` : message, item);
  }

  /** As `didYouMean`, among names of the same namespace. */
  suggest(found: Name, names: readonly (Name | undefined)[]): string {
    if (this.#suggestionsLeft-- <= 0) return '';
    const locals = names.flatMap((name) => (name?.uri === found.uri ? [name.local] : []));
    return didYouMean(found.local, locals);
  }

  /** Gives an element its position. */
  count(item: ElementItem): ElementItem {
    const tallies = this.#tallies[item.depth] ?? new Map<string, Tally>();
    this.#tallies[item.depth] = tallies;
    const tally = tallies.get(item.name.qualified);
    if (!tally) tallies.set(item.name.qualified, { parent: item.parent, count: 1 });
    else {
      tally.count = tally.parent === item.parent ? tally.count + 1 : 1;
      tally.parent = item.parent;
      item.position = tally.count;
    }
    return item;
  }

  /** The definition of an element, if it has one. Reports a root that may not be one, and the reverse. */
  definitionOf(item: ElementItem, isMatched: boolean): ElementDefinition | undefined {
    const definition = this.definitions.element(item.name);
    if (!item.parent) this.#checkRoot(item, definition);
    else if (isMatched && definition?.root === 'always') {
      const found = `${describeElement(item.name)} in ${describeElement(item.parent.name)}`;
      this.report(`Found ${found}, but it may only be the root.`, item);
    }
    return definition;
  }

  reportOuterText(text: string, origin: Child['origin']): void {
    this.report(`Found the text ${quote(text.trim())} at the top, where an element was expected.`, {
      origin,
      path: '/',
    });
  }

  /** Takes note of a text that its type accepted. */
  accept(item: TextItem, { identity }: Datatype, value: unknown): void {
    if (identity === 'id') this.#declareId(String(value), item);
    else if (identity && this.#isDocument) {
      for (const id of String(value).split(' ')) if (!this.#ids.has(id)) this.#references.push([id, item]);
    }
    this.onValue?.(item, value);
  }

  finish(uri: string | undefined): void {
    if (!this.#hasRoot) this.report('Found no element, where a root was expected.', { origin: { uri }, path: '/' });
    for (const [id, item] of this.#references) {
      if (!this.#ids.has(id)) this.report(`Found a reference to ${quote(id)}, but no element has that ID.`, item);
    }
  }

  #declareId(id: string, item: TextItem): void {
    if (!this.#ids.has(id)) this.#ids.set(id, item.origin.line);
    else {
      const line = this.#ids.get(id);
      this.report(
        `Found the ID ${quote(id)} again, where a new one was expected.${line ? ` Line ${line} has it too.` : ''}`,
        item,
      );
    }
  }

  #checkRoot(item: ElementItem, definition: ElementDefinition | undefined): void {
    this.#hasRoot = true;
    const isAllowed = ({ root }: ElementDefinition): boolean => root !== 'never' || !this.#isDocument;
    if (definition && isAllowed(definition)) return;
    const names = this.definitions.elements.filter(isAllowed).map(({ name }) => name);
    const expected = anyOf(names.map((name) => describeElement(name, [item.name])));
    const hint = definition ? '' : this.suggest(item.name, names);
    this.report(`Found ${describeElement(item.name, names)} as the root, where ${expected} was expected.${hint}`, item);
  }
}
