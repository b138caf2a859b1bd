import { NAMESPACES } from './generate.ts';
import { allNodes } from './naive.ts';

const FUNCTIONS = {
  position: { minArguments: 0, maxArguments: 0, returns: 'number', compile: () => (context) => context.position },
  same: { minArguments: 1, maxArguments: 1, returns: 'any', ignoresPosition: true, compile: ([only]) => only.value },
};

/** The host is the record of variables. */
export const statics = {
  namespace: (prefix) => NAMESPACES[prefix],
  variable: (name) => (host) => host[name.local] ?? [],
  function: (name) => FUNCTIONS[name.local],
};

export const at = (node, host = {}) => ({ node, position: 1, size: 1, host });

/** The variables that generated expressions use. `$mixed` has an order of its own. */
export function variablesFor(root) {
  const all = allNodes(root);
  const elements = all.filter((node) => node.kind === 'element');
  return {
    one: [elements[1]],
    nodes: elements.filter((_, index) => index % 3 !== 0),
    mixed: [...all.filter((_, index) => index % 7 === 3).reverse(), ...all.filter((_, index) => index % 7 === 1)],
    none: [],
    number: 2,
    text: '2',
    yes: true,
  };
}
