// Where the nodes of a value may lie, seen from the node that a rule matched.

/** The least depth of any node: 0 is the matched node, more is inside it, and `ABOVE` is any ancestor. */
export interface Reach {
  readonly nodes: number;
  /** For attributes and namespaces, that of their elements. */
  readonly attributes: number;
}

export const ABOVE = -1;
export const NOWHERE: number = Number.POSITIVE_INFINITY;
/** Deeper levels count as this one, so that a recursive logic has finitely many cases. */
export const DEEPEST = 16;

export const MATCHED: Reach = { nodes: 0, attributes: NOWHERE };
export const ANCESTORS: Reach = { nodes: ABOVE, attributes: NOWHERE };
/** A string, a number, or nodes of another document. */
export const OUTSIDE: Reach = { nodes: NOWHERE, attributes: NOWHERE };

export function join(a: Reach, b: Reach): Reach {
  return { nodes: Math.min(a.nodes, b.nodes), attributes: Math.min(a.attributes, b.attributes) };
}

export function isSame(a: Reach, b: Reach): boolean {
  return a.nodes === b.nodes && a.attributes === b.attributes;
}

/** The context of an expression. */
export interface Focus {
  readonly reach: Reach;
  /** Whether its position and size are those of the matched node among its siblings. */
  readonly isAmongSiblings: boolean;
}

export const focusOn = (reach: Reach): Focus => ({ reach, isAmongSiblings: false });
