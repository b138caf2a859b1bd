import { expandedName, intern, type Name, type Node, type TreeNode, XML_NAMESPACE } from '@active-tags/xml';
import type { Code } from '../runtime/step.ts';
import { type Child, childrenOf } from '../syntax/content.ts';
import { resolveName, resolvePrefix } from '../syntax/names.ts';
import { errorAt, locate, type Origin } from '../syntax/origin.ts';
import { tokensOf } from '../syntax/text.ts';
import { XSLT_NAMESPACE } from '../syntax/vocabulary.ts';
import type { Program } from './program.ts';

/** The local variables in scope, innermost first. */
export interface Binding {
  readonly name: string;
  readonly slot: number;
  readonly site: Site;
  readonly outer: Binding | undefined;
}

/** What an element inherits from the elements around it. */
export interface Inherited {
  readonly isForwardsCompatible: boolean;
  readonly preservesSpace: boolean;
  readonly extensionNamespaces: readonly string[];
  /** Those that literal elements do not copy. */
  readonly excludedNamespaces: readonly string[];
}

export const NOTHING_INHERITED: Inherited = {
  isForwardsCompatible: false,
  preservesSpace: false,
  extensionNamespaces: [],
  excludedNamespaces: [XSLT_NAMESPACE],
};

/** Compiling recurses, so it has to stop well before the stack ends. */
const DEEPEST_NESTING = 400;

/** An element of the stylesheet, with all that is in scope there. */
export class Site implements Origin {
  readonly element: TreeNode;
  readonly program: Program;
  readonly inherited: Inherited;
  readonly variables: Binding | undefined;
  /** Counts the slots of the procedure being compiled. */
  readonly slots: { count: number };
  /** How many elements of its declaration are around it. */
  depth = 0;

  constructor(
    element: TreeNode,
    program: Program,
    inherited: Inherited,
    variables?: Binding,
    slots: { count: number } = { count: 0 },
  ) {
    this.element = element;
    this.program = program;
    this.inherited = inherited;
    this.variables = variables;
    this.slots = slots;
  }

  get isForwardsCompatible(): boolean {
    return this.inherited.isForwardsCompatible;
  }

  /** The site of an element that this one holds. */
  child(element: Node, variables: Binding | undefined = this.variables): Site {
    const child = element as TreeNode;
    const site = new Site(child, this.program, inherit(child, this.inherited), variables, this.slots);
    site.depth = this.depth + 1;
    if (site.depth <= DEEPEST_NESTING) return site;
    throw errorAt(
      site,
      'xslt:limit',
      `The elements of this template nest more than ${DEEPEST_NESTING} deep. Split it into several.`,
    );
  }

  withVariables(variables: Binding | undefined): Site {
    return new Site(this.element, this.program, this.inherited, variables, this.slots);
  }

  withOwnSlots(): Site {
    return new Site(this.element, this.program, this.inherited);
  }

  findVariable(name: string): Binding | undefined {
    let binding = this.variables;
    while (binding && binding.name !== name) binding = binding.outer;
    return binding;
  }

  newSlot(): number {
    return this.slots.count++;
  }

  children(): Child[] {
    return childrenOf(this.element, this.inherited.preservesSpace);
  }

  /** Compiles children as a template. */
  content(children: readonly Child[] = this.children()): Code {
    return this.program.compileContent(this, children);
  }

  get(attribute: string): string | undefined {
    return this.element.attribute(attribute);
  }

  at(attribute: string): Origin {
    return { element: this.element, attribute };
  }

  /** Resolves a qualified name that is written in an attribute. */
  name(attribute: string, text: string = this.get(attribute) ?? ''): Name {
    try {
      return resolveName(text, this.element.namespaces);
    } catch (error) {
      throw locate(error, this.at(attribute));
    }
  }

  /** As `name`, in the form that maps use as a key. */
  key(attribute: string, text: string = this.get(attribute) ?? ''): string {
    // Large stylesheets repeat a few thousand names, nearly all without a prefix, and checking one is slow.
    const { plainNames } = this.program;
    const key = plainNames.get(text) ?? intern(expandedName(this.name(attribute, text)));
    if (key === text) plainNames.set(text, key);
    return key;
  }
}

export function isStylesheetElement({ name }: Node): boolean {
  return name.uri === XSLT_NAMESPACE && (name.local === 'stylesheet' || name.local === 'transform');
}

/** §2.5, §3.4, §7.1.1 and §14.1. */
export function inherit(element: TreeNode, outer: Inherited): Inherited {
  const isRoot = isStylesheetElement(element);
  let inherited = outer;
  for (const { name, value } of element.attributes) {
    if (name.uri === XML_NAMESPACE && name.local === 'space') {
      inherited = { ...inherited, preservesSpace: value === 'preserve' };
    } else if (isRoot ? name.uri !== '' : name.uri !== XSLT_NAMESPACE) {
    } else if (name.local === 'version') {
      inherited = { ...inherited, isForwardsCompatible: Number(value) !== 1 };
    } else if (name.local === 'extension-element-prefixes' || name.local === 'exclude-result-prefixes') {
      const uris = namespacesNamed(value, { element, attribute: name.qualified });
      const extensions = name.local === 'extension-element-prefixes' ? uris : [];
      inherited = {
        ...inherited,
        extensionNamespaces: [...inherited.extensionNamespaces, ...extensions],
        excludedNamespaces: [...inherited.excludedNamespaces, ...uris],
      };
    }
  }
  return inherited;
}

function namespacesNamed(prefixes: string, origin: Origin): string[] {
  const { namespaces } = origin.element;
  try {
    return tokensOf(prefixes).flatMap((prefix) => {
      // XSLT 2.0 added this. It is harmless, and common in stylesheets that need nothing else of 2.0.
      if (prefix === '#all') return namespaces.entries().map(([, uri]) => uri);
      return resolvePrefix(prefix === '#default' ? '' : prefix, namespaces);
    });
  } catch (error) {
    throw locate(error, origin);
  }
}
