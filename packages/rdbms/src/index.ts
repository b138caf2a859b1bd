import { defineModule, type Module } from '@active-tags/core';
import { connect } from './tags/connect.ts';
import { select, update } from './tags/statements.ts';
import { transaction } from './tags/transaction.ts';

const rdbms: Module = defineModule({
  namespace: 'http://ns.inria.org/active-tags/rdbms',
  prefix: 'rdbms',
  summary: 'SQL on SQLite and PostgreSQL, with bound parameters and transactions.',
  tags: { connect, select, update, transaction },
  errors: {
    url: 'The URL names no database that this module can open.',
    connect: 'The database could not be opened or reached, or refused the user.',
    query: 'The query is not one statement whose only parameters are `?`.',
    param: 'The params do not match the `?` of the query, or one holds what SQL cannot.',
    constraint: 'The statement would break a constraint, such as a unique key.',
    busy: 'Other work kept the database for too long, or conflicted with this transaction. Trying again may help.',
    failed: 'The database refused the statement for another reason.',
    lost: 'The connection to the server broke.',
    aborted: 'The transaction cannot go on after an earlier failure, and is rolled back.',
    closed: 'The connection was used after the end of its scope.',
  },
});

export default rdbms;
