/** A typed key, under which a module keeps its own data on a context, a scope or a compiled tag. */
export class Slot<T> {
  /** Never set: it only carries the type. */
  declare readonly type?: T;
}
