import { expandedName, type Name } from '@active-tags/xml';
import type { XPathFunction } from '@active-tags/xpath';
import type { Program } from '../compile/program.ts';
import type { Site } from '../compile/site.ts';
import { COMMON_FUNCTIONS } from '../exslt/common.ts';
import type { Frame } from '../runtime/frame.ts';
import { EXSLT, lookUp } from '../syntax/vocabulary.ts';
import type { Definition, Library } from './define.ts';
import { wrapFunction } from './javascript.ts';
import { CORE_FUNCTIONS, XSLT_FUNCTIONS } from './xslt.ts';

/** By namespace. */
const LIBRARIES: Readonly<Record<string, Library>> = {
  '': XSLT_FUNCTIONS,
  [EXSLT.common]: COMMON_FUNCTIONS,
};

/** The caller's functions come first, then the built-in ones, then those that the stylesheet defines. */
export function findFunction(name: Name, site: Site): XPathFunction<Frame> | undefined {
  const definition = lookUp(lookUp(LIBRARIES, name.uri) ?? {}, name.local);
  const given = name.uri === '' && definition ? undefined : findGivenFunction(name, site.program);
  if (given || !definition) return given ?? site.program.functions.get(expandedName(name));
  const { minArguments, maxArguments, returns } = definition;
  return {
    minArguments,
    maxArguments,
    returns,
    // Only an expression that is evaluated later can ask for the position.
    ignoresPosition: name.uri !== EXSLT.dynamic,
    compile: (args) => definition.compile(args as Parameters<Definition['compile']>[0], site),
  };
}

function findGivenFunction(name: Name, { options: { functions = {} } }: Program): XPathFunction<Frame> | undefined {
  // It calls its arguments with the context that it is given, whose host is a frame.
  if (typeof functions === 'function') return functions(name) as XPathFunction<Frame> | undefined;
  const implementation = lookUp(lookUp(functions, name.uri) ?? {}, name.local);
  return implementation && wrapFunction(name, implementation);
}

export function functionNames({ options: { functions = {} }, functions: defined }: Program): string[] {
  const names = [...Object.entries(LIBRARIES), ...Object.entries(functions)].flatMap(([uri, library]) =>
    Object.keys(library).map((local) => (uri ? `{${uri}}${local}` : local)),
  );
  return [...CORE_FUNCTIONS.split(' '), ...names, ...defined.keys()];
}
