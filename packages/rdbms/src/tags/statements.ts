import {
  type Awaitable,
  after,
  arg,
  type Context,
  defineTag,
  guard,
  type Tag,
  type TagDefinition,
} from '@active-tags/core';
import { type Connection, connection } from '../connection/connection.ts';
import type { Command, Session } from '../drivers/database.ts';
import { Query } from '../query/query.ts';
import { toRows, toSqlParams } from '../values.ts';
import { transaction } from './transaction.ts';

const common = {
  attributes: { connection, query: arg.text('One SQL statement, with a `?` for each param.') },
  params: 'A value for each `?`, in order. An empty node-set is NULL.',
  waits: true,
};

/** Whether a fallback stands between a tag and its transaction, so that the transaction outlives its failure. */
function hasFallback(tag: Tag | undefined): boolean {
  if (!tag || tag.definition === transaction) return false;
  return tag.children.some(({ definition }) => definition?.recovers) || hasFallback(tag.parent);
}

function compileStatement(
  tag: Tag,
  send: (session: Session, command: Command) => Awaitable<unknown>,
): (args: { readonly connection: Connection }, context: Context) => Awaitable<unknown> {
  const query = new Query(tag);
  let isRecovered = false;
  tag.afterCompile(() => {
    isRecovered = hasFallback(tag);
  });
  return (args, context) =>
    after(tag.params(context), (params) => {
      const statement = query.statement(args.connection.dialect);
      const { sql, verb, paramCount } = statement;
      const command = { sql, verb, params: toSqlParams(params, paramCount), signal: context.run.signal };
      return guard(
        () => args.connection.clientFor(context).execute(context, (session) => send(session, command), isRecovered),
        (error) => {
          throw query.locate(error, statement);
        },
      );
    });
}

export const select: TagDefinition = defineTag({
  summary: 'Runs a statement that gives rows, such as `select` or `insert … returning`.',
  example:
    '<rdbms:select name="parts" connection="{ $db }" query="select * from part where kind = ?">\n' +
    '  <xcl:param value="{ $kind }"/>\n' +
    '</rdbms:select>',
  ...common,
  result: 'A sequence of `row` nodes, each with a child for every column that is not NULL.',
  compile: (tag) => compileStatement(tag, (session, command) => after(session.select(command), toRows)),
});

export const update: TagDefinition = defineTag({
  summary: 'Runs a statement that changes rows or the schema.',
  ...common,
  result: 'The number of rows that were inserted, updated or deleted.',
  dropsUnnamedResult: true,
  compile: (tag) => compileStatement(tag, (session, command) => session.update(command)),
});
