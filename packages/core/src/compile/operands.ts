import type { Node } from '@active-tags/xml';
import { asNodes, asNumber, compileExpression, type Expression, parseExpression } from '@active-tags/xpath';
import type { Operand } from '../contract/argument.ts';
import type { Tag, TagExpression } from '../contract/tag.ts';
import type { Context } from '../run/context.ts';
import type { Compilation } from './compilation.ts';
import { joinAfter, markLocations } from './computed-locations.ts';
import { createStatics } from './statics.ts';
import { splitTemplate } from './template.ts';

/** A tag while it compiles. */
export interface Site extends Tag {
  readonly compilation: Compilation;
  readonly expressions: TagExpression[];
}

export type Piece = string | Expression<Context>;

/** Compiles the template that starts at `start` in the value of `node`; `undefined` if it has a fault. */
export function compileTemplate(site: Site, node: Node, text: string, start = 0): Piece[] | undefined {
  const { compilation } = site;
  const pieces = compilation
    .attempt(() => splitTemplate(text), node, start)
    ?.map((part) => {
      if (typeof part === 'string') return part;
      const compile = (): Piece => {
        const syntax = parseExpression(part.source);
        site.expressions.push({
          text: part.source.trim(),
          syntax,
          attribute: node.kind === 'attribute' ? node.name : undefined,
        });
        const marked = part.source.includes('concat') ? markLocations(parseExpression(part.source)) : syntax;
        return compileExpression(marked, createStatics(compilation, site, node, start + part.offset));
      };
      return compilation.attempt(compile, node, start + part.offset);
    });
  return pieces?.every((piece) => piece !== undefined) ? pieces : undefined;
}

/** One expression alone keeps its type; anything else is a string. */
export function toOperand(pieces: readonly Piece[]): Operand {
  const [first = ''] = pieces;
  if (pieces.length <= 1) {
    return typeof first === 'string' ? { constant: first, expression: textual(() => first) } : { expression: first };
  }
  const parts = pieces.map((piece) => (typeof piece === 'string' ? () => piece : piece.string));
  return { expression: textual(typeof first === 'string' ? joinAfter(first, parts.slice(1)) : joinAfter('', parts)) };
}

function textual(string: Expression<Context>['string']): Expression<Context> {
  return {
    type: 'string',
    value: string,
    string,
    number: (context) => asNumber(string(context)),
    boolean: (context) => string(context) !== '',
    nodes: (context) => asNodes(string(context)),
  };
}
