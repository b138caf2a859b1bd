import type { Reader } from '../contract/argument.ts';

export type Values = Readonly<Record<string, unknown>>;

/** A reader of one object that holds the `fixed` values and what each reader gives. */
export function readAll(readers: readonly (readonly [string, Reader<unknown>])[], fixed: Values = {}): Reader<Values> {
  if (readers.length === 0) return () => fixed;
  // Copying a template that has every key gives each result the same shape at once.
  const template = { ...fixed, ...Object.fromEntries(readers.map(([key]) => [key, undefined])) };
  return (context) => {
    const values: Record<string, unknown> = { ...template };
    for (const reader of readers) values[reader[0]] = reader[1](context);
    return values;
  };
}
