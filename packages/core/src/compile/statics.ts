import { ActiveTagsError, expandedName, type Name, type Node } from '@active-tags/xml';
import type { Expression, StaticContext, Value, XPathFunction } from '@active-tags/xpath';
import type { Argument, Reader } from '../contract/argument.ts';
import type { FunctionDefinition } from '../contract/module.ts';
import type { Tag } from '../contract/tag.ts';
import { isPending } from '../flow/suspension.ts';
import type { Context } from '../run/context.ts';
import { NO_NODES, toValue } from '../values/convert.ts';
import { readAll } from './arguments.ts';
import type { Compilation } from './compilation.ts';
import { CONCAT_LOCATION, concatLocation } from './computed-locations.ts';

/** What the names mean in an expression that starts at `start` in the value of `node`. */
export function createStatics(compilation: Compilation, tag: Tag, node: Node, start: number): StaticContext<Context> {
  const { registry } = compilation;
  const { namespaces } = tag.element;
  const isDefined = (kind: 'functions' | 'properties', name: Name): boolean =>
    registry.isActive(name.uri) || registry.find(kind, name) !== undefined;
  return {
    namespace: (prefix) => namespaces.lookup(prefix),
    variable(name, offset) {
      if (isDefined('properties', name)) {
        const property = compilation.require('properties', name, offset);
        return (context) => toValue(property.get(context, tag));
      }
      const key = expandedName(name);
      compilation.reads.push({ name, key, node, offset: start + offset });
      return (context) => context.scope().get(key) ?? NO_NODES;
    },
    function(name) {
      if (name.local === CONCAT_LOCATION) return concatLocation;
      const definition = registry.find('functions', name);
      if (definition) return toXPathFunction(definition, name, tag);
      if (registry.isActive(name.uri)) compilation.checkInstalled(name);
      return undefined;
    },
    knownNames(kind) {
      const bindings = namespaces.entries().filter(([prefix]) => prefix);
      if (kind !== 'function') return kind === 'prefix' ? bindings.map(([prefix]) => prefix) : [];
      return [['', ''] as const, ...bindings].flatMap(([prefix, uri]) => registry.names('functions', uri, prefix));
    },
  };
}

function toXPathFunction(definition: FunctionDefinition, name: Name, tag: Tag): XPathFunction<Context> {
  const parameters = Object.entries(definition.parameters ?? {});
  return {
    minArguments: parameters.filter(([, { isRequired }]) => isRequired).length,
    maxArguments: parameters.at(-1)?.[1].isRepeated ? Number.POSITIVE_INFINITY : parameters.length,
    returns: definition.returns ?? 'any',
    ignoresPosition: !definition.readsPosition,
    compile(args) {
      const read = readAll(parameters.map(([key, parameter], at) => [key, bind(parameter, args.slice(at), tag)]));
      return (focus): Value => {
        const context = focus === focus.host ? focus.host : focus.host.with(focus);
        const result = definition.run(read(context), context, tag);
        if (!isPending(result)) return toValue(result);
        result.then(undefined, () => {});
        throw new ActiveTagsError(
          'core:cannot-wait',
          `${name.qualified}() returned a promise, but only tags can wait.`,
        );
      };
    },
  };
}

function bind(parameter: Argument<unknown>, args: readonly Expression<Context>[], tag: Tag): Reader<unknown> {
  const readers = args.slice(0, parameter.isRepeated ? undefined : 1).map((expression): Reader<unknown> => {
    const read = parameter.type.compile({ expression }, tag);
    return parameter.isLazy ? () => read : read;
  });
  if (parameter.isRepeated) return (context) => readers.map((read) => read(context));
  return readers[0] ?? (() => parameter.defaultValue);
}
