import { ActiveTagsError, arg, defineFunction, type FunctionDefinition, sequence } from '@active-tags/core';

const text = arg.string('The text.');
const regex = arg.regex('A JavaScript regular expression.');
const everywhere = regex.map((once) => new RegExp(once, 'gu'));

/** Each number is a node, so a longer range would fill the heap. */
const LONGEST_RANGE = 5_000_000;

export const range: FunctionDefinition = defineFunction({
  summary: `The whole numbers from one to another, ${LONGEST_RANGE / 1e6} million at most; none if the second is smaller.`,
  parameters: { from: arg.number('The first.'), to: arg.number('The last.') },
  returns: 'nodes',
  run({ from, to }) {
    const first = Math.ceil(from);
    const length = Math.max(0, Math.floor(to) - first + 1);
    if (length <= LONGEST_RANGE) return sequence(Array.from({ length }, (_, index) => first + index));
    throw new ActiveTagsError(
      'xcl:limit',
      `A range holds ${LONGEST_RANGE} numbers at most. Count with xcl:loop instead.`,
    );
  },
});

export const tokenize: FunctionDefinition = defineFunction({
  summary: 'The pieces of a string between the matches of a regular expression; none for the empty string.',
  parameters: { text, regex: everywhere },
  returns: 'nodes',
  run({ text: whole, regex: separator }) {
    const tokens: string[] = [];
    let start = 0;
    // Not `split`, which would add the groups of the expression.
    for (const { 0: match, index } of whole.matchAll(separator)) {
      if (match === '' && (index === start || index === whole.length)) continue;
      tokens.push(whole.slice(start, index));
      start = index + match.length;
    }
    return sequence(whole === '' ? [] : [...tokens, whole.slice(start)]);
  },
});

export const join: FunctionDefinition = defineFunction({
  summary: 'The string values of the items, with a separator between them.',
  parameters: { items: arg.nodes('The items.'), separator: arg.string('The separator.').default('') },
  returns: 'string',
  run: ({ items, separator }) => items.map((item) => item.stringValue).join(separator),
});

export const matches: FunctionDefinition = defineFunction({
  summary: 'Whether a regular expression matches anywhere in a string.',
  parameters: { text, regex },
  returns: 'boolean',
  run: (args) => args.regex.test(args.text),
});

export const replace: FunctionDefinition = defineFunction({
  summary: 'Replaces every match of a regular expression.',
  parameters: {
    text,
    regex: everywhere,
    by: arg.string('The replacement, in which `$1` is the first group and `$$` a dollar.'),
  },
  returns: 'string',
  run: (args) => args.text.replace(args.regex, args.by),
});

export const upper: FunctionDefinition = defineFunction({
  summary: 'A string in upper case.',
  parameters: { text },
  returns: 'string',
  run: (args) => args.text.toUpperCase(),
});

export const lower: FunctionDefinition = defineFunction({
  summary: 'A string in lower case.',
  parameters: { text },
  returns: 'string',
  run: (args) => args.text.toLowerCase(),
});
