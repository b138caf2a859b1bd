import { type Awaitable, after, arg, type Context, defineTag, type Step, type TagDefinition } from '@active-tags/core';
import { createDocument, createName, type Node, TreeNode } from '@active-tags/xml';
import type { Value } from '@active-tags/xpath';
import { buildComposite, holdsItems } from '../build/composite.ts';
import { computeName, defaultNamespace } from '../build/names.ts';
import { toXml } from '../functions/as-node.ts';
import { applyUpdate } from './operations.ts';

const referent = arg.nodes('The nodes to change, of XML or of an object that allows it.');
const CARRIER = createName('operand');

/** What `step` builds, inside an element, which can carry attributes as well. */
function buildCarrier(step: Step, context: Context): Awaitable<TreeNode> {
  const built = context.build((building) => {
    building.writer?.startElement(CARRIER);
    return after(step(building), () => building.writer?.endElement());
  });
  return after(built, (document) => document.firstChild as TreeNode);
}

function toFragment(carrier: TreeNode): Value {
  const copy = carrier.clone();
  const fragment = createDocument();
  for (const child of copy.children()) fragment.append(child);
  return [...copy.attributeNodes(), fragment];
}

function inserting(
  type: 'append' | 'insert-before' | 'insert-after' | 'replace' | 'update',
  summary: string,
): TagDefinition {
  return defineTag({
    summary,
    attributes: { referent, operand: arg.value('What to put there. Nodes are copied.').optional() },
    content: 'Instead of `operand`: nodes, or `item` tags, which in XML become elements.',
    builds: true,
    compile(tag) {
      if (tag.hasContent && tag.element.attribute('operand') !== undefined) {
        tag.report('core:argument', `${tag.name.qualified} takes "operand" or content, not both.`);
      }
      return ({ referent: nodes, operand }, context) => {
        const xmlCount = nodes.filter((node) => node instanceof TreeNode).length;
        const submit = (value: Value | undefined, carrier: TreeNode | undefined): void => {
          const forObjects = value ?? (carrier && xmlCount < nodes.length ? toFragment(carrier) : []);
          const forXml = carrier ? [carrier] : [];
          applyUpdate(nodes, (node) => ({ type, value: node instanceof TreeNode ? forXml : forObjects }), context, tag);
        };
        // `value` is what an object takes, and `build` adds what XML takes. Without `value`, objects take that too.
        const prepare = (value: Value | undefined, build: Step): Awaitable<void> => {
          const carrier = value === undefined || xmlCount > 0 ? buildCarrier(build, context) : undefined;
          return after(carrier, (built) => submit(value, built));
        };
        if (operand !== undefined) return prepare(operand, (building) => building.add(operand));
        if (!holdsItems(tag)) return prepare(undefined, tag.content);
        return after(buildComposite(tag, context), (items) =>
          prepare([items], (building) => building.add(toXml(items))),
        );
      };
    },
  });
}

export const append: TagDefinition = inserting('append', 'Adds children, or attributes, at the end of each node.');
export const insertBefore: TagDefinition = inserting('insert-before', 'Adds siblings before each node.');
export const insertAfter: TagDefinition = inserting('insert-after', 'Adds siblings after each node.');
export const replace: TagDefinition = inserting('replace', 'Puts other nodes in the place of each node.');
export const update: TagDefinition = inserting(
  'update',
  'Sets the content of each element, or the value of any other node.',
);

export const remove: TagDefinition = defineTag({
  summary: 'Removes each node.',
  attributes: { referent },
  run: (args, context, tag) => applyUpdate(args.referent, () => ({ type: 'remove' }), context, tag),
});

export const rename: TagDefinition = defineTag({
  summary: 'Renames each node.',
  description:
    'Without a prefix, an element goes in the default namespace of the sheet or, if there is none, of its own place.',
  attributes: { referent, operand: arg.string('The new name.') },
  run(args, context, tag) {
    const unprefixed = (node: Node): string =>
      node.kind === 'element' ? defaultNamespace(tag, context) || (node.namespaces.lookup('') ?? '') : '';
    applyUpdate(
      args.referent,
      (node) => ({ type: 'rename', name: computeName(args.operand, undefined, unprefixed(node), tag) }),
      context,
      tag,
    );
  },
});
