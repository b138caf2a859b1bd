import { defineModule, type Module } from '@active-tags/core';
import { XML_SCHEMA } from './namespace.ts';

const xsd: Module = defineModule({
  // Not XML Schema's own namespace: its elements must stay literals, so that a sheet can write a schema.
  namespace: 'http://ns.inria.org/active-tags/xsd',
  prefix: 'xsd',
  summary: 'W3C XML Schema 1.0, for `asl:parse-schema` and `reflex validate --schema`.',
  schemaLanguages: {
    [XML_SCHEMA]: {
      summary: 'W3C XML Schema 1.0, checked by libxml2.',
      compile: async (root, context) => (await import('./compile.ts')).compile(root, context),
    },
  },
  errors: {
    invalid: 'The input does not follow its XML Schema.',
    schema: 'The XML Schema has a fault.',
    unsupported: 'libxml2 cannot do what is asked: augment a tree, or take a document that is too deep or too large.',
  },
});

export default xsd;
