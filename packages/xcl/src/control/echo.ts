import { arg, defineTag, Slot, type TagDefinition } from '@active-tags/core';

const echoedFiles = new Slot<Set<string>>();

export const echo: TagDefinition = defineTag({
  summary: 'Writes a line.',
  description: 'The first line that a run writes to a file replaces it, and later ones are added.',
  attributes: {
    value: arg.string('The text.'),
    output: arg.output('Where to write; by default standard output.').optional(),
  },
  run({ value, output }, context) {
    const target = output ?? context.run.stdout;
    const begun = target.uri === undefined ? undefined : context.scope('global').keep(echoedFiles, () => new Set());
    const append = begun?.has(target.uri as string);
    begun?.add(target.uri as string);
    return target.write(
      (sink) => {
        sink.write(`${value}\n`);
        return context.canWait ? sink.drain() : undefined;
      },
      { append },
    );
  },
});
