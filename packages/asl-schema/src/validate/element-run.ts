import { type Awaitable, after, each, guard, isPending, Jump, repeat } from '@active-tags/core';
import type { Place, TreeNode } from '@active-tags/xml';
import { isBlank } from '../datatypes/datatype.ts';
import { EMPTY, Item, measureUnused, mentions, settle } from '../model/candidate.ts';
import { type AttributeRule, type Interim, isAttributeRule, type Part, type Particle } from '../model/rules.ts';
import { checkProgress, enter, type Subject } from '../model/stage.ts';
import type { ElementDefinition } from '../schema/definitions.ts';
import { AttributeCheck, checkAttributes, isWildcard } from './attributes.ts';
import { ContentCheck, type Placement } from './content.ts';
import { type Child, ElementItem, nodeAt, TextItem } from './items.ts';
import type { Validation } from './validation.ts';

/** At each such depth, validation goes on from a fresh stack. */
const LEVELS_PER_STACK = 24;
/** How many steps may run in a row after an error without consuming: a loop may be waiting for what is missing. */
const MOST_STEPS_WHEN_STUCK = 1000;

/** Ends a definition that cannot go on after an error. */
class Stuck extends Jump {}

/** Validates the elements of a document, or one element. */
export function validateTree(validation: Validation, top: TreeNode): Awaitable<unknown> {
  const visit = (node: TreeNode): Awaitable<unknown> => {
    if (node.kind === 'element') return validateElement(validation, toItem(validation, node, undefined), true);
    return node.kind === 'text' && !isBlank(node.stringValue) && validation.reportOuterText(node.stringValue, node);
  };
  return after(each(top.kind === 'document' ? top.children() : [top], visit), () => validation.finish(top.uri));
}

function toItem(validation: Validation, node: TreeNode, parent: ElementItem | undefined): ElementItem {
  return validation.count(new ElementItem(node.name, node.attributes, node.namespaces, node, parent));
}

function validateElement(validation: Validation, item: ElementItem, isMatched: boolean): Awaitable<unknown> {
  const definition = validation.definitionOf(item, isMatched);
  if (!definition) return undefined;
  const run = new ElementRun(validation, item, definition);
  const needsStack = item.depth % LEVELS_PER_STACK === LEVELS_PER_STACK - 1;
  const pause = validation.context.breathe() ?? (needsStack ? Promise.resolve() : undefined);
  return isPending(pause) ? pause.then(() => run.start()) : run.start();
}

/** The run of a definition for one element of a tree. Each step consumes children as soon as it is known. */
class ElementRun implements Subject {
  readonly element: TreeNode;
  readonly #validation: Validation;
  readonly #item: ElementItem;
  readonly #definition: ElementDefinition;
  readonly #content: ContentCheck;
  readonly #errorsBefore: number;
  readonly #attributeRules: AttributeRule[] = [];
  #attributes: AttributeCheck | undefined;
  /** The next child to match, or the end, and the first node after it. */
  #next: Child | Item;
  #unread: TreeNode | undefined;
  #idleSteps = 0;

  constructor(validation: Validation, item: ElementItem, definition: ElementDefinition) {
    this.element = item.origin as TreeNode;
    this.#validation = validation;
    this.#item = item;
    this.#definition = definition;
    this.#content = new ContentCheck(validation, item, definition.model?.steps);
    this.#errorsBefore = validation.errorCount;
    this.#unread = this.element.firstChild;
    this.#next = this.#readChild(true);
  }

