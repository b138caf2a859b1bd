import { TreeNode } from '@active-tags/xml';
import { compileExpression, type NodeSet, parseExpression, type Syntax } from '@active-tags/xpath';
import { Statics } from '../compile/expressions.ts';
import type { Mode } from '../compile/mode.ts';
import type { Site } from '../compile/site.ts';
import { type Frame, NONE } from '../runtime/frame.ts';

// Most stylesheets that edit a document are the identity template and a few exceptions, and so apply templates to
// `@*|node()` only to have each attribute copied. Attribute nodes are made on demand and then kept, so going through
// them would add half to the memory of the tree. Where the rules are known to do nothing else, they are skipped.

export interface AttributeShortcut {
  /** Copies all the attributes of the current node and returns their number; or returns -1, having done nothing. */
  readonly copyAttributes: (frame: Frame) => number;
  /** The other nodes that are selected. */
  readonly selectRest: (frame: Frame) => NodeSet;
}

/** For an unsorted `xsl:apply-templates` that selects `@*`, alone or with children. */
export function compileAttributeShortcut(site: Site, mode: Mode): AttributeShortcut | undefined {
  const source = site.get('select') ?? '';
  // These can always be parsed, and cannot fail.
  if (!/^\s*(?:(?:@?\*|(?:node|text|comment|processing-instruction)\(\))\s*(?:\|\s*(?=\S)|$))+$/.test(source))
    return undefined;
  const syntax = parseExpression(source);
  const operands = syntax.type === 'union' ? syntax.operands : [syntax];
  const rest = operands.filter((operand) => operand.type !== 'path' || operand.steps[0]?.axis !== 'attribute');
  if (rest.length === operands.length) return undefined;
  const restSyntax: Syntax | undefined = rest.length > 1 ? { type: 'union', operands: rest, offset: 0 } : rest[0];

  return {
    selectRest: restSyntax ? compileExpression(restSyntax, new Statics(site)).nodes : () => NONE,
    copyAttributes({ node, transformation: { output } }) {
      if (!(node instanceof TreeNode)) return -1;
      const { attributes } = node;
      for (const { name } of attributes) if (!mode.onlyCopiesAttribute(name.local)) return -1;
      // If there is no start tag to add to, that shows at the first.
      for (const { name, value } of attributes) if (!output.attribute(name, value)) return -1;
      return attributes.length;
    },
  };
}
