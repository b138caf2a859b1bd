import { ActiveTagsError, type Node, type Place, placeOf } from '@active-tags/xml';

/** An element of a stylesheet, or one of its attributes. It becomes a `Place` only when something goes wrong. */
export interface Origin {
  readonly element: Node;
  /** The qualified name of the attribute. */
  readonly attribute?: string;
}

/** `offset` is an index into the attribute's value. */
export function placeOfOrigin({ element, attribute }: Origin, offset?: number): Place {
  const node = element.attributeNodes().find(({ name }) => name.qualified === attribute);
  return node ? placeOf(node, offset) : placeOf(element);
}

export function errorAt(origin: Origin, code: string, message: string, offset?: number): ActiveTagsError {
  return new ActiveTagsError(code, message, { place: placeOfOrigin(origin, offset) });
}

/** Gives a place to an error that has none, and returns it. `start` is where its expression starts in the attribute. */
export function locate(error: unknown, origin: Origin, start = 0): unknown {
  if (error instanceof ActiveTagsError) {
    error.place ??= placeOfOrigin(origin, error.offset === undefined ? undefined : start + error.offset);
  }
  return error;
}

/** Engines differ in the class of this error. No regular expression here: compiling one on a full stack aborts V8. */
export function isStackOverflow(error: unknown): boolean {
  if (!(error instanceof Error) || error instanceof ActiveTagsError) return false;
  return error.message.includes('call stack') || error.message.includes('much recursion');
}
