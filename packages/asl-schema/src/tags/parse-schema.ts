import {
  ActiveTagsError,
  arg,
  type Context,
  defineTag,
  type Schema,
  type Source,
  type TagDefinition,
} from '@active-tags/core';
import { parseAsync, placeOf, TreeNode } from '@active-tags/xml';
import { XML_SCHEMA } from '../datatypes/built-in.ts';
import { inNamespace } from '../model/wording.ts';
import { ASL } from '../schema/syntax.ts';

/** A schema of any language, as the value of a property. */
export class CompiledSchema implements Schema {
  readonly validate: Schema['validate'];

  constructor(schema: Schema) {
    this.validate = (source, options, context) => schema.validate(source, options, context);
  }

  toString(): string {
    return 'a schema';
  }
}

/** Compiles a schema in the language that the namespace of its root stands for. */
export async function compileSchema(source: Source, context: Context): Promise<Schema> {
  const { engine, resolver, limits, signal } = context.run;
  const { node } = source;
  const top =
    node instanceof TreeNode
      ? node
      : await parseAsync(await source.open(), { resolver, limits, signal, keepSource: true });
  const root = top.kind === 'element' ? top : top.documentElement;
  if (!root) throw new ActiveTagsError('asl:schema', 'A schema needs a root element.');
  const { uri, qualified } = root.name;
  await engine.load(uri);
  const language = engine.modules.find(({ schemaLanguages = {} }) => Object.hasOwn(schemaLanguages, uri))
    ?.schemaLanguages?.[uri];
  if (language) return new CompiledSchema(await language.compile(root, context));
  const place = placeOf(root);
  if (uri === XML_SCHEMA) {
    const message =
      'An XML Schema needs the package @active-tags/xsd. Install it; a program must also pass it to createEngine.';
    throw new ActiveTagsError('core:missing-module', message, { place });
  }
  const expected = `active-schema ${inNamespace(ASL)}, or schema ${inNamespace(XML_SCHEMA)}`;
  const message = `This is no schema that a module knows: its root is "${qualified}" ${inNamespace(uri)}. Expected ${expected}.`;
  throw new ActiveTagsError('asl:schema', message, { place });
}

export const parseSchema: TagDefinition = defineTag({
  summary: 'Compiles a schema: an Active Schema or, with the package `@active-tags/xsd`, a W3C XML Schema.',
  attributes: { source: arg.source('The schema.') },
  result: 'The compiled schema, for `asl:validate`.',
  waits: true,
  run: ({ source }, context) => compileSchema(source, context),
});
