import { ActiveTagsError, type Name, type Node } from '@active-tags/xml';
import type { Value, XPathFunction } from '@active-tags/xpath';
import type { JavaScriptFunction } from '../options.ts';
import { type Frame, NONE } from '../runtime/frame.ts';
import { Fragment } from '../runtime/output.ts';
import { isStackOverflow } from '../syntax/origin.ts';

/** Makes a plain function callable from a stylesheet. */
export function wrapFunction(name: Name, implementation: JavaScriptFunction): XPathFunction<Frame> {
  return {
    minArguments: 0,
    maxArguments: Number.POSITIVE_INFINITY,
    returns: 'any',
    ignoresPosition: true,
    compile: (args) => (context) => {
      const values = args.map((argument) => toJavaScript(argument.value(context)));
      try {
        return fromJavaScript(implementation.apply({ data: context.host.data }, values as never[]), name);
      } catch (cause) {
        if (cause instanceof ActiveTagsError || isStackOverflow(cause)) throw cause;
        const reason = cause instanceof Error ? cause.message : String(cause);
        throw new ActiveTagsError('xslt:function', `${name.qualified}() failed: ${reason}`, { cause });
      }
    },
  };
}

/** An array is copied, since the function may change it, and the run may hold it in a variable or an index. */
function toJavaScript(value: Value): unknown {
  if (value instanceof Fragment) return [...value.rootNodes()];
  return Array.isArray(value) ? [...value] : value;
}

function isNode(value: unknown): value is Node {
  return typeof (value as Node | undefined)?.attributeNodes === 'function';
}

function fromJavaScript(result: unknown, name: Name): Value {
  if (result === undefined || result === null) return NONE;
  if (typeof result === 'string' || typeof result === 'number' || typeof result === 'boolean') return result;
  if (isNode(result)) return [result];
  if (Array.isArray(result) && result.every(isNode)) return [...new Set(result)];
  const found =
    result instanceof Promise ? 'a promise, but a transformation cannot wait' : 'a value that XPath does not have';
  throw new ActiveTagsError(
    'xslt:function',
    `${name.qualified}() returned ${found}. Return a string, a number, a boolean or nodes.`,
  );
}
