import { type Node, TreeNode } from '@active-tags/xml';
import { rootOf } from '../runtime/nodes.ts';
import { resolveName } from '../syntax/names.ts';
import { lookUp, XSLT_NAMESPACE } from '../syntax/vocabulary.ts';
import { compileLookup, define, defineCompiled, type Library } from './define.ts';
import { DOCUMENT_FUNCTION } from './document.ts';
import { FORMAT_NUMBER_FUNCTION } from './format-number.ts';
import { KEY_FUNCTION } from './key.ts';

const SYSTEM_PROPERTIES: Readonly<Record<string, string | number>> = {
  version: 1,
  vendor: 'Active Tags',
  'vendor-url': 'http://ns.inria.org/active-tags/',
};

/** XPath 1.0 §4. */
export const CORE_FUNCTIONS: string =
  'last position count id local-name namespace-uri name string concat starts-with contains substring-before ' +
  'substring-after substring string-length normalize-space translate boolean not true false lang number sum floor ' +
  'ceiling round';

/** Identifiers are handed out in the order they are asked for, so a run gives the same ones each time. */
const createIdentifiers = () => ({ count: 0, byNode: new WeakMap<Node, string>() });

/** §12 and §15. */
export const XSLT_FUNCTIONS: Library = {
  document: DOCUMENT_FUNCTION,
  key: KEY_FUNCTION,
  'format-number': FORMAT_NUMBER_FUNCTION,

  current: define(0, 0, 'nodes', (_, context) => [context.host.node]),

  'generate-id': define(0, 1, 'string', ([nodes], context) => {
    const node = nodes ? nodes.nodes(context)[0] : context.node;
    if (!node) return '';
    const identifiers = context.host.transformation.state(createIdentifiers);
    let id = identifiers.byNode.get(node);
    if (id === undefined) {
      id = `id${++identifiers.count}`;
      identifiers.byNode.set(node, id);
    }
    return id;
  }),

  'unparsed-entity-uri': define(1, 1, 'string', ([name], context) => {
    const root = rootOf(context.node);
    return (root instanceof TreeNode && root.doctype?.unparsedEntities.get(name.string(context))?.uri) || '';
  }),

  'system-property': defineCompiled(1, 1, 'any', ([name], site) =>
    compileLookup(
      name,
      site,
      (_, { uri, local }) => (uri === XSLT_NAMESPACE && lookUp(SYSTEM_PROPERTIES, local)) || '',
    ),
  ),

  'element-available': define(1, 1, 'boolean', ([name], context, site) =>
    site.program.language.hasInstruction(resolveName(name.string(context), site.element.namespaces, true)),
  ),

  'function-available': defineCompiled(1, 1, 'boolean', ([name], site) =>
    compileLookup(
      name,
      site,
      (key, found) =>
        CORE_FUNCTIONS.split(' ').includes(key) || site.program.language.findFunction(found, site) !== undefined,
    ),
  ),
};
