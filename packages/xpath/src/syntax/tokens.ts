import { NCNAME_SOURCE } from '@active-tags/xml';

/** The grammar's terminals, in the order of its columns. `unknown` is ours, and is never accepted. */
// biome-ignore format: a table
export const TERMINALS = [
  'end', '..', '::', '//', '!=', '<=', '>=', 'and', 'or', 'mod', 'div', 'times', 'function', 'axis', 'string', 'number',
  '*', 'name', 'prefix:*', 'node-type', 'instruction', '=', '<', '>', '+', '-', '|', '/', '(', ')', ',', '@', '[', ']',
  '.', '$', 'unknown',
] as const;

export type Terminal = (typeof TERMINALS)[number];

export interface Token {
  readonly terminal: Terminal;
  readonly text: string;
  readonly offset: number;
}

const NAME = new RegExp(`${NCNAME_SOURCE}(?::(?:\\*|${NCNAME_SOURCE}))?`, 'uy');
const NUMBER = /\d+(?:\.\d*)?|\.\d+/y;
const SYMBOL = /\.\.|::|\/\/|[!<>]=|[*=<>+\-|/(),@[\].$]/y;
/** Also where the name goes on, as in `1 or-1` and `6 div2`: nothing else could be meant, and libxml2 allows it. */
const OPERATOR_NAME = /(?:and|or|mod|div)(?![A-Za-z_])/y;

function matchAt(pattern: RegExp, source: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.test(source) ? source.slice(offset, pattern.lastIndex) : undefined;
}

function skipSpace(source: string, offset: number): number {
  let code = source.charCodeAt(offset);
  while (code === 32 || code === 10 || code === 9 || code === 13) code = source.charCodeAt(++offset);
  return offset;
}

/** §3.7: after an operand, `*` and a name can only be operators. */
export function endsOperand(token: Token | undefined): boolean {
  switch (token?.terminal) {
    case 'name':
    case 'string':
    case 'number':
    case ')':
    case ']':
    case '*':
    case 'prefix:*':
    case '.':
    case '..':
      return true;
    default:
      return false;
  }
}

/** §3.7: what follows a name tells what it names. */
function classifyName(name: string, source: string, end: number): Terminal {
  if (name.endsWith('*')) return 'prefix:*';
  const next = skipSpace(source, end);
  if (source.startsWith('::', next)) return 'axis';
  if (source[next] !== '(') return 'name';
  if (name === 'processing-instruction')
    return source[skipSpace(source, next + 1)] === ')' ? 'node-type' : 'instruction';
  return name === 'node' || name === 'text' || name === 'comment' ? 'node-type' : 'function';
}

function readToken(source: string, offset: number, previous: Token | undefined): Token {
  const first = source[offset] as string;
  if (first === '"' || first === "'") {
    const end = source.indexOf(first, offset + 1);
    if (end === -1) return { terminal: 'unknown', text: first, offset };
    return { terminal: 'string', text: source.slice(offset, end + 1), offset };
  }
  const name = first < 'A' ? undefined : matchAt(NAME, source, offset);
  if (name !== undefined) {
    const operator = endsOperand(previous) ? matchAt(OPERATOR_NAME, source, offset) : undefined;
    if (operator !== undefined) return { terminal: operator as Terminal, text: operator, offset };
    if (previous?.terminal !== '$')
      return { terminal: classifyName(name, source, offset + name.length), text: name, offset };
    return { terminal: previous.offset + 1 === offset && !name.endsWith('*') ? 'name' : 'unknown', text: name, offset };
  }
  const number = matchAt(NUMBER, source, offset);
  if (number !== undefined) return { terminal: 'number', text: number, offset };
  const symbol = matchAt(SYMBOL, source, offset);
  if (symbol === '*' && endsOperand(previous)) return { terminal: 'times', text: symbol, offset };
  if (symbol !== undefined) return { terminal: symbol as Terminal, text: symbol, offset };
  return { terminal: 'unknown', text: String.fromCodePoint(source.codePointAt(offset) as number), offset };
}

/** Never fails: the parser reports an `unknown` token when it gets there, so the first fault is the one reported. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let token: Token | undefined;
  for (
    let offset = skipSpace(source, 0);
    offset < source.length;
    offset = skipSpace(source, offset + token.text.length)
  ) {
    token = readToken(source, offset, token);
    tokens.push(token);
  }
  tokens.push({ terminal: 'end', text: '', offset: source.length });
  return tokens;
}
