import { arg, defineTag, InputStream, type TagDefinition } from '@active-tags/core';
import { inStyle, style } from './style.ts';

export const parse: TagDefinition = defineTag({
  summary: 'Reads XML.',
  attributes: {
    source: arg.source('What to read. Several sources are read as one fragment, in order.').optional(),
    text: arg.string('Instead of `source`: a string to parse.').optional(),
    style,
    mode: arg
      .choice(['strict', 'fragment'], 'A fragment may have several roots, and text around them.')
      .default('strict'),
    validate: arg.boolean('Checks the document against its DTD.').default(false),
    encoding: arg.string('The encoding, when the input does not declare it, or declares it wrongly.').optional(),
    external: arg
      .choice(
        ['none', 'local'],
        'Whether the input may load local DTDs, entities and includes; by default only a local file may.',
      )
      .optional(),
  },
  result: 'The document.',
  waits: true,
  compile(tag) {
    const given = ['source', 'text'].filter((name) => tag.element.attribute(name) !== undefined);
    if (given.length !== 1)
      tag.report('core:missing-attribute', `${tag.name.qualified} needs either "source" or "text".`);
    return ({ source, text, mode, validate, encoding, external, ...args }, context) => {
      // A string has no location, so the files that it may name are found beside the sheet.
      const uri = !source && external === 'local' ? context.run.resolver.locate('(text)', tag.uri) : undefined;
      const input =
        source ?? context.source(new InputStream('text', () => ({ uri, chunks: [new TextEncoder().encode(text)] })));
      return inStyle(args.style, (handler) =>
        input.send(handler, { mode, validate, external, encoding: source ? encoding : 'UTF-8' }),
      );
    };
  },
});
