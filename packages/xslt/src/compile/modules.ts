import { ActiveTagsError, didYouMean, type Node, parse, type Resolver, TreeNode } from '@active-tags/xml';
import type { CompileOptions } from '../options.ts';
import { nextBelow } from '../runtime/nodes.ts';
import { checkSyntax, unexpectedChild } from '../syntax/check.ts';
import { childrenOf, isXslt } from '../syntax/content.ts';
import { explainLaterElement } from '../syntax/later-versions.ts';
import { errorAt, locate } from '../syntax/origin.ts';
import { ELEMENTS, type ElementSyntax, XSLT_NAMESPACE } from '../syntax/vocabulary.ts';
import type { Program } from './program.ts';
import { inherit, isStylesheetElement, NOTHING_INHERITED, Site } from './site.ts';

/** §2.6.2. A stylesheet imports exactly those whose level is at least `lowestImported`, and below its own. */
export interface Precedence {
  readonly level: number;
  readonly lowestImported: number;
}

/** A top-level element, or the root of a simplified stylesheet (§2.3). */
export interface Declaration {
  readonly site: Site;
  readonly precedence: Precedence;
  readonly isSimplified: boolean;
}

export function parseModule(
  source: string | Uint8Array,
  uri: string | undefined,
  resolver: Resolver,
  options: CompileOptions,
): TreeNode {
  try {
    return parse(source, { uri, resolver, limits: options.limits, external: 'local', keepSource: true });
  } catch (error) {
    // What is input to the parser is the program to the user.
    if (error instanceof ActiveTagsError && error.input) [error.place, error.input] = [error.input, undefined];
    throw error;
  }
}

/** Follows imports and includes. The result is in order of rising precedence, and then of the stylesheet. */
export function loadDeclarations(root: TreeNode, program: Program): Declaration[] {
  const declarations: Declaration[] = [];
  const open: Node[] = [];
  let nextLevel = 0;

  function loadStylesheet(element: TreeNode): void {
    const lowestImported = nextLevel;
    const own: Omit<Declaration, 'precedence'>[] = [];
    loadModule(element, own);
    const precedence = { level: nextLevel++, lowestImported };
    for (const { site, isSimplified } of own) declarations.push({ site, precedence, isSimplified });
  }

  function loadModule(element: TreeNode, own: Omit<Declaration, 'precedence'>[]): void {
    const module = new Site(element, program, inherit(element, NOTHING_INHERITED));
    if (!isStylesheetElement(element)) {
      if (element.attribute('version', XSLT_NAMESPACE) === undefined) throw notAStylesheet(module);
      own.push({ site: module, isSimplified: true });
      return;
    }
    checkSyntax(module, ELEMENTS.stylesheet as ElementSyntax);
    open.push(element);
    let mayImport = true;
    for (const child of childrenOf(element, false)) {
      if (child.kind === 'run') throw unexpectedChild(child, `${element.name.qualified} holds only elements`);
      const site = module.child(child);
      if (isXslt(child, 'import')) {
        if (!mayImport && !site.isForwardsCompatible) {
          throw errorAt(site, 'xslt:misplaced', 'xsl:import must come before all other elements of the stylesheet.');
        }
        loadStylesheet(follow(site));
        continue;
      }
      mayImport &&= child.name.uri !== XSLT_NAMESPACE;
      if (isXslt(child, 'include')) loadModule(follow(site), own);
      else own.push({ site, isSimplified: false });
    }
    open.pop();
  }

  function follow(site: Site): TreeNode {
    checkSyntax(site, ELEMENTS.import as ElementSyntax);
    const element = readModule(site);
    if (!open.includes(element)) return element;
    throw errorAt(
      site.at('href'),
      'xslt:circular',
      `"${site.get('href')}" includes or imports itself, by way of this element.`,
    );
  }

  loadStylesheet(root);
  return declarations;
}

function readModule(site: Site): TreeNode {
  const { program } = site;
  const { resolver, modules } = program;
  const [reference, id] = splitFragment(site.get('href') ?? '');
  try {
    program.checkMayReachFiles();
    const uri = resolver.resolveUri(reference, site.element.baseUri);
    const document = modules.get(uri) ?? parseModule(resolver.read(uri), uri, resolver, program.options);
    program.addModule(uri, document);
    const element = id === undefined ? (document as TreeNode).documentElement : findById(document, id);
    if (element instanceof TreeNode) return element;
    throw new ActiveTagsError('xslt:not-a-stylesheet', `${uri} has no element with the ID "${id}".`);
  } catch (error) {
    throw locate(error, site.at('href'));
  }
}

export function splitFragment(reference: string): [reference: string, fragment: string | undefined] {
  const hash = reference.indexOf('#');
  return hash === -1 ? [reference, undefined] : [reference.slice(0, hash), reference.slice(hash + 1)];
}

/** An embedded stylesheet's `id` counts even when no DTD declares it (§2.7), as it does in browsers. */
export function findById(document: Node, id: string): Node | undefined {
  const declared = document instanceof TreeNode ? document.elementById(id) : undefined;
  if (declared) return declared;
  for (let node = document.firstChild; node; node = nextBelow(node, document)) {
    if (node.kind === 'element' && isStylesheetElement(node) && node.attribute('id') === id) return node;
  }
  return undefined;
}

function notAStylesheet(site: Site): ActiveTagsError {
  const { qualified, local, uri } = site.element.name;
  const later = uri === XSLT_NAMESPACE && explainLaterElement(local);
  if (later) return errorAt(site, 'xslt:later-version', later);
  const message =
    local === 'stylesheet' || local === 'transform'
      ? `${qualified} must be in the namespace "${XSLT_NAMESPACE}", but it is in ${uri ? `"${uri}"` : 'none'}.`
      : `This is not a stylesheet: its root is ${qualified}, not xsl:stylesheet or an element with xsl:version.` +
        didYouMean(qualified, ['xsl:stylesheet', 'xsl:transform']);
  return errorAt(site, 'xslt:not-a-stylesheet', message);
}
