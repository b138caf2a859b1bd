import { ActiveTagsError } from '../model/error.ts';
import { isNCName } from '../model/name.ts';
import { PREDEFINED_ENTITIES, referencedCharacter } from '../parse/characters.ts';
import { fixed, invalid, type Located, malformed, type Position, pastLimit } from '../parse/position.ts';
import { BARE_AMPERSAND, badCharacterReference } from '../parse/syntax-errors.ts';
import type { Loader } from './loader.ts';
import { Dtd, type Entity } from './model.ts';
import { Suggestions } from './suggestions.ts';

/** Entities are read by recursion, which this keeps well inside the stack. Real DTDs stay below ten. */
const DEEPEST_ENTITY = 200;

/** A reference in content; or a comment, CDATA section or instruction, in which there are none. */
const REFERENCE_IN_CONTENT = /&([^\s#&;<]+);|<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)/gs;

/** Fails if `entity` cannot be read inside the entities that are open. `sigil` is `&` or `%`. */
export function checkNesting(open: readonly Entity[], entity: Entity, sigil: string, at: Located): void {
  if (open.includes(entity)) {
    const loop = [...open.slice(open.indexOf(entity)), entity].map(({ name }) => `${sigil}${name};`).join(' → ');
    throw malformed(`The entity "${sigil}${entity.name};" refers to itself: ${loop}`, at);
  }
  if (open.length >= DEEPEST_ENTITY) throw pastLimit(`Entities nest more than ${DEEPEST_ENTITY} deep.`, at);
}

/** The general entities of one document: finds them, expands them in attributes, and guards against runaways. */
export class Entities {
  dtd: Dtd = new Dtd();
  /** While `dtd` is an external subset read on its own, the internal subset, whose entities come first. */
  internalSubset: Dtd | undefined = undefined;
  isStandalone = false;
  /** How often a declared entity was looked for. */
  lookUps = 0;
  /** False while the DTD is read, when references stand in attribute defaults. */
  isInContent = false;
  readonly suggestions: Suggestions = new Suggestions();
  readonly #onInvalid: (error: ActiveTagsError) => void;
  readonly #loader: Loader;
  readonly #open: Entity[] = [];
  readonly #sizes = new Map<Entity, number>();

  constructor(loader: Loader, onInvalid: (error: ActiveTagsError) => void) {
    this.#loader = loader;
    this.#onInvalid = onInvalid;
  }

  get depth(): number {
    return this.#open.length;
  }

  /** XML 1.0 §4.1. `isFromOutside` is for a reference in the external subset or in a parameter entity. */
  find(name: string, at: Located, isFromOutside = false): Entity | undefined {
    this.lookUps++;
    const { dtd } = this;
    const entity = this.#lookUp(name);
    const mustBeInternal = this.isStandalone && !isFromOutside;
    if (entity?.notation !== undefined) {
      throw malformed(`"&${name};" is an unparsed entity, which only an attribute of type ENTITY can name.`, at);
    }
    if (entity?.isExternal && mustBeInternal) {
      throw malformed(`The document says standalone="yes", but "&${name};" is declared outside it.`, at);
    }
    if (entity) return entity;

    if (!isNCName(name)) throw malformed(BARE_AMPERSAND, at);
    const undeclared = `The entity "&${name};" is not declared`;
    if (dtd.unread && !mustBeInternal) {
      const message = `${undeclared} in the part of the DTD that was read. ${dtd.unread.message}`;
      throw new ActiveTagsError(dtd.unread.code, message, { input: at.place(), cause: dtd.unread });
    }
    const isFatal = mustBeInternal || !dtd.hasExternalParts;
    if (!isFatal && !this.isInContent) {
      dtd.addProblem(`${undeclared} before this default.`, fixed(at));
      return undefined;
    }
    const advice =
      this.suggestions.for(name, () => [...dtd.entityNames(), ...PREDEFINED_ENTITIES.keys()]) ||
      ' Declare it in the DTD, or write the character itself or its number, as "&#160;" for "&nbsp;".';
    if (isFatal) throw malformed(`${undeclared}.${advice}`, at);
    // XML calls this only invalid, but it is an error even without validation, since text would be lost.
    this.#onInvalid(invalid(`${undeclared}.${advice}`, at));
    return undefined;
  }

  /** An internal entity is charged in full before any of it is read, so a runaway is refused at once. */
  enter(entity: Entity, at: Located): void {
    checkNesting(this.#open, entity, '&', at);
    const outer = this.#open.at(-1);
    if (outer === undefined || outer.id !== undefined) this.#loader.charge(this.#sizeOf(entity, [], at), at);
    this.#open.push(entity);
  }

  /**
   * Fails now if the references in `content`, which is still to be read, will pass the limits. Up to them, one large
   * entity used many times could otherwise fill the memory with nodes.
   */
  foresee(content: string, start: Position): void {
    const { dtd } = this;
    // An external entity counts as input, of a length that is not known yet.
    if (this.#loader.options.external === 'local' && dtd.entityNames().some((name) => dtd.entity(name)?.id)) return;
    let added = 0;
    for (const { 0: reference, 1: name, index } of content.matchAll(REFERENCE_IN_CONTENT)) {
      const entity = name === undefined ? undefined : dtd.entity(name);
      if (entity === undefined) continue;
      const at = { place: () => start.after(content.slice(0, index)).place() };
      added += this.#sizeOf(entity, [], at);
      this.#loader.checkRoom(added, index + reference.length, at);
    }
  }

  leave(): void {
    this.#open.pop();
  }

  inAttribute(name: string, at: Located, isFromOutside = false): string {
    const entity = this.find(name, at, isFromOutside);
    if (entity === undefined) return '';
    if (entity.id) throw malformed(`An attribute value cannot refer to the external entity "&${name};".`, at);
    this.enter(entity, at);
    const value = this.normalize(entity.value, at, isFromOutside);
    this.leave();
    return value;
  }

  /** An attribute's value, from its literal or from an entity in it. XML 1.0 §3.3.3. */
  normalize(text: string, at: Located, isFromOutside: boolean): string {
    return text.replace(/[\t\n\r<]|&(?:([^\s&;<]+);)?/g, (found, name: string | undefined) => {
      if (found === '<') {
        const holder = this.depth > 0 ? `the entity "&${this.#open.at(-1)?.name};"` : 'this one';
        throw malformed(`An attribute value cannot hold "<", as ${holder} does. Write "&lt;".`, at);
      }
      if (found === '&') throw malformed(BARE_AMPERSAND, at);
      if (name === undefined) return ' ';
      if (!name.startsWith('#')) return PREDEFINED_ENTITIES.get(name) ?? this.inAttribute(name, at, isFromOutside);
      const character = referencedCharacter(name);
      if (character === undefined) throw malformed(badCharacterReference(name), at);
      return character;
    });
  }

  #lookUp(name: string): Entity | undefined {
    return this.internalSubset?.entity(name) ?? this.dtd.entity(name);
  }

  /** How many characters it takes to read an entity, with all the internal entities inside it. */
  #sizeOf(entity: Entity, open: Entity[], at: Located): number {
    if (entity.isPlain) return entity.value.length;
    let size = this.#sizes.get(entity);
    if (size !== undefined) return size;
    checkNesting(open, entity, '&', at);
    size = entity.value.length;
    open.push(entity);
    for (const [, name] of entity.value.matchAll(REFERENCE_IN_CONTENT)) {
      const inner = name === undefined ? undefined : this.#lookUp(name);
      if (inner) size += this.#sizeOf(inner, open, at);
    }
    open.pop();
    this.#sizes.set(entity, size);
    return size;
  }

  /** After a declaration, which may complete an entity that was measured without it. */
  forgetSizes(): void {
    if (this.#sizes.size > 0) this.#sizes.clear();
  }
}
