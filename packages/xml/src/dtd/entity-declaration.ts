import { isNCName } from '../model/name.ts';
import { describeCharacter, PREDEFINED_ENTITIES, referencedCharacter } from '../parse/characters.ts';
import type { Position } from '../parse/position.ts';
import { BARE_AMPERSAND, badCharacterReference } from '../parse/syntax-errors.ts';
import type { ExternalId } from '../resolve/resolver.ts';
import type { Scanner } from './scanner.ts';

/** XML 1.0 §4.2. The first declaration of a name is the one that counts. */
export function readEntityDeclaration(scanner: Scanner, at: Position): void {
  const isExternal = scanner.isOutside;
  const isParameter = scanner.skip('%');
  if (isParameter) scanner.requireSpace();
  const name = scanner.plainName('the name of an entity');
  scanner.requireSpace();
  const id = scanner.isAtQuote ? undefined : readExternalId(scanner, at, 'a value in quotes, SYSTEM or PUBLIC');
  const value = id ? '' : replacementText(scanner.literal('a value'), scanner);
  let notation: string | undefined;
  if (id && !isParameter && scanner.space() && scanner.skip('NDATA')) {
    scanner.requireSpace();
    notation = scanner.plainName('the name of a notation');
  }

  const { dtd, isStandalone } = scanner.entities;
  // §5.1: what was not read may have declared it first.
  if (dtd.unread && !isStandalone) return;
  const entity = { name, isExternal, at, value, isPlain: !id && !/[<&]|\]\]>/.test(value), id, notation };
  if (isParameter) {
    if (!dtd.parameters.has(name)) dtd.parameters.set(name, entity);
  } else if (!dtd.entity(name) && !PREDEFINED_ENTITIES.has(name)) {
    dtd.addEntity(entity);
    scanner.entities.forgetSizes();
  }
}

/** §4.5: character references and parameter entities are replaced now, general entities when it is used. */
function replacementText(literal: string, scanner: Scanner): string {
  return literal.replace(/([&%])(?:([^\s&%;]+);)?/g, (reference, sigil: string, name = '') => {
    if (sigil === '&' && name.startsWith('#')) {
      const character = referencedCharacter(name);
      if (character === undefined) throw scanner.error(badCharacterReference(name));
      return character;
    }
    if (!isNCName(name)) {
      const percent = 'In the value of an entity, "%" starts a reference. For the character itself, write "&#37;".';
      throw scanner.error(sigil === '&' ? BARE_AMPERSAND : percent);
    }
    if (sigil === '&') return reference;
    const entity = scanner.findParameter(name, false);
    if (entity === undefined) return '';
    scanner.open.push(entity);
    const text = replacementText(entity.id ? scanner.loader.load(entity.id, scanner).text : entity.value, scanner);
    scanner.open.pop();
    return text;
  });
}

/** §4.2.2. It is relative to the file in which its declaration starts. */
export function readExternalId(scanner: Scanner, at: Position, expected: string): ExternalId {
  const publicId = readPublicId(scanner, expected);
  if (publicId !== undefined && !scanner.space()) throw scanner.unexpected('a space and a system identifier');
  return { publicId, systemId: scanner.literal('a system identifier'), base: at.uri };
}

/** Reads `SYSTEM`, or `PUBLIC` with its identifier. */
function readPublicId(scanner: Scanner, expected: string): string | undefined {
  const keyword = scanner.keyword(['SYSTEM', 'PUBLIC'], expected);
  scanner.requireSpace();
  if (keyword === 'SYSTEM') return undefined;
  const id = scanner.literal('a public identifier');
  const forbidden = /[^ \r\na-zA-Z0-9'()+,./:=?;!*#@$_%-]/u.exec(id)?.[0].codePointAt(0);
  if (forbidden !== undefined) throw scanner.error(`A public identifier cannot hold ${describeCharacter(forbidden)}.`);
  return id.replace(/\s+/g, ' ').trim();
}

/** §4.7. */
export function readNotationDeclaration(scanner: Scanner, at: Position): void {
  const name = scanner.plainName('the name of a notation');
  scanner.requireSpace();
  const isPublic = readPublicId(scanner, 'SYSTEM or PUBLIC') !== undefined;
  if (!isPublic || (scanner.space() && scanner.isAtQuote)) scanner.literal('a system identifier');
  const { notations } = scanner.entities.dtd;
  if (notations.has(name)) scanner.problem(`The notation "${name}" is declared twice.`, at);
  notations.add(name);
}
