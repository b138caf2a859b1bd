import { ActiveTagsError, type Place } from '../model/error.ts';
import { NCNAME_SOURCE } from '../model/name.ts';
import { describeCharacter, NAME_CHARACTER, quote } from '../parse/characters.ts';
import { type Located, malformed, type Position } from '../parse/position.ts';
import type { ExternalId } from '../resolve/resolver.ts';
import { checkNesting, type Entities } from './entities.ts';
import type { ExternalText, Loader } from './loader.ts';
import type { Entity } from './model.ts';

const NAME_TOKEN = new RegExp(`${NAME_CHARACTER}+`, 'uy');
const NAME = new RegExp(`(?:${NCNAME_SOURCE}|:)${NAME_CHARACTER}*`, 'uy');

/** A text being read: a subset of the DTD, or a parameter entity. */
export interface Frame {
  readonly text: string;
  index: number;
  readonly outer: Frame | undefined;
  readonly entity: Entity | undefined;
  /** Whether it is, or is read from, an external entity. Only there may references stand inside declarations. */
  readonly isExternal: boolean;
  /** Whether it was referred to between declarations, and so must hold whole ones. */
  readonly isWhole: boolean;
  /** A position that is already counted, and its index. An internal entity has none. */
  counted: { index: number; position: Position } | undefined;
}

/** The tokens of a DTD, read across its parameter entities. */
export class Scanner implements Located {
  frame: Frame;
  /** The parameter entities being read. */
  readonly open: Entity[] = [];
  readonly entities: Entities;
  readonly loader: Loader;

  constructor({ text, start }: ExternalText, isExternal: boolean, entities: Entities, loader: Loader) {
    const counted = { index: 0, position: start };
    this.frame = { text, index: 0, outer: undefined, entity: undefined, isExternal, isWhole: true, counted };
    this.entities = entities;
    this.loader = loader;
  }

  /** Whether a declaration here is an external one, as XML 1.0 §2.9 means it. */
  get isOutside(): boolean {
    return this.frame.isExternal || this.frame.outer !== undefined;
  }

  /** The next character of this frame. */
  peek(): string | undefined {
    return this.frame.text[this.frame.index];
  }

  /** In an internal entity, the position of the reference to it. */
  position(): Position {
    let { frame } = this;
    while (frame.counted === undefined) frame = frame.outer as Frame;
    const { counted, text, index } = frame;
    counted.position = counted.position.after(text.slice(counted.index, index));
    counted.index = index;
    return counted.position;
  }

  place(): Place {
    return this.position().place();
  }

  error(message: string): ActiveTagsError {
    const { entity, counted } = this.frame;
    return malformed(counted ? message : `${message} This is in the entity "%${entity?.name};".`, this);
  }

  unexpected(expected: string): ActiveTagsError {
    const { text, index, entity } = this.frame;
    NAME_TOKEN.lastIndex = index;
    const word = NAME_TOKEN.exec(text)?.[0];
    const code = text.codePointAt(index);
    const end = entity ? `the end of "%${entity.name};"` : 'the end of the input';
    const found = word ? quote(word) : code === undefined ? end : describeCharacter(code);
    return this.error(`Found ${found} in the DTD, where ${expected} was expected.`);
  }

  /** Notes that a validity constraint is broken. */
  problem(message: string, at: Position = this.position()): void {
    this.entities.dtd.addProblem(message, at);
  }

  skip(token: string): boolean {
    if (!this.frame.text.startsWith(token, this.frame.index)) return false;
    this.frame.index += token.length;
    return true;
  }

  expect(token: string, expected = `"${token}"`): void {
    if (!this.skip(token)) throw this.unexpected(expected);
  }

  /** Reads up to and past `end`, and gives what precedes it. */
  readUntil(end: string, what: string): string {
    const { text, index } = this.frame;
    const found = text.indexOf(end, index);
    if (found === -1) throw this.error(`This ${what} lacks its closing ${end}.`);
    this.frame.index = found + end.length;
    return text.slice(index, found);
  }

  name(expected: string): string {
    return this.#match(NAME, expected);
  }

  nameToken(expected: string): string {
    return this.#match(NAME_TOKEN, expected);
  }

