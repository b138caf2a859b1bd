import { ActiveTagsError, type Node, type Resolver, sendNode, TreeBuilder, TreeNode } from '@active-tags/xml';
import { findFunction, functionNames } from '../functions/library.ts';
import { compileContent, hasInstruction } from '../instructions/content.ts';
import type { CompileOptions } from '../options.ts';
import { childNodesOf, rootOf } from '../runtime/nodes.ts';
import { externalRuleOf } from '../runtime/source.ts';
import { isXslt } from '../syntax/content.ts';
import { declareAll } from './declarations.ts';
import { loadDeclarations, parseModule } from './modules.ts';
import { mergeOutputs } from './output-options.ts';
import { Program } from './program.ts';
import { compileSpaceRules } from './whitespace.ts';

/** Checking this many templates takes a few milliseconds. Larger stylesheets, such as DocBook's, use few of theirs. */
const MOST_TEMPLATES_CHECKED = 200;

export function compileProgram(
  source: string | Uint8Array | Node,
  options: CompileOptions,
  resolver: Resolver,
): Program {
  const element = rootElementOf(source, options, resolver);
  const program = new Program({ element }, options, resolver, {
    compileContent,
    hasInstruction,
    findFunction,
    functionNames,
  });
  const { root } = element;
  program.addModule(root.uri, root);
  program.isConfined = isEmbedded(source) && externalRuleOf(source) === 'none';

  const errors: ActiveTagsError[] = [];
  const attempt = (action: () => unknown): void => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof ActiveTagsError)) throw error;
      errors.push(error);
    }
  };
  const declarations = loadDeclarations(element, program);
  const sitesOf = (local: string) => declarations.map(({ site }) => site).filter((site) => isXslt(site.element, local));
  declareAll(declarations, attempt);
  attempt(() => {
    program.output = mergeOutputs(sitesOf('output'));
    program.stripSpace = compileSpaceRules(declarations);
  });
  const checks = program.checks.splice(0);
  // After a faulty declaration, each use of its name would be reported too.
  if (errors.length === 0 && (options.check ?? sitesOf('template').length <= MOST_TEMPLATES_CHECKED))
    checks.forEach(attempt);

  const [first] = errors;
  if (!first) return program;
  throw errors.length === 1 ? first : new ActiveTagsError(first.code, first.message, { place: first.place, errors });
}

function isEmbedded(source: string | Uint8Array | Node): source is Node {
  if (!(source instanceof TreeNode) || source.kind !== 'element') return false;
  return childNodesOf(rootOf(source)).some(
    ({ kind, name }) => kind === 'instruction' && name.local === 'xml-stylesheet',
  );
}

function rootElementOf(source: string | Uint8Array | Node, options: CompileOptions, resolver: Resolver): TreeNode {
  const node =
    typeof source === 'string' || source instanceof Uint8Array
      ? parseModule(source, options.uri, resolver, options)
      : asTree(source, options.uri);
  const element = node.kind === 'document' ? node.documentElement : node;
  if (element?.kind === 'element') return element;
  throw new ActiveTagsError('xslt:not-a-stylesheet', 'A stylesheet must be an element, or a document that holds one.');
}

/** A node that has no location of its own is copied into a document that has the given one. */
function asTree(node: Node, uri: string | undefined): TreeNode {
  if (node instanceof TreeNode && (uri === undefined || node.baseUri !== undefined)) return node;
  const builder = new TreeBuilder();
  builder.startDocument({ uri, external: 'local' });
  sendNode(node, builder);
  builder.endDocument();
  return builder.document;
}
