import { ActiveTagsError, didYouMean } from '@active-tags/xml';
import { findLaterSyntax } from './later-versions.ts';
import { endsOperand, type Token } from './tokens.ts';

type Bracket = 'call' | 'group' | 'predicate' | 'test';

function innermostBracket(tokens: readonly Token[]): Bracket | undefined {
  const open: Bracket[] = [];
  let previous: string | undefined;
  for (const { terminal } of tokens) {
    if (terminal === ')' || terminal === ']') open.pop();
    else if (terminal === '[') open.push('predicate');
    else if (terminal === '(' && previous === 'function') open.push('call');
    else if (terminal === '(') open.push(previous === 'node-type' || previous === 'instruction' ? 'test' : 'group');
    previous = terminal;
  }
  return open.at(-1);
}

function describeExpected(tokens: readonly Token[], index: number, bracket: Bracket | undefined): string {
  const previous = tokens[index - 1];
  if (bracket === 'test') return tokens[index - 2]?.terminal === 'instruction' ? 'a name in quotes or ")"' : '")"';
  if (endsOperand(previous)) {
    if (bracket === 'call') return 'an operator, "," or ")"';
    if (bracket) return `an operator or "${bracket === 'group' ? ')' : ']'}"`;
    return 'an operator or the end of the expression';
  }
  switch (previous?.terminal) {
    case undefined:
      return 'an expression';
    case '$':
      return 'the name of a variable directly after "$"';
    case '@':
    case '::':
    case '/':
    case '//':
      return `a name, "*" or a test such as node() after "${previous.text}"`;
    default:
      return `${previous?.terminal === '|' ? 'a path' : 'an expression'} after "${previous?.text}"`;
  }
}

function describeFound({ terminal, text }: Token): string {
  if (terminal === 'end') return 'the end of the expression';
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  if (terminal === 'string') return `the string ${shown}`;
  if (!/^[\p{C}\p{Z}]$/u.test(text)) return `"${shown}"`;
  return `the character U+${(text.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Habits from other languages and from word processors. */
function advise({ text }: Token, previous: Token | undefined): string {
  if (text === '=' && previous?.text === '=') return ' Write "=" to compare.';
  if (text === '>' && previous?.text === '<') return ' Write "!=" for "not equal".';
  if (text === '>' && previous?.text === '=') return ' Did you mean ">="?';
  if (text === '&') return ' Write "and" to join conditions.';
  if (text === '!') return ' Write not(…) or "!=".';
  if (text === '%') return ' Write "mod" for a remainder.';
  if (text === '{' || text === '}') return ' Braces are not used inside an expression.';
  if (/^[‘’“”]$/.test(text)) return ' Put strings in straight quotes.';
  if (/^\p{Z}$/u.test(text)) return ' Replace it with an ordinary space.';
  if (previous?.text === '/' && /^\d/.test(text)) return ' Write "div" to divide.';
  if (text === '[' && previous?.text === '.') return ' Write self::node()[…] to test the context node.';
  if (text === '[' && previous?.text === '..') return ' Write parent::node()[…] to test the parent.';
  return endsOperand(previous) && text.length > 1 ? didYouMean(text, ['and', 'or', 'div', 'mod']) : '';
}

/** The error for an expression whose token at `index` does not fit the grammar. */
export function explainSyntaxError(source: string, tokens: readonly Token[], index: number): ActiveTagsError {
  const token = tokens[index] as Token;
  const bracket = innermostBracket(tokens.slice(0, index));
  const later = findLaterSyntax(source, tokens, index, bracket);
  let message: string;
  if (later) message = later.message;
  else if (tokens.length === 1) message = 'The expression is empty.';
  else if (token.text === '"' || token.text === "'")
    message = `The string that starts here has no closing ${token.text}.`;
  else
    message = `Expected ${describeExpected(tokens, index, bracket)}, but found ${describeFound(token)}.${advise(token, tokens[index - 1])}`;
  return new ActiveTagsError('xpath:syntax', message, { offset: later?.offset ?? token.offset });
}
