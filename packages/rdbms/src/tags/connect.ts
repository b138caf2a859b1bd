import { ActiveTagsError, arg, defineTag, type TagDefinition } from '@active-tags/core';
import { Connection } from '../connection/connection.ts';
import { openDatabase } from '../drivers/open.ts';

/** A day, which is well within what a timer can count. */
const LONGEST_TIMEOUT = 86_400;

function checkTimeout(seconds: number): number {
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT) return seconds;
  throw new ActiveTagsError(
    'core:argument',
    `A timeout is above 0 and at most ${LONGEST_TIMEOUT} seconds, not ${seconds}.`,
  );
}

function checkPoolSize(size: number): number {
  if (Number.isInteger(size) && size > 0) return size;
  throw new ActiveTagsError('core:argument', `The size of a pool is a whole number above 0, not ${size}.`);
}

export const connect: TagDefinition = defineTag({
  summary: 'Opens a database, which is closed at the end of the scope.',
  description: 'With `scope="shared"`, all the requests of a web service can use one connection at once.',
  example: '<rdbms:connect name="db" url="sqlite:shop.db"/>',
  attributes: {
    url: arg.string(
      '`sqlite:PATH`, with a path relative to the sheet; `sqlite::memory:`; or `postgres://USER:PASSWORD@HOST:PORT/DATABASE`.',
    ),
    timeout: arg
      .number('How many seconds to wait for a locked SQLite database, or for a PostgreSQL session.')
      .map(checkTimeout)
      .default(30),
    'pool-size': arg.number('How many PostgreSQL sessions may be open at once.').map(checkPoolSize).default(10),
  },
  result: 'The connection.',
  async run({ url, timeout, 'pool-size': poolSize, scope }, context, tag) {
    const options = { timeoutSeconds: timeout, poolSize, signal: context.run.signal };
    const database = await openDatabase(url.trim(), options, context, tag.uri);
    context.scope(scope).onClose(() => database.close());
    return new Connection(database);
  },
});
