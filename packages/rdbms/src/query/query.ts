import { ActiveTagsError, type Node, type Tag } from '@active-tags/core';
import { placeOf } from '@active-tags/xml';
import { type Statement, toStatement } from './statement.ts';
import { type Dialect, tokenize } from './tokens.ts';

/** The `query` attribute of a tag. Which database will run it is known only when the tag runs. */
export class Query {
  readonly #attribute: Node;
  readonly #statements: Readonly<Record<Dialect, Statement | ActiveTagsError>>;

  /** Reports what no database would take. */
  constructor(tag: Tag) {
    this.#attribute = tag.element.attributeNodes().find(({ name }) => name.qualified === 'query') as Node;
    this.#statements = { sqlite: this.#read('sqlite'), postgres: this.#read('postgres') };
    const { sqlite, postgres } = this.#statements;
    if (sqlite instanceof ActiveTagsError && postgres instanceof ActiveTagsError) {
      tag.report(sqlite.code, sqlite.message, 'query', sqlite.offset);
    } else if (/'[^']*\{\s*[$@][a-z][^}']*\}/i.test(this.#attribute.stringValue)) {
      const message =
        'A query is plain text, so these braces are not evaluated. Write ?, and give the value in a param.';
      tag.warn('rdbms:query', message, 'query');
    }
  }

  statement(dialect: Dialect): Statement {
    const statement = this.#statements[dialect];
    if (!(statement instanceof ActiveTagsError)) return statement;
    const { code, message, offset } = statement;
    throw new ActiveTagsError(code, message, { place: placeOf(this.#attribute, offset) });
  }

  /** Points an error that has an `offset` in the statement at that word in the sheet. */
  locate(error: unknown, statement: Statement): unknown {
    if (error instanceof ActiveTagsError && error.offset !== undefined) {
      error.place ??= placeOf(this.#attribute, statement.offsetInQuery(error.offset));
    }
    return error;
  }

  #read(dialect: Dialect): Statement | ActiveTagsError {
    const text = this.#attribute.stringValue;
    try {
      return toStatement(text, [...tokenize(text, dialect, (offset) => this.#findLineEnd(offset))], dialect);
    } catch (error) {
      if (error instanceof ActiveTagsError) return error;
      throw error;
    }
  }

  /**
   * XML turns the line breaks of an attribute into spaces, so a `--` comment would swallow the rest of the query,
   * `where` and all. The sheet's own text tells where the line ended.
   */
  #findLineEnd(from: number): number {
    const text = this.#attribute.stringValue;
    const { line } = placeOf(this.#attribute, from);
    for (const { 0: space, index } of text.slice(from).matchAll(/[ \r\n]/g)) {
      if (space !== ' ' || placeOf(this.#attribute, from + index + 1).line !== line) return from + index;
    }
    return text.length;
  }
}
