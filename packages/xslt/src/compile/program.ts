import {
  ActiveTagsError,
  type Name,
  type Namespaces,
  type Node,
  type OutputOptions,
  type Resolver,
} from '@active-tags/xml';
import type { DecimalFormat, XPathFunction } from '@active-tags/xpath';
import type { StylesheetFunction } from '../exslt/functions.ts';
import type { Key } from '../functions/key.ts';
import type { AttributeSet } from '../instructions/attribute-sets.ts';
import type { CompileOptions } from '../options.ts';
import type { Frame } from '../runtime/frame.ts';
import type { Procedure } from '../runtime/procedure.ts';
import type { StripSpace } from '../runtime/source.ts';
import type { Code } from '../runtime/step.ts';
import type { Child } from '../syntax/content.ts';
import type { Origin } from '../syntax/origin.ts';
import type { GlobalVariable } from './global-variable.ts';
import { Mode } from './mode.ts';
import type { Site } from './site.ts';

/** The instructions and functions. They are handed to a program, since they in turn compile their content with it. */
export interface Language {
  compileContent(site: Site, children: readonly Child[]): Code;
  hasInstruction(name: Name): boolean;
  /** `source` is the expression with the call, if the stylesheet holds it. */
  findFunction(name: Name, site: Site, source?: string): XPathFunction<Frame> | undefined;
  /** The expanded names, for suggestions. */
  functionNames(program: Program): string[];
}

/** A stylesheet with all its modules. Maps are keyed by expanded name, and hold what has the highest precedence. */
export class Program {
  readonly origin: Origin;
  readonly options: CompileOptions;
  readonly resolver: Resolver;
  readonly language: Language;
  /** The documents of the modules, by URI. */
  readonly modules: Map<string, Node> = new Map();
  readonly templates: Map<string, Procedure> = new Map();
  readonly globals: Map<string, GlobalVariable> = new Map();
  readonly keys: Map<string, Key> = new Map();
  readonly attributeSets: Map<string, AttributeSet> = new Map();
  readonly decimalFormats: Map<string, Partial<DecimalFormat>> = new Map();
  readonly functions: Map<string, StylesheetFunction> = new Map();
  /** The names of `xsl:function` elements, which forwards-compatible mode ignores. */
  readonly ignoredFunctions: Set<string> = new Set();
  /** By the namespace in the stylesheet (§7.1.1). */
  readonly aliases: Map<string, { readonly prefix: string; readonly uri: string }> = new Map();
  /** For the namespaces of a literal element, those that it last gave to the result. */
  readonly resultNamespaces: Map<Namespaces, { excludedNamespaces: readonly string[]; namespaces: Namespaces }> =
    new Map();
  /** The names without a prefix that are known to be valid, each with its interned copy. */
  readonly plainNames: Map<string, string> = new Map();
  /** Each compiles a part that is otherwise compiled when first used. */
  readonly checks: (() => unknown)[] = [];
  /** Those that no run has reported yet. */
  readonly warnings: ActiveTagsError[] = [];
  output: OutputOptions = {};
  stripSpace: StripSpace | undefined;
  readonly moduleRoots: Set<Node> = new Set();
  /** True of a stylesheet that came embedded in an input that may not name files. It gets no functions either. */
  isConfined = false;
  readonly #modes = new Map<string, Mode>();

  constructor(origin: Origin, options: CompileOptions, resolver: Resolver, language: Language) {
    this.origin = origin;
    this.options = options;
    this.resolver = resolver;
    this.language = language;
  }

  addModule(uri: string | undefined, root: Node): void {
    if (uri !== undefined) this.modules.set(uri, root);
    this.moduleRoots.add(root);
  }

  checkMayReachFiles(): void {
    if (!this.isConfined) return;
    const message =
      'This stylesheet is embedded in an input that may not name files. If you trust it, parse it with external="local".';
    throw new ActiveTagsError('xml:external', message);
  }

  /** The default mode is named by the empty string. */
  mode(name: string): Mode {
    let mode = this.#modes.get(name);
    if (!mode) {
      mode = new Mode(this.origin);
      this.#modes.set(name, mode);
    }
    return mode;
  }

  compileContent(site: Site, children: readonly Child[]): Code {
    return this.language.compileContent(site, children);
  }

  /** For a static error that other processors let pass: a warning, unless the caller asked for a check. */
  tolerate(error: ActiveTagsError): void {
    if (this.options.check) throw error;
    this.warn(error);
  }

  warn(warning: ActiveTagsError): void {
    this.warnings.push(warning);
  }
}
