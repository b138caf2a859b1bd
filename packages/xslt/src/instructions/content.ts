import { didYouMean, expandedName, type Name } from '@active-tags/xml';
import type { Site } from '../compile/site.ts';
import { compileDocument } from '../exslt/document.ts';
import { compileResult } from '../exslt/functions.ts';
import { type Code, chain, failure, NOTHING } from '../runtime/step.ts';
import { checkSyntax, unexpectedElement } from '../syntax/check.ts';
import { type Child, elementsAmong, isXslt } from '../syntax/content.ts';
import { spellNames } from '../syntax/names.ts';
import { errorAt } from '../syntax/origin.ts';
import { ELEMENTS, type ElementSyntax, EXSLT, lookUp, XSLT_NAMESPACE } from '../syntax/vocabulary.ts';
import { compileApplyImports, compileApplyTemplates, compileCallTemplate } from './calls.ts';
import { compileAttribute, compileElement, compileProcessingInstruction } from './computed-nodes.ts';
import { compileChoose, compileForEach, compileIf } from './control.ts';
import { compileCopy, compileCopyOf } from './copy.ts';
import { compileLiteralElement } from './literal-element.ts';
import { compileMessage } from './message.ts';
import { compileNumber } from './number.ts';
import { compileComment, compileText, compileValueOf, writeText } from './text.ts';
import { bind, compileBinding } from './variables.ts';

type Instructions = Readonly<Record<string, (site: Site) => Code>>;

/** All but `xsl:variable`, which also changes the scope of what follows it. */
const INSTRUCTIONS: Instructions = {
  'apply-imports': compileApplyImports,
  'apply-templates': compileApplyTemplates,
  attribute: compileAttribute,
  'call-template': compileCallTemplate,
  choose: compileChoose,
  comment: compileComment,
  copy: compileCopy,
  'copy-of': compileCopyOf,
  element: compileElement,
  fallback: () => NOTHING,
  'for-each': compileForEach,
  if: compileIf,
  message: compileMessage,
  number: compileNumber,
  'processing-instruction': compileProcessingInstruction,
  text: compileText,
  'value-of': compileValueOf,
};

const EXTENSION_ELEMENTS: Instructions = {
  [`{${EXSLT.common}}document`]: compileDocument,
  // DocBook puts its chunks in `base.dir` only if this is available, as it is in libxslt.
  '{http://icl.com/saxon}output': compileDocument,
  [`{${EXSLT.functions}}result`]: compileResult,
};

export function hasInstruction(name: Name): boolean {
  if (name.uri !== XSLT_NAMESPACE) return lookUp(EXTENSION_ELEMENTS, expandedName(name)) !== undefined;
  return name.local === 'variable' || lookUp(INSTRUCTIONS, name.local) !== undefined;
}

/** Compiles a template (§7): text, literal elements and instructions. */
export function compileContent(parent: Site, children: readonly Child[]): Code {
  const parts: Code[] = [];
  let { variables } = parent;
  for (const child of children) {
    if (child.kind === 'run') {
      parts.push(writeText(parent, child.text));
      continue;
    }
    const site = parent.child(child, variables);
    if (isXslt(child, 'variable')) {
      checkSyntax(site, ELEMENTS.variable as ElementSyntax);
      variables = bind(site);
      parts.push(compileBinding(site, variables.slot));
    } else {
      parts.push(compileInstruction(site));
    }
  }
  return chain(parts);
}

function compileInstruction(site: Site): Code {
  const { element } = site;
  const { name } = element;
  if (name.uri === XSLT_NAMESPACE) {
    const compile = lookUp(INSTRUCTIONS, name.local);
    if (compile) {
      checkSyntax(site, ELEMENTS[name.local] as ElementSyntax);
      return compile(site);
    }
    if (!site.isForwardsCompatible) throw unexpectedElement(element);
    return compileFallback(site, () => unexpectedElement(element));
  }
  if (!site.inherited.extensionNamespaces.includes(name.uri)) return compileLiteralElement(site);
  const compile = lookUp(EXTENSION_ELEMENTS, expandedName(name));
  return compile ? compile(site) : compileFallback(site, () => unknownExtension(site));
}

/** §15: an unknown instruction is an error only if it runs and has no `xsl:fallback`. */
function compileFallback(site: Site, createError: () => Error): Code {
  const fallbacks = elementsAmong(site.children()).filter((child) => isXslt(child, 'fallback'));
  if (fallbacks.length > 0) return chain(fallbacks.map((fallback) => site.child(fallback).content()));
  return failure(site, createError);
}

function unknownExtension(site: Site): Error {
  const { name, namespaces } = site.element;
  const hint =
    didYouMean(name.qualified, spellNames(Object.keys(EXTENSION_ELEMENTS), namespaces)) ||
    ' Guard it with element-available(), or give it an xsl:fallback.';
  return errorAt(site, 'xslt:unknown-element', `The extension element ${name.qualified} is not available.${hint}`);
}
