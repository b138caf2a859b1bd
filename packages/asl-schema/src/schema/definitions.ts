import { ActiveTagsError, Slot, type Step, type Tag } from '@active-tags/core';
import { didYouMean, expandedName, type Name } from '@active-tags/xml';
import { BUILT_IN_NAMESPACES, BUILT_IN_TYPES, BuiltInType, XML_SCHEMA } from '../datatypes/built-in.ts';
import type { Datatype, Lexical } from '../datatypes/datatype.ts';
import { UserType } from '../datatypes/user-type.ts';
import type { AttributeRule, Particle } from '../model/rules.ts';
import { lookUpPrefix, readName, schemaError } from './names.ts';
import { constantOf, isDefinition } from './syntax.ts';

interface ConstantModel {
  readonly attributes: readonly AttributeRule[];
  readonly steps: readonly Particle[];
}

interface Definition {
  readonly name: Name;
  readonly tag: Tag;
}

export interface ElementDefinition extends Definition {
  readonly root: string | undefined;
  readonly program: Step;
  /** What the program yields, when it computes nothing. */
  model: ConstantModel | undefined;
}

export interface TypeDefinition extends Definition {
  readonly type: UserType;
}

const definitionsSlot = new Slot<Definitions>();

/** Those of the tag's schema. Ask once all of it is compiled. */
export function definitionsOf({ root }: Tag): Definitions {
  const definitions = root.get(definitionsSlot) ?? new Definitions(root);
  root.set(definitionsSlot, definitions);
  return definitions;
}

/** Runs `work`, and reports its error as a compile error in one attribute. */
export function checking<T>(tag: Tag, attribute: string, work: (text: string) => T): T | undefined {
  const text = constantOf(tag, attribute);
  try {
    return text === undefined ? undefined : work(text);
  } catch (error) {
    if (!(error instanceof ActiveTagsError)) throw error;
    tag.report(error.code, error.message, attribute);
    return undefined;
  }
}

/** The elements, types and blocks of a schema. */
export class Definitions {
  readonly target: string;
  readonly elements: ElementDefinition[] = [];
  readonly types: Map<string, TypeDefinition> = new Map();
  readonly blocks: Map<string, Definition> = new Map();
  /** By local name, which spares making a key for each element of a document. */
  readonly #elements = new Map<string, ElementDefinition[]>();
  readonly #builtIns = new Map<string, Datatype>();

  constructor(root: Tag) {
    this.target = checking(root, 'target', (prefix) => prefix && lookUpPrefix(prefix, root)) ?? '';
    for (const tag of root.children.filter(isDefinition)) {
      checking(tag, 'name', (text) => this.#define(readName(text, tag, this.target), tag));
    }
  }

  element({ local, uri }: Name): ElementDefinition | undefined {
    const namesakes = this.#elements.get(local);
    if (namesakes) for (const definition of namesakes) if (definition.name.uri === uri) return definition;
    return undefined;
  }

  requireElement(text: string, tag: Tag): Name {
    const name = readName(text, tag, this.target);
    if (!this.element(name)) throw unknown('element', name, this.elements);
    return name;
  }

  requireBlock(text: string, tag: Tag): Tag {
    const name = readName(text, tag, this.target);
    const block = this.blocks.get(expandedName(name));
    if (!block) throw unknown('block', name, this.blocks.values());
    return block.tag;
  }

  requireType(text: string, tag: Tag): Datatype {
    const name = readName(text, tag, this.target);
    const own = this.types.get(expandedName(name));
    if (own) return own.type;
    const { local, uri, prefix, qualified } = name;
    const isBuiltIn = Object.hasOwn(BUILT_IN_TYPES, local);
    if (!BUILT_IN_NAMESPACES.includes(uri)) {
      const hint = isBuiltIn ? ` The built-in type of that name needs a prefix for ${XML_SCHEMA}.` : undefined;
      throw unknown('type', name, this.types.values(), hint);
    }
    if (!isBuiltIn) {
      const names = Object.keys(BUILT_IN_TYPES).map((known) => `${prefix}:${known}`);
      throw schemaError(`There is no built-in type "${qualified}".${didYouMean(qualified, names)}`);
    }
    const type = this.#builtIns.get(qualified) ?? new BuiltInType(qualified, BUILT_IN_TYPES[local] as Lexical);
    this.#builtIns.set(qualified, type);
    return type;
  }

  #define(name: Name, tag: Tag): void {
    const kind = tag.name.local;
    const key = expandedName(name);
    const earlier = kind === 'element' ? this.element(name) : (kind === 'type' ? this.types : this.blocks).get(key);
    if (earlier)
      throw schemaError(`The ${kind} "${name.qualified}" is already defined, on line ${earlier.tag.place.line}.`);
    if (kind === 'block') this.blocks.set(key, { name, tag });
    else if (kind === 'type') this.types.set(key, { name, tag, type: new UserType(name.qualified, tag.step) });
    else {
      const definition = { name, tag, root: constantOf(tag, 'root'), program: tag.step, model: undefined };
      this.elements.push(definition);
      this.#elements.set(name.local, [...(this.#elements.get(name.local) ?? []), definition]);
    }
  }
}

function unknown(kind: string, { qualified }: Name, known: Iterable<Definition>, hint?: string): ActiveTagsError {
  const names = Array.from(known, ({ name }) => name.qualified);
  return schemaError(`The schema defines no ${kind} "${qualified}".${hint ?? didYouMean(qualified, names)}`);
}
