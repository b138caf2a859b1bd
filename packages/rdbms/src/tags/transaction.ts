import { defineTag, type TagDefinition } from '@active-tags/core';
import { connection } from '../connection/connection.ts';

export const transaction: TagDefinition = defineTag({
  summary: 'Runs its content as one transaction: commits at its end, and rolls back on an error.',
  description:
    'It takes in every statement that this run makes on the connection meanwhile, and none of another run. ' +
    'Inside another transaction it is a savepoint.',
  attributes: { connection },
  content: 'The tags to run.',
  waits: true,
  run: (args, context, tag) => args.connection.clientFor(context).transact(context, tag.content),
});
