import { expandedName, type Name } from '@active-tags/xml';
import type { XPathFunction } from '@active-tags/xpath';
import type { Program } from '../compile/program.ts';
import type { Site } from '../compile/site.ts';
import { COMMON_FUNCTIONS, NODE_SET_FUNCTION } from '../exslt/common.ts';
import { DATE_FUNCTIONS } from '../exslt/dates/functions.ts';
import { DYNAMIC_FUNCTIONS } from '../exslt/dynamic.ts';
import { MATH_FUNCTIONS } from '../exslt/math.ts';
import { REGEXP_FUNCTIONS } from '../exslt/regexp.ts';
import { SET_FUNCTIONS } from '../exslt/sets.ts';
import { STRING_FUNCTIONS } from '../exslt/strings.ts';

import type { Frame } from '../runtime/frame.ts';
import { EXSLT, lookUp } from '../syntax/vocabulary.ts';
import type { Arguments, Library } from './define.ts';
import { wrapFunction } from './javascript.ts';
import { CORE_FUNCTIONS, XSLT_FUNCTIONS } from './xslt.ts';

/** By namespace. */
const LIBRARIES: Readonly<Record<string, Library>> = {
  '': XSLT_FUNCTIONS,
  [EXSLT.common]: COMMON_FUNCTIONS,
  [EXSLT.dates]: DATE_FUNCTIONS,
  [EXSLT.dynamic]: DYNAMIC_FUNCTIONS,
  [EXSLT.math]: MATH_FUNCTIONS,
  [EXSLT.regexp]: REGEXP_FUNCTIONS,
  [EXSLT.sets]: SET_FUNCTIONS,
  [EXSLT.strings]: STRING_FUNCTIONS,
  // Many stylesheets need nothing else of the processor that they were written for.
  'urn:schemas-microsoft-com:xslt': { 'node-set': NODE_SET_FUNCTION },
  'http://xml.apache.org/xalan': { nodeset: NODE_SET_FUNCTION },
};

/** The caller's functions come first, then the built-in ones, then those that the stylesheet defines. */
export function findFunction(name: Name, site: Site, source?: string): XPathFunction<Frame> | undefined {
  const definition = lookUp(lookUp(LIBRARIES, name.uri) ?? {}, name.local);
  const given =
    (name.uri === '' && definition) || site.program.isConfined ? undefined : findGivenFunction(name, site.program);
  if (given || !definition) return given ?? site.program.functions.get(expandedName(name));
  const { minArguments, maxArguments, returns } = definition;
  return {
    minArguments,
    maxArguments,
    returns,
    // Only an expression that is evaluated later can ask for the position.
    ignoresPosition: name.uri !== EXSLT.dynamic,
    compile: (args) => definition.compile(args as Arguments, site, source),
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
