// A string does not remember which of its parts came from data, so a scheme is told while the parts are joined.
import { type Expression, partsOf, type Syntax, type XPathFunction } from '@active-tags/xpath';
import type { Context } from '../run/context.ts';

type Text = Expression<Context>['string'];

/** The innermost scheme counts, as in `zip:web:///`. */
const SCHEMES = /^((?:[a-z][a-z\d+.-]+:)*)([a-z][a-z\d+.-]+):/i;

/** No sheet can spell it. */
export const CONCAT_LOCATION = 'concat location';

/** Joins text that starts with `written`. If that starts a location, its scheme may confine the rest. */
export function joinAfter(written: string, rest: readonly Text[]): Text {
  const join: Text = (context) => {
    let text = written;
    for (const part of rest) text += part(context);
    return text;
  };
  const [, outer = '', name] = SCHEMES.exec(written) ?? [];
  if (name === undefined) return join;
  return (context) => {
    const text = join(context);
    const scheme = context.host.run.resolver.scheme(name.toLowerCase());
    return scheme?.confine ? outer + scheme.confine(text.slice(outer.length), written.slice(outer.length)) : text;
  };
}

/** Renames, in place, each `concat()` that starts with the text of a location. */
export function markLocations(syntax: Syntax): Syntax {
  const pending = [syntax];
  for (let part = pending.pop(); part; part = pending.pop()) {
    for (const inner of partsOf(part)) pending.push(inner);
    if (part.type !== 'call' || part.name !== 'concat' || part.operands.length < 2) continue;
    const [first] = part.operands;
    if (first?.type === 'string' && SCHEMES.test(first.value)) Object.assign(part, { name: CONCAT_LOCATION });
  }
  return syntax;
}

export const concatLocation: XPathFunction<Context> = {
  minArguments: 2,
  maxArguments: Number.POSITIVE_INFINITY,
  returns: 'string',
  compile([first, ...rest]) {
    // A literal reads nothing from a context.
    const written = first?.string(undefined as unknown as Context) ?? '';
    const parts = rest.map(({ string }) => string);
    return joinAfter(written, parts);
  },
};
