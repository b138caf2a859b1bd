import { ActiveTagsError, type TreeNode, XML_NAMESPACE } from '@active-tags/xml';
import type { RunTag, TagDefinition } from '../contract/tag.ts';
import type { Step } from '../run/context.ts';
import { errorNode } from '../values/error-node.ts';
import type { Values } from './arguments.ts';
import { applyForeignAttributes, bindAttributes } from './attributes.ts';
import type { Compilation } from './compilation.ts';
import { CompiledTag } from './compiled-tag.ts';
import { compileInstruction, compileLiteral, compileText, strayLiteralMessage } from './literal.ts';
import { asFallback, block, locating, recovering, storingResult } from './steps.ts';

/** Tags run by recursion, which the JavaScript stack bounds. */
const MAX_DEPTH = 500;

/** Stands for an unknown tag, so that what it holds is checked too. */
const UNKNOWN: TagDefinition = { summary: '', content: 'any', params: 'any', otherAttributes: 'any', builds: true };

/** What a tag inherits from those around it. */
interface Surroundings {
  readonly depth: number;
  readonly preservesSpace: boolean;
  readonly mayBuild: boolean;
  readonly takesParams: boolean;
}

const TOP: Surroundings = { depth: 0, preservesSpace: false, mayBuild: false, takesParams: false };

export function compileTag(
  compilation: Compilation,
  element: TreeNode,
  parent?: CompiledTag,
  around: Surroundings = TOP,
): CompiledTag {
  const definition = compilation.registry.isActive(element.name.uri)
    ? (compilation.attempt(() => compilation.require('tags', element.name), element) ?? UNKNOWN)
    : undefined;
  const tag = new CompiledTag(compilation, element, definition, parent);
  if (around.depth >= MAX_DEPTH) {
    tag.report('core:too-deep', `The tags of a sheet can be nested ${MAX_DEPTH} deep at most.`);
    return tag;
  }
  checkPlacement(tag, around);
  const space = element.attribute('space', XML_NAMESPACE);
  compileContent(tag, {
    depth: around.depth + 1,
    preservesSpace: definition?.preservesSpace || (space ? space === 'preserve' : around.preservesSpace),
    mayBuild: !definition || (definition.builds ?? around.mayBuild),
    takesParams: around.takesParams || definition?.params !== undefined,
  });
  const own = definition ? compileActive(tag, definition) : compileLiteral(tag);
  const fallbacks = tag.children.filter((child) => child.definition?.recovers);
  const namespaceOf = (prefix: string): string | undefined => compilation.registry.namespaceOf(prefix);
  const recovered = fallbacks.length
    ? recovering(locating(own, tag), fallbacks, (error) => errorNode(error, namespaceOf))
    : own;
  tag.step = locating(applyForeignAttributes(tag, recovered), tag);
  return tag;
}

function checkPlacement(tag: CompiledTag, around: Surroundings): void {
  const { definition, parent, name, compilation } = tag;
  if (!definition && parent && !around.mayBuild && compilation.options.strict) {
    tag.warn('core:stray-literal', strayLiteralMessage(tag));
  }
  if (parent?.definition === UNKNOWN) return;
  const misplaced = (why: string): void => tag.report('core:misplaced-tag', `${name.qualified} ${why}.`);
  const { parents, isParam, recovers } = definition ?? {};
  if (parents && !(parent?.name.uri === name.uri && parents.includes(parent.name.local))) {
    misplaced(`must stand directly in ${parents.map((local) => name.qualified.replace(/[^:]*$/, local)).join(' or ')}`);
  } else if (isParam && !around.takesParams) misplaced('must stand in a tag that takes params');
  else if (recovers && !parent) misplaced('must stand in the tag that it recovers');
  else if (!recovers && parent?.definition && !(parent.definition.content ?? parent.definition.params)) {
    misplaced(`cannot stand in ${parent.name.qualified}, which takes no content`);
  }
}

function compileContent(tag: CompiledTag, inside: Surroundings): void {
  const { compilation, definition } = tag;
  const params: Step[] = [];
  let texts: TreeNode[] = [];
  const endText = (): void => {
    const visible = texts.find(({ stringValue }) => /[^ \t\r\n]/.test(stringValue));
    if (visible && compilation.options.strict && !(inside.mayBuild && (!definition || definition.content))) {
      const offset = visible.stringValue.search(/[^ \t\r\n]/);
      compilation.warn('core:stray-text', 'This text is dropped, since nothing is being built here.', visible, offset);
    }
    if (visible || (inside.preservesSpace && texts.length)) tag.parts.push(compileText(tag, texts));
    texts = [];
  };
  for (const node of tag.element.children()) {
    if (node.kind === 'text') texts.push(node);
    if (node.kind === 'text' || node.kind === 'comment') continue;
    endText();
    if (node.kind === 'instruction') {
      tag.parts.push(compileInstruction(node));
      continue;
    }
    const child = compileTag(compilation, node, tag, inside);
    tag.children.push(child);
    if (child.definition?.isParam && definition?.params && definition.content) params.push(child.step);
    else if (!child.definition?.recovers) tag.parts.push(child);
  }
  endText();
  tag.content = tag.contentWith(() => true);
  // A tag that takes nothing but params may compute them with any tags, such as a loop.
  if (definition?.params && !definition.content && tag.hasContent) tag.paramBlock = tag.content;
  else if (params.length) tag.paramBlock = block(params);
}

function compileActive(tag: CompiledTag, definition: TagDefinition): Step {
  const attributes = bindAttributes(tag, definition);
  // A misspelt tag has probably set its property, and one fault should give one message.
  if (definition === UNKNOWN) tag.declare(tag.element.attribute('name') ?? '');
  if (!attributes || definition === UNKNOWN) return tag.step;
  const compile = (): RunTag<Values> => {
    const run = definition.compile?.(tag, attributes.constants) ?? definition.run;
    if (!run)
      throw new ActiveTagsError('core:bad-module', `${tag.name.qualified} is declared without "run" or "compile".`);
    return run;
  };
  const plain = tag.compilation.attempt(compile, tag.element);
  if (!plain) return tag.step;
  const { read } = attributes;
  if (definition.recovers) return asFallback(plain, read, tag);
  const run = definition.result === undefined ? plain : storingResult(plain, definition.dropsUnnamedResult === true);
  return (context) => run(read(context), context, tag);
}
