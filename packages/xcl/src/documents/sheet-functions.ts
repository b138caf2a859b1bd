import { type Context, Slot, type Tag } from '@active-tags/core';
import type { Name } from '@active-tags/xml';
import type { Evaluate, Expression, XPathFunction } from '@active-tags/xpath';
import type { TransformHost } from '@active-tags/xslt';

const transformSlot = new Slot<TransformHost>();

/** The functions of a sheet's modules, for a stylesheet. The run's `data` is the context of the transform tag. */
export function functionsOf(tag: Tag): (name: Name) => XPathFunction<TransformHost> | undefined {
  const statics = tag.statics();
  return (name) => {
    const original = name.uri ? statics.function?.(name) : undefined;
    return (
      original && {
        ...original,
        compile(args) {
          const evaluate = original.compile(args.map(toSheetExpression));
          return ({ node, position, size, host }) =>
            evaluate({ node, position, size, host: (host.data as Context).provide(transformSlot, host) });
        },
      }
    );
  };
}

function toSheetExpression(expression: Expression<TransformHost>): Expression<Context> {
  const adapt =
    <T>(evaluate: Evaluate<TransformHost, T>): Evaluate<Context, T> =>
    ({ node, position, size, host }) =>
      evaluate({ node, position, size, host: host.get(transformSlot) as TransformHost });
  const { type, value, string, number, boolean, nodes } = expression;
  return {
    type,
    value: adapt(value),
    string: adapt(string),
    number: adapt(number),
    boolean: adapt(boolean),
    nodes: adapt(nodes),
  };
}
