import { defineFunction, defineModule, type Module } from '@active-tags/core';
import { stageSlot } from './model/stage.ts';
import { activeSchemaLanguage } from './schema/active-schema.ts';
import { ASL } from './schema/syntax.ts';
import { assert } from './tags/assert.ts';
import { attribute } from './tags/attribute.ts';
import { block, use } from './tags/blocks.ts';
import { activeSchema, type } from './tags/definitions.ts';
import { element } from './tags/element.ts';
import { except } from './tags/except.ts';
import { interim } from './tags/interim.ts';
import { compileSchema, parseSchema } from './tags/parse-schema.ts';
import { choice, select, sequence } from './tags/steps.ts';
import { text } from './tags/text.ts';
import { validate } from './tags/validate.ts';

const asl: Module = defineModule({
  namespace: ASL,
  prefix: 'asl',
  summary: 'Active Schema: content models that are computed, and datatypes with meaning.',
  tags: {
    'parse-schema': parseSchema,
    validate,
    'active-schema': activeSchema,
    element,
    attribute,
    text,
    sequence,
    choice,
    select,
    except,
    interim,
    assert,
    type,
    block,
    use,
  },
  functions: {
    element: defineFunction({
      summary: 'In a definition, the element that is being validated.',
      returns: 'nodes',
      run: (_, context) => context.get(stageSlot)?.subject?.element,
    }),
    candidate: defineFunction({
      summary: 'In an interim, the element, attribute or text that was just matched.',
      returns: 'nodes',
      run: (_, context) => context.get(stageSlot)?.candidate,
    }),
  },
  properties: {
    data: {
      summary: 'In a type, the value so far. `xcl:update` changes it.',
      get: (context) => context.get(stageSlot)?.subject?.data,
    },
  },
  schemaLanguages: { [ASL]: activeSchemaLanguage },
  errors: {
    invalid: 'The input does not follow its schema.',
    schema: 'The schema has a fault.',
    'empty-repetition': 'A warning: a step that repeats without bound can match nothing.',
  },
});

export { compileSchema };
export default asl;
