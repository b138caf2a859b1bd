import { ActiveTagsError, createSerializer, type Sink } from '@active-tags/xml';
import { readOutputOptions } from '../compile/output-options.ts';
import type { Site } from '../compile/site.ts';
import { evaluatorOf, settingsOf, valueTemplateOf } from '../compile/value-template.ts';
import { ResultWriter } from '../runtime/output.ts';
import { type Code, sequence, step } from '../runtime/step.ts';
import { checkSyntax } from '../syntax/check.ts';
import { OUTPUT_ATTRIBUTES } from '../syntax/vocabulary.ts';

/** `exsl:document`. The file appears when the element ends; a run that fails before then leaves what was there. */
export function compileDocument(site: Site): Code {
  checkSyntax(site, { required: ['href'], optional: OUTPUT_ATTRIBUTES });
  const hrefOf = evaluatorOf(valueTemplateOf(site, 'href'));
  // An empty value counts as none, since a value template has no other way to leave an option out.
  const optionsOf = settingsOf(site, OUTPUT_ATTRIBUTES, (values) =>
    readOutputOptions(site, (name) => values[name] || undefined),
  );
  return sequence(
    step(site.at('href'), (frame) => {
      const { transformation } = frame;
      const { resolver, options, openDocuments } = transformation;
      site.program.checkMayReachFiles();
      const href = hrefOf(frame);
      if (href.trim() === '')
        throw new ActiveTagsError('xslt:invalid-value', '"href" is empty, but it must name a file.');
      const outputOptions = optionsOf(frame);
      const uri = resolver.locate(href, openDocuments.at(-1)?.uri ?? options.outputUri);
      const sink = resolver.write(uri);
      openDocuments.push({ uri, sink });
      const serializer = createSerializer(sink, { method: 'auto', ...outputOptions });
      serializer.startDocument({ uri });
      transformation.redirect(new ResultWriter(serializer));
    }),
    site.content(),
    step(site, ({ transformation }) => {
      transformation.restore<ResultWriter>().handler.endDocument();
      const { uri, sink } = transformation.openDocuments.at(-1) as { uri: string; sink: Sink };
      // A run cannot wait. Files close at once; a scheme that takes longer can only warn of a failure.
      sink
        .close()
        ?.then(undefined, (cause) => transformation.warn(site, 'xslt:output', `${uri} was not written: ${cause}`));
      transformation.openDocuments.pop();
    }),
  );
}
