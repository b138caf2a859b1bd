import { ActiveTagsError } from '@active-tags/xml';
import { explainSyntaxError } from './explain.ts';
import { GRAMMAR } from './grammar.ts';
import { REDUCTIONS } from './reduce.ts';
import { partsOf, type Syntax } from './syntax.ts';
import { TERMINALS, type Token, tokenize } from './tokens.ts';

/** Compiling and evaluating recurse on nesting and on steps. This leaves most of the stack to the caller. */
const MAX_NESTING = 500;

function checkNesting(root: Syntax): void {
  const pending: [Syntax, number][] = [[root, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [syntax, outer] = next;
    const depth = outer + 1 + (syntax.type === 'path' ? syntax.steps.length : 0);
    if (depth > MAX_NESTING) {
      const message = `The expression has more than ${MAX_NESTING} levels of nesting and steps. Split it with variables.`;
      throw new ActiveTagsError('xpath:syntax', message, { offset: syntax.offset });
    }
    for (const part of partsOf(syntax)) pending.push([part, depth]);
  }
}

/** Runs the grammar's tables. The package's own loop does not tell at which token it failed. */
function parseTokens(tokens: readonly Token[], source: string): Syntax {
  const { actions, targets, gotos, productions } = GRAMMAR;
  const states = [0];
  const parts: unknown[] = [];
  let top = 0;
  for (let index = 0; ; index++) {
    const token = tokens[index] as Token;
    const column = TERMINALS.indexOf(token.terminal);
    for (;;) {
      const state = states[top] as number;
      const action = (actions[state] as string)[column];
      if (action === 'a') return parts[0] as Syntax;
      if (action !== 's' && action !== 'r') throw explainSyntaxError(source, tokens, index);
      const target = (targets[state] as string).charCodeAt(column) - 32;
      if (action === 's') {
        parts[top] = token;
        states[++top] = target;
        break;
      }
      const production = productions[target] as readonly [number, number];
      top -= production[1];
      const reduce = REDUCTIONS[target];
      if (reduce) parts[top] = reduce(...(parts.slice(top, top + production[1]) as never[]));
      states[top + 1] = (gotos[states[top] as number] as string).charCodeAt(production[0] - 2) - 33;
      top++;
    }
  }
}

/** Parses an XPath 1.0 expression. Throws `xpath:syntax`, with the offset of the fault. */
export function parseExpression(source: string): Syntax {
  const tokens = tokenize(source);
  const syntax = parseTokens(tokens, source);
  if (tokens.length > MAX_NESTING / 2) checkNesting(syntax);
  return syntax;
}
