import { ActiveTagsError } from '@active-tags/core';
import type { Dialect, Token } from './tokens.ts';

/** A query as one database takes it. */
export interface Statement {
  readonly sql: string;
  /** Its first word, in lower case. */
  readonly verb: string;
  readonly paramCount: number;
  /** Where the character at an offset of `sql` stands in the query. */
  offsetInQuery(offset: number): number;
}

/** These would leave a transaction open on a session that other runs use too. */
const TRANSACTION_CONTROL = /^(begin|start|commit|end|rollback|abort|savepoint|release|prepare transaction)( |$)/;
const HOLDS_STATEMENTS = /^create (temp |temporary |or replace )?(trigger|function|procedure) .* begin /s;
const OTHER_PARAM = /^(\?\d|[:@#$][^$]+$)/;

const refuse = (message: string, offset: number): ActiveTagsError =>
  new ActiveTagsError('rdbms:query', message, { offset });

/** Checks a query, and spells its parameters as the dialect does. Errors have an `offset` in the query. */
export function toStatement(query: string, tokens: readonly Token[], dialect: Dialect): Statement {
  const code = tokens.filter(({ isComment }) => !isComment);
  check(code);
  const offsets: [inSql: number, inQuery: number][] = [];
  let [sql, copied, paramCount] = ['', 0, 0];
  for (const { text, offset, isComment } of tokens) {
    sql += query.slice(copied, offset);
    copied = offset + text.length;
    offsets.push([sql.length, offset]);
    if (text === '?') paramCount++;
    if (isComment) sql += `${text}\n`;
    else if (text === '?' && dialect === 'postgres') sql += ` $${paramCount} `;
    else sql += text === '??' ? '?' : text;
  }
  return {
    sql,
    verb: (code[0] as Token).text.toLowerCase(),
    paramCount,
    offsetInQuery: (offset) => offsets.findLast(([inSql]) => inSql <= offset)?.[1] ?? 0,
  };
}

function check(code: readonly Token[]): void {
  const words = code.map(({ text }) => text.toLowerCase());
  const outline = words.join(' ');
  if (!code[0] || words[0] === ';') throw refuse('The query must start with a statement.', code[0]?.offset ?? 0);
  if (TRANSACTION_CONTROL.test(outline)) {
    throw refuse('A query cannot start or end a transaction. Put the tags inside rdbms:transaction.', code[0].offset);
  }
  for (const { text, offset } of code) {
    if (text === '{') {
      throw refuse('A query is plain text, and holds no expression. Write ?, and give the value in a param.', offset);
    }
    if (OTHER_PARAM.test(text)) throw refuse(`Write ? for each parameter, in place of "${text}".`, offset);
  }
  // SQLite would silently skip a second statement.
  const end = findEnd(words, HOLDS_STATEMENTS.test(outline));
  const extra = code.slice(end).find(({ text }) => text !== ';');
  if (extra) throw refuse('A query holds one statement. Give this one a tag of its own.', extra.offset);
}

/** The index of the semicolon that ends the first statement. The body of a trigger or function ends at `; end`. */
function findEnd(words: readonly string[], hasBody: boolean): number {
  let depth = 0;
  for (const [index, word] of words.entries()) {
    if (word === '(') depth++;
    else if (word === ')') depth--;
    else if (word === ';' && depth <= 0 && (!hasBody || (words[index - 1] === 'end' && words[index - 2] === ';'))) {
      return index;
    }
  }
  return words.length;
}
