import {
  ActiveTagsError,
  type Awaitable,
  after,
  bracket,
  type Context,
  Exit,
  type RunOptions,
  type Schema,
  type SchemaLanguage,
  type Sheet,
  type Source,
  type Step,
  type ValidationOptions,
} from '@active-tags/core';
import { TreeBuilder, TreeNode } from '@active-tags/xml';
import { isAttributeRule, isParticle } from '../model/rules.ts';
import { collect, enter } from '../model/stage.ts';
import { constantStepsSlot } from '../tags/interim.ts';
import { isWildcard } from '../validate/attributes.ts';
import { Augmenter } from '../validate/augment.ts';
import { validateTree } from '../validate/element-run.ts';
import { EventValidator } from '../validate/event-validator.ts';
import { Validation } from '../validate/validation.ts';
import { type Definitions, definitionsOf } from './definitions.ts';
import { constantOf, is, isConstant, isDefinition } from './syntax.ts';

export const activeSchemaLanguage: SchemaLanguage = {
  summary: 'Active Schema, whose definitions are programs.',
  async compile(root, context) {
    const { engine, resolver, warn } = context.run;
    const sheet = await engine.compile(root, { resolver, onWarning: warn });
    if (!is(sheet.root, 'active-schema')) {
      const message = `The root of a schema is asl:active-schema, not ${root.name.qualified}.`;
      throw new ActiveTagsError('asl:schema', message, { place: sheet.root.place });
    }
    await sheet.start((start) => compileConstants(sheet, enter(start, undefined)), optionsOf(context));
    if ([...sheet.root.reachable()].some((tag) => constantOf(tag, 'scope') === 'shared')) {
      context.scope('shared').onClose(() => sheet.close());
    }
    return new ActiveSchema(sheet);
  },
};

function optionsOf({ run: { resolver, signal, stdout, stderr, warn } }: Context): RunOptions {
  return { resolver, signal, stdout, stderr, onWarning: warn };
}

/** Runs each definition that computes nothing, once and for all. */
async function compileConstants({ root }: Sheet, context: Context): Promise<void> {
  const { types, elements } = definitionsOf(root);
  for (const { tag, type } of types.values()) if (isConstant(tag)) type.parts = await collect(tag.step, context);
  for (const tag of root.reachable()) {
    if (!is(tag, 'interim') || !isConstant(tag)) continue;
    tag.get(constantStepsSlot)?.push(...(await collect(tag.content, context)).filter(isParticle));
  }
  for (const definition of elements.filter(({ tag }) => isConstant(tag))) {
    const parts = await collect(definition.program, context);
    const attributes = parts.filter(isAttributeRule).sort((a, b) => Number(isWildcard(a)) - Number(isWildcard(b)));
    definition.model = { attributes, steps: parts.filter(isParticle) };
  }
}

class ActiveSchema implements Schema {
  readonly #sheet: Sheet;
  readonly #definitions: Definitions;
  /** The tags beside the definitions, which run before each validation. */
  readonly #prologue: Step;
  readonly #needsTree: boolean;
  /** Typed values take memory, and XPath reaches them only through `value()` and the functions of modules. */
  readonly #readsValues: boolean;

  constructor(sheet: Sheet) {
    const { root } = sheet;
    this.#sheet = sheet;
    this.#definitions = definitionsOf(root);
    this.#prologue = root.contentWith((child) => !isDefinition(child));
    this.#needsTree = this.#definitions.elements.some(({ model }) => !model);
    const expressions = [...root.reachable()].flatMap((tag) => tag.expressions);
    this.#readsValues = expressions.some(({ text }) => /(?:value|:[\w.-]+)\s*\(/.test(text));
  }

  validate(source: Source, { augment, report }: ValidationOptions, caller: Context): Awaitable<unknown> {
    const { node } = source;
    if (augment && !(node instanceof TreeNode)) {
      throw new ActiveTagsError(
        'core:argument',
        'Only an XML tree can be augmented. Read the input with xcl:parse first.',
      );
    }
    const isDocument = node?.parent?.kind !== 'element';
    const body = (context: Context): Awaitable<unknown> => {
      const validation = new Validation(this.#definitions, context, report, isDocument);
      if (!augment && !this.#needsTree) return source.send(new EventValidator(validation));
      if (node instanceof TreeNode) return this.#validateTree(validation, node, augment, !augment);
      const builder = new TreeBuilder();
      return after(source.send(builder), () => this.#validateTree(validation, builder.document, false, false));
    };
    const outcome = this.#sheet.start(
      (context) => after(this.#prologue(context), () => after(body(context), () => true)),
      optionsOf(caller),
    );
    return after(outcome, ({ value: isComplete, status }) => {
      if (!isComplete) throw new Exit(status);
    });
  }

  /** Definitions always see defaults and typed values, so that `augment` never changes a verdict. */
  #validateTree(validation: Validation, top: TreeNode, augment: boolean, mustRestore: boolean): Awaitable<unknown> {
    const augmenter = new Augmenter(mustRestore);
    validation.onDefault = augmenter.addDefault;
    if (augment || this.#readsValues) validation.onValue = augmenter.addValue;
    return bracket(
      () => validateTree(validation, top),
      () => augmenter.undo(),
    );
  }
}
