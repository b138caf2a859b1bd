import { StylesheetFunction } from '../exslt/functions.ts';
import { declareDecimalFormat } from '../functions/format-number.ts';
import { Key } from '../functions/key.ts';
import { AttributeSet } from '../instructions/attribute-sets.ts';
import { compileWithParameters } from '../instructions/variables.ts';
import { Procedure } from '../runtime/procedure.ts';
import { checkSyntax, unexpectedElement } from '../syntax/check.ts';
import { explainLaterElement } from '../syntax/later-versions.ts';
import { resolvePrefix } from '../syntax/names.ts';
import { errorAt, locate, placeOfOrigin } from '../syntax/origin.ts';
import { quote } from '../syntax/text.ts';
import { ELEMENTS, type ElementSyntax, EXSLT, lookUp, XSLT_NAMESPACE } from '../syntax/vocabulary.ts';
import { patternsOf } from './expressions.ts';
import { GlobalVariable } from './global-variable.ts';
import { modeNameOf } from './mode.ts';
import type { Declaration } from './modules.ts';
import type { Site } from './site.ts';

/** Takes the name of a declaration, which no other of its kind may have at the same precedence. */
type Claim = (declaration: Declaration, kind: string) => string;

/** `xsl:output` and the whitespace rules are read elsewhere, all together. */
const DECLARATIONS: Readonly<Record<string, (declaration: Declaration, claim: Claim) => void>> = {
  template: declareTemplate,
  variable: declareVariable,
  param: declareVariable,
  key: ({ site }) => entryOf(site.program.keys, site.key('name'), () => new Key()).add(site),
  'attribute-set': ({ site }) =>
    entryOf(site.program.attributeSets, site.key('name'), () => new AttributeSet()).add(site),
  'decimal-format': ({ site }) => declareDecimalFormat(site),
  'namespace-alias': declareAlias,
  output: () => {},
  'strip-space': () => {},
  'preserve-space': () => {},
};

/** Enters the declarations into their program. They come by rising precedence, so a later one replaces an earlier. */
export function declareAll(declarations: readonly Declaration[], attempt: (action: () => void) => void): void {
  const claimed = new Map<string, Declaration>();
  const claim: Claim = (declaration, kind) => {
    const { site, precedence } = declaration;
    const name = site.key('name');
    const earlier = claimed.get(`${kind} ${name}`);
    // A module that is included twice repeats its declarations, harmlessly.
    if (earlier?.precedence === precedence && earlier.site.element !== site.element) {
      const { uri, line } = placeOfOrigin(earlier.site);
      const where = `line ${line}${uri === placeOfOrigin(site).uri ? '' : ` of ${uri}`}`;
      throw errorAt(site, 'xslt:duplicate', `The ${kind} "${site.get('name')}" is already declared, at ${where}.`);
    }
    claimed.set(`${kind} ${name}`, declaration);
    return name;
  };
  for (const declaration of declarations) attempt(() => declare(declaration, claim));
}

function declare(declaration: Declaration, claim: Claim): void {
  const { site, isSimplified } = declaration;
  const { local, uri, qualified } = site.element.name;
  if (isSimplified) {
    const template = new Procedure(site, (own) => own.content([own.element]));
    const mode = site.program.mode('');
    mode.add({ template, mode, match: '/', precedence: declaration.precedence, priority: undefined });
  } else if (uri === XSLT_NAMESPACE) {
    const enter = lookUp(DECLARATIONS, local);
    if (enter) {
      checkSyntax(site, ELEMENTS[local] as ElementSyntax);
      enter(declaration, claim);
    } else {
      ignoreLaterDeclaration(site);
    }
  } else if (uri === EXSLT.functions && local === 'function') {
    checkSyntax(site, { required: ['name'] });
    site.program.functions.set(claim(declaration, 'function'), new StylesheetFunction(site));
  } else if (uri === '' && !site.isForwardsCompatible) {
    throw errorAt(
      site,
      'xslt:misplaced',
      `${qualified} is outside any template. Move it into one, or give it a namespace.`,
    );
  }
}

function ignoreLaterDeclaration(site: Site): void {
  if (!site.isForwardsCompatible) throw unexpectedElement(site.element);
  const { local } = site.element.name;
  const later = explainLaterElement(local);
  if (later) site.program.warn(errorAt(site, 'xslt:later-version', `${later} It is ignored.`));
  if (local === 'function' && site.get('name')) site.program.ignoredFunctions.add(site.key('name'));
}

function declareTemplate(declaration: Declaration, claim: Claim): void {
  const { site, precedence } = declaration;
  const { program } = site;
  const template = new Procedure(site, compileWithParameters);
  const isNamed = site.get('name') !== undefined;
  if (isNamed) program.templates.set(claim(declaration, 'template'), template);
  const match = site.get('match');
  if (match !== undefined) {
    const mode = program.mode(modeNameOf(site));
    mode.add({ template, mode, match, precedence, priority: priorityOf(site) });
    program.checks.push(() => patternsOf(site, 'match'));
  } else if (!isNamed) {
    throw errorAt(site, 'xslt:missing-attribute', 'xsl:template needs "match" or "name".');
  } else if (site.get('mode') !== undefined) {
    program.tolerate(
      errorAt(site.at('mode'), 'xslt:missing-attribute', '"mode" has no effect on a template without "match".'),
    );
  }
}

function priorityOf(site: Site): number | undefined {
  const text = site.get('priority');
  if (text === undefined) return undefined;
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)\s*$/.test(text)) return Number(text);
  if (site.isForwardsCompatible) return undefined;
  throw errorAt(site.at('priority'), 'xslt:invalid-value', `"priority" must be a number, but it is ${quote(text)}.`);
}

function declareVariable(declaration: Declaration, claim: Claim): void {
  const { site } = declaration;
  const { globals } = site.program;
  const name = claim(declaration, 'variable');
  globals.set(name, new GlobalVariable(site, name, globals.get(name)?.index ?? globals.size));
}

function declareAlias({ site }: Declaration): void {
  const [from, to] = ['stylesheet-prefix', 'result-prefix'].map((attribute) => {
    const written = site.get(attribute)?.trim() ?? '';
    const prefix = written === '#default' ? '' : written;
    try {
      return { prefix, uri: resolvePrefix(prefix, site.element.namespaces) };
    } catch (error) {
      throw locate(error, site.at(attribute));
    }
  });
  if (from && to) site.program.aliases.set(from.uri, to);
}

function entryOf<T>(map: Map<string, T>, name: string, create: () => T): T {
  const entry = map.get(name) ?? create();
  map.set(name, entry);
  return entry;
}