  /** The name of an entity, notation or instruction, which Namespaces in XML §7 allows no colon. */
  plainName(expected: string): string {
    const name = this.name(expected);
    if (name.includes(':')) throw this.error(`"${name}" holds a colon, which ${expected} cannot.`);
    return name;
  }

  keyword<Word extends string>(words: readonly Word[], expected: string): Word {
    NAME_TOKEN.lastIndex = this.frame.index;
    const found = NAME_TOKEN.exec(this.frame.text)?.[0];
    const word = words.find((word) => word === found);
    if (word === undefined) throw this.unexpected(expected);
    this.frame.index += word.length;
    return word;
  }

  get isAtQuote(): boolean {
    return this.peek() === '"' || this.peek() === "'";
  }

  literal(expected: string): string {
    if (!this.isAtQuote) throw this.unexpected(`${expected} in quotes`);
    return this.readUntil(this.frame.text[this.frame.index++] as string, 'literal');
  }

  /** Skips white space alone. */
  blanks(): boolean {
    const { frame } = this;
    const start = frame.index;
    while (frame.index < frame.text.length && frame.text.charCodeAt(frame.index) <= 0x20) frame.index++;
    return frame.index > start;
  }

  /** Inside a declaration, skips white space and the edges of parameter entities, which count as such (§4.4.8). */
  space(): boolean {
    let isFound = false;
    for (; ; isFound = true) {
      if (this.blanks()) continue;
      if (this.peek() === undefined && !this.frame.isWhole) this.leave();
      else if (this.#isAtReference()) this.enter(false);
      else return isFound;
    }
  }

  requireSpace(): void {
    if (!this.space()) throw this.unexpected('a space');
  }

  /** Reads a reference to a parameter entity, and goes on inside the entity. */
  enter(isWhole: boolean): void {
    this.expect('%');
    const name = this.plainName('the name of an entity');
    this.expect(';');
    const entity = this.findParameter(name, isWhole);
    if (entity === undefined) return;
    const external = entity.id && (isWhole ? this.loadOrSkip(entity.id) : this.loader.load(entity.id, this));
    if (entity.id && !external) return;
    const outer = this.frame;
    const isExternal = outer.isExternal || external !== undefined;
    const counted = external && { index: 0, position: external.start };
    this.frame = { text: external?.text ?? entity.value, index: 0, outer, entity, isExternal, isWhole, counted };
    this.open.push(entity);
  }

  leave(): void {
    this.frame = this.frame.outer as Frame;
    this.open.pop();
  }

  /** The entity that a reference names, once it is known that it may be read here. */
  findParameter(name: string, isBetweenDeclarations: boolean): Entity | undefined {
    const { dtd, isStandalone } = this.entities;
    if (!isBetweenDeclarations && !this.frame.isExternal) {
      throw this.error(`In the internal subset, "%${name};" may only stand between declarations, not inside one.`);
    }
    dtd.hasExternalParts = true;
    const entity = dtd.parameters.get(name);
    if (entity) {
      checkNesting(this.open, entity, '%', this);
      this.loader.charge(entity.value.length, this);
      return entity;
    }
    if (dtd.unread && !isBetweenDeclarations) throw dtd.unread;
    const message = `The parameter entity "%${name};" is not declared before this reference.`;
    if (isStandalone && !this.isOutside) throw this.error(message);
    this.problem(message + this.entities.suggestions.for(name, () => dtd.parameters.keys()));
    return undefined;
  }

  /** A part of the DTD that is missing or not allowed is an error only when validating. */
  loadOrSkip(id: ExternalId): ExternalText | undefined {
    return this.orSkip(() => this.loader.load(id, this));
  }

  orSkip<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      const maySkip = error instanceof ActiveTagsError && /^(xml:external|io:not-found|io:bad-uri)$/.test(error.code);
      if (!maySkip || this.loader.options.validate) throw error;
      this.entities.dtd.unread ??= error;
      return undefined;
    }
  }

  #isAtReference(): boolean {
    NAME.lastIndex = this.frame.index + 1;
    return this.peek() === '%' && NAME.test(this.frame.text);
  }

  #match(pattern: RegExp, expected: string): string {
    const { frame } = this;
    const start = frame.index;
    pattern.lastIndex = start;
    if (!pattern.test(frame.text)) throw this.unexpected(expected);
    frame.index = pattern.lastIndex;
    return frame.text.slice(start, frame.index);
  }
}
