import type { ActiveTagsError } from '../model/error.ts';
import type { Located, Position } from '../parse/position.ts';
import type { ExternalId } from '../resolve/resolver.ts';
import type { ContentModel } from './content-model.ts';

/** "External" means declared in the external subset or in a parameter entity, as in XML 1.0 §2.9. */
interface Declaration {
  readonly name: string;
  readonly isExternal: boolean;
  readonly at: Position;
}

export interface Entity extends Declaration {
  /** The replacement text of an internal entity. */
  readonly value: string;
  /** Whether that is just characters, with no markup or reference to read. */
  readonly isPlain: boolean;
  readonly id: ExternalId | undefined;
  readonly notation: string | undefined;
}

export const ATTRIBUTE_TYPES = [
  'CDATA',
  'ID',
  'IDREF',
  'IDREFS',
  'ENTITY',
  'ENTITIES',
  'NMTOKEN',
  'NMTOKENS',
  'NOTATION',
] as const;

export type AttributeType = (typeof ATTRIBUTE_TYPES)[number] | 'enumeration';

export interface AttributeDeclaration extends Declaration {
  readonly type: AttributeType;
  /** Of an enumeration or a NOTATION. */
  readonly choices: ReadonlySet<string> | undefined;
  readonly use: 'required' | 'implied' | 'fixed' | 'default';
  readonly value: string | undefined;
}

/** Exists as soon as any declaration names it. */
export class ElementType {
  readonly name: string;
  /** `undefined` while the element itself is not declared. */
  content: ContentModel | undefined = undefined;
  isExternal = false;
  readonly attributes: Map<string, AttributeDeclaration> = new Map();
  readonly defaults: AttributeDeclaration[] = [];
  readonly required: AttributeDeclaration[] = [];
  /** Whether any attribute is not CDATA, and so has its spaces collapsed. */
  hasTokens = false;

  constructor(name: string) {
    this.name = name;
  }
}

/** A validity constraint that the DTD itself breaks. It matters only when validating. */
export interface Problem {
  readonly message: string;
  readonly at: Located;
}

/** Entities can repeat one problem a million times. */
const MOST_PROBLEMS = 10_000;

export class Dtd {
  elements: Map<string, ElementType> = new Map();
  /** For an element, its attributes of type ID. */
  idAttributes: Map<string, string[]> = new Map();
  notations: Set<string> = new Set();
  readonly parameters: Map<string, Entity> = new Map();
  readonly problems: Problem[] = [];
  readonly unparsed: Entity[] = [];
  /** Whether it has an external subset or refers to a parameter entity, so that not every parser sees all of it. */
  hasExternalParts = false;
  /** Why a part of it was not read. */
  unread: ActiveTagsError | undefined = undefined;
  readonly #entities = new Map<string, Entity>();
  #shared: Dtd | undefined = undefined;

  entity(name: string): Entity | undefined {
    return this.#entities.get(name) ?? this.#shared?.entity(name);
  }

  entityNames(): string[] {
    return [...this.#entities.keys(), ...(this.#shared?.entityNames() ?? [])];
  }

  addEntity(entity: Entity): void {
    this.#entities.set(entity.name, entity);
    if (entity.notation !== undefined) this.unparsed.push(entity);
  }

  addProblem(message: string, at: Located): void {
    if (this.problems.length < MOST_PROBLEMS) this.problems.push({ message, at });
  }

  elementType(name: string): ElementType {
    let type = this.elements.get(name);
    if (type === undefined) {
      type = new ElementType(name);
      this.elements.set(name, type);
    }
    return type;
  }

  /** Adds an external subset that other documents use too, when this one has declared only entities. */
  share(subset: Dtd): void {
    for (const entity of subset.unparsed) if (!this.#entities.has(entity.name)) this.unparsed.push(entity);
    for (const problem of subset.problems) this.problems.push(problem);
    this.elements = subset.elements;
    this.idAttributes = subset.idAttributes;
    this.notations = subset.notations;
    this.unread = subset.unread;
    this.#shared = subset;
  }
}
