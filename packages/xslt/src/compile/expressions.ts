import { ActiveTagsError, expandedName, type Name } from '@active-tags/xml';
import {
  compileExpression,
  compilePattern,
  type Expression,
  type Pattern,
  type StaticContext,
  type Value,
  type XPathFunction,
} from '@active-tags/xpath';
import type { Frame } from '../runtime/frame.ts';
import { explainLaterFeature } from '../syntax/later-versions.ts';
import { prefixesOf, spellNames } from '../syntax/names.ts';
import { errorAt, locate } from '../syntax/origin.ts';
import type { Site } from './site.ts';

/** What the names in an expression mean at one element of the stylesheet. */
export class Statics implements StaticContext<Frame> {
  /** The slots of the local variables that were asked for. */
  readonly slotsRead: number[] = [];
  readonly #site: Site;
  readonly #source: string | undefined;
  readonly #attribute: string | undefined;
  readonly #start: number;

  /** `source` is the expression, which starts at `start` in `attribute`. One that is computed has none of these. */
  constructor(site: Site, source?: string, attribute?: string, start = 0) {
    this.#site = site;
    this.#source = source;
    this.#attribute = attribute;
    this.#start = start;
  }

  namespace(prefix: string): string | undefined {
    return this.#site.element.namespaces.lookup(prefix);
  }

  variable(name: Name, offset: number): ((frame: Frame) => Value) | undefined {
    const key = expandedName(name);
    const binding = this.#site.findVariable(key);
    if (binding) {
      const { slot } = binding;
      this.slotsRead.push(slot);
      return (frame) => frame.slots[slot] as Value;
    }
    const { program } = this.#site;
    const global = program.globals.get(key);
    const attribute = this.#attribute;
    if (global || attribute === undefined) return global?.read;
    // Browsers and xsltproc fail only when it is read, so stylesheets in use have such references in dead code.
    const { code, message } = this.#errorOf(`$${name.qualified}`);
    const createError = () => errorAt(this.#site.at(attribute), code, message, this.#start + offset);
    program.tolerate(createError());
    return () => {
      throw createError();
    };
  }

  function(name: Name): XPathFunction<Frame> | undefined {
    const site = this.#site;
    const found = site.program.language.findFunction(name, site, this.#source);
    if (found) return found;
    // §2.5 and §14.2: such a call is an error only if it runs, so that function-available() can guard it.
    if (name.uri === '' && !site.isForwardsCompatible) return undefined;
    const fail = (): never => {
      throw this.#unavailable(name);
    };
    return { minArguments: 0, maxArguments: Number.POSITIVE_INFINITY, returns: 'any', compile: () => fail };
  }

  knownNames(kind: 'prefix' | 'variable' | 'function'): string[] {
    const { element, program, variables } = this.#site;
    if (kind === 'prefix') return prefixesOf(element.namespaces);
    if (kind === 'function') return spellNames(program.language.functionNames(program), element.namespaces);
    const locals = [];
    for (let binding = variables; binding; binding = binding.outer) locals.push(binding.name);
    return spellNames([...locals, ...program.globals.keys()], element.namespaces);
  }

  #unavailable(name: Name): unknown {
    if (this.#site.program.ignoredFunctions.has(expandedName(name))) {
      return new ActiveTagsError(
        'xslt:later-version',
        explainLaterFeature(`xsl:function, which defines ${name.qualified}(),`),
      );
    }
    return this.#errorOf(`${name.qualified}()`);
  }

  /** What XPath says of a name that it does not know, with its suggestions. */
  #errorOf(reference: string): ActiveTagsError {
    try {
      compileExpression(reference, {
        namespace: (prefix) => this.namespace(prefix),
        knownNames: (kind) => this.knownNames(kind),
      });
    } catch (error) {
      if (error instanceof ActiveTagsError) return new ActiveTagsError(error.code, error.message);
    }
    return new ActiveTagsError('xpath:syntax', `${reference} is unknown.`);
  }
}

/** Compiles the expression in an attribute, or the part `source` of it that starts at `start`. */
export function expressionOf(
  site: Site,
  attribute: string,
  source: string = site.get(attribute) ?? '',
  start = 0,
): Expression<Frame> {
  try {
    return compileExpression(source, new Statics(site, source, attribute, start));
  } catch (thrown) {
    const error = locate(thrown, site.at(attribute), start);
    const isDeferred = error instanceof ActiveTagsError && /^xpath:(syntax|arguments)/.test(error.code);
    if (!site.isForwardsCompatible || !isDeferred) throw error;
    // §2.5: an error only if it is evaluated. Each run gets an error of its own, to which it adds its templates.
    const fail = (): never => {
      throw new ActiveTagsError(error.code, error.message, { place: error.place });
    };
    return { type: 'any', value: fail, string: fail, number: fail, boolean: fail, nodes: fail };
  }
}

/** One for each alternative. */
export function patternsOf(
  site: Site,
  attribute: string,
  source: string = site.get(attribute) ?? '',
  statics: Statics = new Statics(site, source, attribute),
): Pattern<Frame>[] {
  let patterns: Pattern<Frame>[];
  try {
    patterns = compilePattern(source, statics);
  } catch (error) {
    throw locate(error, site.at(attribute));
  }
  // Only a predicate or a function can fail, and the step that is running then may be far from the pattern.
  if (!/\[|key\s*\(/.test(source)) return patterns;
  return patterns.map((pattern) => ({
    ...pattern,
    matches(node, frame) {
      try {
        return pattern.matches(node, frame);
      } catch (error) {
        throw locate(error, site.at(attribute));
      }
    },
  }));
}

export function mayMatchAttribute({ kind, syntax }: Pattern<Frame>): boolean {
  return kind === 'attribute' || syntax.type === 'call';
}
