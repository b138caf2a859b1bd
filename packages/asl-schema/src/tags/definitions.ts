import { arg, defineTag, type TagDefinition } from '@active-tags/core';
import { checkSchema } from '../schema/checks.ts';
import { schemaError } from '../schema/names.ts';

export const activeSchema: TagDefinition = defineTag({
  summary: 'The root of a schema.',
  attributes: {
    target: arg.string('The prefix of the namespace that it describes; empty for no namespace.').constant().default(''),
  },
  content: 'Definitions of elements, types and blocks. Any other tags run before each validation.',
  compile(tag) {
    if (tag.parent) tag.report('core:misplaced-tag', `${tag.name.qualified} must be the root of a file of its own.`);
    else tag.afterCompile(() => checkSchema(tag));
    return () => {
      throw schemaError(
        'A schema does not run by itself. Give it to asl:parse-schema, or to "reflex validate --schema".',
      );
    };
  },
});

export const type: TagDefinition = defineTag({
  summary: 'Defines a datatype.',
  description:
    'The base reads the longest start of the text, and puts its value in `$asl:data`. The steps must consume the rest. ' +
    'The value of the type is `$asl:data` at the end.',
  attributes: {
    name: arg.string('Its name.').constant(),
    base: arg.string('An XML Schema built-in, or another type.').constant().optional(),
  },
  content: 'Steps of `asl:text`, assertions, and any tags that compute them or update `$asl:data`.',
  parents: ['active-schema'],
  run: (_, context, tag) => tag.content(context),
});