  start(): Awaitable<unknown> {
    const { model, program } = this.#definition;
    if (model) {
      checkAttributes(this.#validation, this.#item, model.attributes);
      return this.#consume();
    }
    const context = enter(this.#validation.context.with({ node: this.element }), this);
    // The locals must outlive the program, for the interims that run while the last children are matched.
    const body = (): Awaitable<unknown> => context.call((inner) => after(program(inner), () => this.#finish()));
    return guard(body, (thrown) => {
      if (!(thrown instanceof Stuck)) throw thrown;
    });
  }

  follow(part: Part): Awaitable<unknown> {
    if (!isAttributeRule(part)) return this.#followStep(part as Particle);
    this.#attributeRules.push(part);
    return isWildcard(part) ? undefined : this.#followAttributes(part);
  }

  refuse(message: string, place: Place): void {
    this.#validation.report(message, this.#item, place);
  }

  miscompute(message: string, place: Place): void {
    // After an error, it is most likely the same one again.
    if (this.#validation.errorCount === this.#errorsBefore && !this.#content.hasFailed) this.refuse(message, place);
  }

  #followStep(step: Particle): Awaitable<unknown> {
    const next = this.#next;
    const isStuck = this.#content.isStuckAt(next);
    if (isStuck && this.#idleSteps >= MOST_STEPS_WHEN_STUCK) throw new Stuck();
    checkProgress(this.#idleSteps++);
    this.#content.cursor.append(step);
    // The steps before have declined this child, so they are not asked again unless this one has a say.
    const hasSay = settle(() => (isStuck ? mentions(step, next) : measureUnused(step, next) !== EMPTY));
    return after(hasSay, (says) => says && this.#consume());
  }

  #followAttributes(rule: AttributeRule): Awaitable<unknown> {
    const check = this.#attributeCheck;
    if (rule.kind === 'attribute' && !rule.interim) return settle(() => check.apply(rule));
    const matches: [Interim, TextItem][] = [];
    check.onInterim = (interim, item) => matches.push([interim, item]);
    const applied = after(
      settle(() => check.choose(rule)),
      (rules) => each(rules, (one) => settle(() => check.apply(one))),
    );
    // No step of the content is under way, so there is none to interrupt.
    return after(applied, () =>
      each(matches, ([{ program }, item]) => typeof program === 'function' && program(item.node)),
    );
  }

  get #attributeCheck(): AttributeCheck {
    this.#attributes ??= new AttributeCheck(this.#validation, this.#item);
    return this.#attributes;
  }

  #finish(): Awaitable<unknown> {
    const rules = this.#attributeRules;
    const finishContent = (): Awaitable<unknown> => {
      this.#content.cursor.close();
      return this.#consume();
    };
    if (rules.length === 0 && this.#item.attributes.length === 0) return finishContent();
    return after(
      each(rules.filter(isWildcard), (rule) => this.#followAttributes(rule)),
      () => {
        this.#attributeCheck.end(rules);
        return finishContent();
      },
    );
  }

  /** Matches children for as long as the steps so far take them. */
  #consume(): Awaitable<unknown> {
    // Not `repeat` alone: this runs for each element, and that makes several closures.
    let goesOn = this.#matchNext();
    while (goesOn === true) goesOn = this.#matchNext();
    if (!goesOn) return undefined;
    return goesOn.then((resumes) => resumes && repeat(() => this.#matchNext()));
  }

  #matchNext(): Awaitable<boolean> {
    const placement = this.#definition.model ? this.#placeNext() : settle(() => this.#placeNext());
    return isPending(placement) ? placement.then((known) => this.#take(known)) : this.#take(placement);
  }

  #placeNext(): Placement {
    const next = this.#next;
    if (next instanceof ElementItem || next instanceof TextItem) return this.#content.place(next);
    this.#content.end(next);
    return 'later';
  }

  /** Gives whether matching goes on. */
  #take(placement: Placement): Awaitable<boolean> {
    if (placement === 'later') return false;
    const child = this.#next as Child;
    this.#next = this.#readChild(false);
    this.#idleSteps = 0;
    const interim = placement === 'skipped' ? undefined : placement.interim;
    let outcome = child instanceof ElementItem && validateElement(this.#validation, child, placement !== 'skipped');
    if (interim) outcome = after(outcome, () => this.#content.cursor.interrupt(interim, nodeAt(child.origin)));
    return isPending(outcome) ? outcome.then(() => true) : true;
  }

  #readChild(isFirst: boolean): Child | Item {
    let node = this.#unread;
    let text = '';
    let start: TreeNode | undefined;
    for (; node && node.kind !== 'element'; node = node.nextSibling) {
      if (node.kind !== 'text') continue;
      start ??= node;
      text += node.stringValue;
    }
    const isText = start !== undefined && ((isFirst && !node) || !isBlank(text));
    this.#unread = isText ? node : node?.nextSibling;
    if (isText) return new TextItem(text, start as TreeNode, this.#item, this.#validation.context);
    return node ? toItem(this.#validation, node, this.#item) : new Item();
  }
}
