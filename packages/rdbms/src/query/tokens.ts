// Just enough of SQL's lexical rules to tell code from strings, quoted names and comments.

export type Dialect = 'sqlite' | 'postgres';

export interface Token {
  readonly text: string;
  readonly offset: number;
  readonly isComment: boolean;
}

const WORD = String.raw`[\w\x80-\uffff][\w$\x80-\uffff]*`;

// A doubled quote reads as two strings in a row, which hide the same text. What is left open runs to the end.
const TOKENS: Readonly<Record<Dialect, string>> = {
  sqlite: String.raw`--|/\*|'[^']*'?|"[^"]*"?|\x60[^\x60]*\x60?|\[[^\]]*\]?|\?\d*|[:@$#]?${WORD}|\S`,
  postgres:
    String.raw`--|/\*|[eE]'(?:[^'\\]|\\[^]|'')*'?|'[^']*'?|"[^"]*"?|` +
    String.raw`(\$(?:[a-zA-Z_\x80-\uffff][\w\x80-\uffff]*)?\$)[^]*?(?:\1|$)|\?\?|[?$]\d+|${WORD}|\S`,
};

/** `findLineEnd` gives the offset at which the line that holds an offset ends. */
export function* tokenize(sql: string, dialect: Dialect, findLineEnd: (offset: number) => number): Iterable<Token> {
  const pattern = new RegExp(TOKENS[dialect], 'g');
  for (let match = pattern.exec(sql); match; match = pattern.exec(sql)) {
    const { 0: start, index: offset } = match;
    if (start === '--') pattern.lastIndex = findLineEnd(offset);
    else if (start === '/*') pattern.lastIndex = findCommentEnd(sql, pattern.lastIndex, dialect === 'postgres');
    yield { text: sql.slice(offset, pattern.lastIndex), offset, isComment: start === '--' || start === '/*' };
  }
}

function findCommentEnd(sql: string, from: number, nests: boolean): number {
  const mark = nests ? /\/\*|\*\//g : /\*\//g;
  mark.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const match = mark.exec(sql);
    if (!match) return sql.length;
    depth += match[0] === '/*' ? 1 : -1;
  }
  return mark.lastIndex;
}
