import { splitQName } from '../model/name.ts';
import { collapseSpaces, quote } from '../parse/characters.ts';
import type { Position } from '../parse/position.ts';
import { expectedInstead } from './attribute-value.ts';
import { ATTRIBUTE_TYPES, type AttributeDeclaration, type ElementType } from './model.ts';
import type { Scanner } from './scanner.ts';

const TYPE_EXPECTED = `a type (${ATTRIBUTE_TYPES.join(', ')}) or "("`;

/** XML 1.0 §3.3. The first declaration of an attribute is the one that counts. */
export function readAttributeList(scanner: Scanner, at: Position): void {
  const { dtd, isStandalone } = scanner.entities;
  // §5.1: what was not read may have declared them first.
  const isIgnored = dtd.unread !== undefined && !isStandalone;
  const isExternal = scanner.isOutside;
  const type = dtd.elementType(scanner.name('the name of an element'));
  while (scanner.space() && scanner.peek() !== '>') {
    const declaration = readAttribute(scanner, isExternal, isIgnored, at);
    if (!isIgnored && !type.attributes.has(declaration.name)) addAttribute(type, declaration, scanner);
  }
}

function readAttribute(scanner: Scanner, isExternal: boolean, isIgnored: boolean, at: Position): AttributeDeclaration {
  const name = scanner.name('the name of an attribute or ">"');
  scanner.requireSpace();
  const type = scanner.peek() === '(' ? 'enumeration' : scanner.keyword(ATTRIBUTE_TYPES, TYPE_EXPECTED);
  if (type === 'NOTATION') scanner.requireSpace();
  const choices = type === 'enumeration' || type === 'NOTATION' ? readChoices(scanner, type === 'NOTATION') : undefined;
  scanner.requireSpace();

  let use: AttributeDeclaration['use'] = 'default';
  let value: string | undefined;
  if (scanner.skip('#REQUIRED')) use = 'required';
  else if (scanner.skip('#IMPLIED')) use = 'implied';
  else {
    if (scanner.skip('#FIXED')) {
      use = 'fixed';
      scanner.requireSpace();
    }
    value = scanner.literal(use === 'fixed' ? 'a value' : '#REQUIRED, #IMPLIED, #FIXED or a default value');
    if (!isIgnored) value = scanner.entities.normalize(value, scanner, isExternal);
    if (type !== 'CDATA') value = collapseSpaces(value);
  }
  return { name, isExternal, at, type, choices, use, value };
}

function readChoices(scanner: Scanner, areNotations: boolean): Set<string> {
  const choices = new Set<string>();
  scanner.expect('(');
  do {
    scanner.space();
    const choice = areNotations ? scanner.plainName('the name of a notation') : scanner.nameToken('a name token');
    if (choices.has(choice)) scanner.problem(`This enumeration holds "${choice}" twice.`);
    choices.add(choice);
    scanner.space();
  } while (scanner.skip('|'));
  scanner.expect(')', '"|" or ")"');
  return choices;
}

function addAttribute(element: ElementType, declaration: AttributeDeclaration, scanner: Scanner): void {
  const { name, type, choices, use, value } = declaration;
  const problem = (fault: string) => scanner.problem(`The attribute "${name}" of <${element.name}> ${fault}.`);
  element.attributes.set(name, declaration);
  element.hasTokens ||= type !== 'CDATA';
  if (use === 'required') element.required.push(declaration);
  if (value !== undefined) {
    if (!splitQName(name))
      throw scanner.error(`"${name}" is not a valid name: a colon may only join a prefix to a name.`);
    element.defaults.push(declaration);
    const expected = expectedInstead(declaration, value);
    if (expected) problem(`has the default ${quote(value)}, where ${expected} was expected`);
  }
  if (type === 'ID') {
    const { idAttributes } = scanner.entities.dtd;
    const ids = idAttributes.get(element.name) ?? [];
    if (ids.length > 0) problem(`is of type ID, as "${ids[0]}" is, and an element can have only one`);
    if (value !== undefined) problem('is of type ID, so it must be #IMPLIED or #REQUIRED');
    ids.push(name);
    idAttributes.set(element.name, ids);
  }
  if (name === 'xml:space' && !(choices && [...choices].every((choice) => /^(default|preserve)$/.test(choice)))) {
    problem('must be an enumeration of "default", "preserve" or both');
  }
}
