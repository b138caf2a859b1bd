import { ActiveTagsError, arg, defineTag, Exit, type PropertyDefinition, type TagDefinition } from '@active-tags/core';

export const raise: TagDefinition = defineTag({
  summary: 'Fails with an error.',
  attributes: {
    id: arg.code('The code of the error.').default('xcl:raised'),
    message: arg.string('What went wrong.'),
  },
  run({ id, message }) {
    throw new ActiveTagsError(id, message);
  },
});

export const fallback: TagDefinition = defineTag({
  summary: 'Recovers its parent: runs when the parent fails, and the run goes on after the parent.',
  description:
    'Content that was already added stays, with its open elements closed. Of several fallbacks, the first that fits runs.',
  attributes: { id: arg.code('Recover only from errors with this code.').optional() },
  content: 'The tags to run, which can read `$xcl:error`.',
  recovers: ({ id }, error) => id === undefined || id === error.code,
  run: (_, context, tag) => tag.content(context),
});

export const error: PropertyDefinition = {
  summary:
    'Inside a fallback, the error: named by its code, with its message as string value, and with `@message`, `@line`, ' +
    '`@column`, `@uri` and, where there are any, `@cause`, `@input-line`, `@input-column` and `@input-uri`.',
  get: (context) => context.error,
};

function checkStatus(status: number): number {
  if (Number.isInteger(status) && status >= 0 && status <= 255) return status;
  throw new ActiveTagsError('core:argument', `A status is a whole number from 0 to 255, not ${status}.`);
}

export const exit: TagDefinition = defineTag({
  summary: 'Ends the run, or the request.',
  attributes: { status: arg.number('The exit status, from 0 to 255.').map(checkStatus).default(0) },
  run({ status }) {
    throw new Exit(status);
  },
});
