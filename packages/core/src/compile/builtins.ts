import { type Node, parse, XML_NAMESPACE } from '@active-tags/xml';
import { formatNumber } from '@active-tags/xpath';
import { arg } from '../contract/argument-types.ts';
import { defineFunction, type Module } from '../contract/module.ts';
import { errorSlot } from '../run/context.ts';
import { Slot } from '../run/slot.ts';
import { heldValues, unwrap } from '../values/convert.ts';
import { isXmlError } from '../values/error-node.ts';

const documents = new Slot<Map<string, Node>>();

/** The names that every sheet has without a module. */
export const builtins: readonly Module[] = [
  {
    namespace: '',
    prefix: '',
    summary: 'The functions that sheets have besides those of XPath 1.0.',
    functions: {
      value: defineFunction({
        summary: 'What the first node holds, such as a stream, a number or a boolean. Any other value is unchanged.',
        parameters: { object: arg.value('The value to unwrap.') },
        run: ({ object }) => unwrap(object),
      }),
      'format-number': defineFunction({
        summary: 'Formats a number as XSLT does.',
        parameters: {
          number: arg.custom({ name: 'number', compile: ({ expression }) => expression.number }, 'The number.'),
          picture: arg.string('A picture such as `#,##0.00`.'),
        },
        returns: 'string',
        run: ({ number, picture }) => formatNumber(number, picture),
      }),
      document: defineFunction({
        summary: 'Reads XML documents, each once in a run, from locations that can be read without waiting.',
        parameters: { location: arg.value('A location, or any number of nodes that each hold one.') },
        run({ location }, context, tag) {
          const { resolver, limits } = context.run;
          const known = context.scope('global').keep(documents, () => new Map());
          const uris = new Set(heldValues(location).map((held) => context.locate(held, tag.uri)));
          return Array.from(uris, (uri) => {
            if (!known.has(uri)) known.set(uri, parse(resolver.read(uri), { uri, resolver, limits }));
            return known.get(uri);
          });
        },
      }),
    },
  },
  {
    namespace: XML_NAMESPACE,
    prefix: 'xml',
    summary: 'The error of an input that is malformed or invalid.',
    properties: {
      error: {
        summary: 'Inside a fallback, the error if an input was malformed or invalid; otherwise empty.',
        get(context) {
          const handled = context.get(errorSlot);
          return handled && isXmlError(handled.error) ? handled.node : undefined;
        },
      },
    },
  },
];
