import {
  ActiveTagsError,
  arg,
  defineTag,
  heldValues,
  type ObjectShape,
  objectNode,
  type TagDefinition,
} from '@active-tags/core';
import type { Node } from '@active-tags/xml';
import { isNodeSet } from '@active-tags/xpath';
import { CompiledSchema, compileSchema } from './parse-schema.ts';

type Finding = readonly [error: ActiveTagsError, path: string];

export const validate: TagDefinition = defineTag({
  summary: 'Validates a document or an element, and reports every error.',
  example: '<asl:validate schema="{ $schema }" node="{ $order }" report="errors"/>',
  attributes: {
    schema: arg.value('What `asl:parse-schema` made, or the source of a schema.'),
    node: arg.value('The document or element, or any other source. Of several, each is validated.'),
    report: arg
      .property(
        'The property for the errors, each with `@message`, `@line`, `@column`, `@path` and `@uri`. Without it, an error makes the tag fail.',
      )
      .optional(),
    augment: arg.boolean('Whether to add default attributes and typed values to the tree.').default(false),
  },
  async run({ schema: given, node, report, augment }, context, { uri }) {
    const [held] = heldValues(given);
    const schema = held instanceof CompiledSchema ? held : await compileSchema(context.source(given, uri), context);
    const findings: Finding[] = [];
    for (const input of isNodeSet(node) && node.length > 1 ? node.map((one) => [one]) : [node]) {
      const options = { augment, report: (...finding: Finding) => void findings.push(finding) };
      await schema.validate(context.source(input, uri), options, context);
    }
    if (report !== undefined) context.scope().set(report, toNodes(findings));
    else if (findings.length > 0) throw toFailure(findings.map(([error]) => error));
  },
});

function toFailure(errors: readonly ActiveTagsError[]): ActiveTagsError {
  const [{ message, input }] = errors as [ActiveTagsError];
  const others = errors.length > 1 ? ` (The input has ${errors.length} errors.)` : '';
  return new ActiveTagsError('asl:invalid', message + others, { input, errors });
}

function toNodes(findings: readonly Finding[]): Node[] {
  const toShape = ([{ message, input }, path]: Finding): ObjectShape => ({
    name: 'error',
    text: () => message,
    attributes: () =>
      Object.entries({ message, line: input?.line, column: input?.column, path, uri: input?.uri })
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => ({ name, value })),
  });
  const nodes: Node[] = [];
  const list = objectNode({ name: 'errors', children: () => findings.map(toShape) });
  for (let node = list.firstChild; node; node = node.nextSibling) nodes.push(node);
  return nodes;
}
