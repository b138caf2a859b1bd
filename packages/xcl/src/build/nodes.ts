import { type Awaitable, after, arg, type Context, defineTag, type Tag, type TagDefinition } from '@active-tags/core';
import { ActiveTagsError, type ContentWriter, checkCharacters, isNCName } from '@active-tags/xml';
import { asString, type Value } from '@active-tags/xpath';
import { applyUpdate } from '../updates/operations.ts';
import { computeName, defaultNamespace } from './names.ts';

const name = arg.string('Its qualified name.');
const namespace = arg.string('Its namespace; by default that of its prefix.').optional();
const value = arg.value('Its value, which comes before any content.').optional();

function writerOf({ writer }: Context, tag: Tag): ContentWriter {
  if (writer) return writer;
  const message = `${tag.name.qualified} makes a node, but nothing is being built here. Put it inside xcl:document.`;
  throw new ActiveTagsError('core:stray-literal', message);
}

/** The text of a node that has no children: `value`, then the content. */
function textOf(given: Value | undefined, context: Context, tag: Tag): Awaitable<string> {
  const start = given === undefined ? '' : checkCharacters(asString(given));
  if (!tag.hasContent) return start;
  return after(context.buildText(tag.content), (rest) => start + rest);
}

export const element: TagDefinition = defineTag({
  summary: 'Adds an element whose name is computed.',
  attributes: { name, namespace, value },
  content: 'Its attributes and children.',
  builds: true,
  run(args, context, tag) {
    const writer = writerOf(context, tag);
    writer.startElement(computeName(args.name, args.namespace, defaultNamespace(tag, context), tag));
    context.add(args.value);
    return after(tag.content(context), () => writer.endElement());
  },
});

export const attribute: TagDefinition = defineTag({
  summary: 'Sets an attribute on the element being built, or on each node of `referent`.',
  attributes: { name, namespace, value, referent: arg.nodes('The elements or objects to update.').optional() },
  content: 'Its text.',
  builds: true,
  run(args, context, tag) {
    const attributeName = computeName(args.name, args.namespace, '', tag);
    if (attributeName.qualified === 'xmlns')
      throw new ActiveTagsError('core:name', '"xmlns" is a declaration, not an attribute.');
    return after(textOf(args.value, context, tag), (text) => {
      if (args.referent)
        return applyUpdate(
          args.referent,
          () => ({ type: 'attribute', name: attributeName, value: text }),
          context,
          tag,
        );
      const writer = writerOf(context, tag);
      if (writer.attribute(attributeName, text)) return;
      const why = writer.depth > 0 ? 'comes after the content of its element. Move it up' : 'has no element to go on';
      throw new ActiveTagsError('core:misplaced-attribute', `The attribute "${args.name}" ${why}.`);
    });
  },
});

export const text: TagDefinition = defineTag({
  summary: 'Adds text, and keeps its whitespace.',
  attributes: { value },
  content: 'The text.',
  builds: true,
  preservesSpace: true,
  run: (args, context, tag) => after(textOf(args.value, context, tag), (content) => context.add(content)),
});

export const comment: TagDefinition = defineTag({
  summary: 'Adds a comment. A `--` in it is split with a space.',
  attributes: { value },
  content: 'Its text.',
  builds: true,
  run: (args, context, tag) =>
    after(textOf(args.value, context, tag), (content) => writerOf(context, tag).comment(content)),
});

function checkTarget(target: string): string {
  if (isNCName(target) && target.toLowerCase() !== 'xml') return target;
  throw new ActiveTagsError('core:name', `XML forbids "${target}" as the name of a processing instruction.`);
}

export const processingInstruction: TagDefinition = defineTag({
  summary: 'Adds a processing instruction. A `?>` in it is split with a space.',
  attributes: { name: arg.string('Its target.').map(checkTarget), value },
  content: 'Its text.',
  builds: true,
  run: (args, context, tag) =>
    after(textOf(args.value, context, tag), (content) =>
      writerOf(context, tag).processingInstruction(args.name, content),
    ),
});
