import { ActiveTagsError } from '../model/error.ts';
import { createName, isNCName, type Name, splitQName } from '../model/name.ts';
import type { Namespaces } from '../model/namespaces.ts';

function invalidName(message: string): ActiveTagsError {
  return new ActiveTagsError('xml:invalid-name', message);
}

/** Checks a qualified name, and finds its namespace. A `Name` is taken on trust. */
export function resolveName(name: Name | string, kind: 'element' | 'attribute', namespaces: Namespaces): Name {
  const qualified = typeof name === 'string' ? name : name.qualified;
  if (kind === 'attribute' && qualified === 'xmlns') {
    throw invalidName('"xmlns" is no attribute. Give the element a name in that namespace, and it will be declared.');
  }
  if (typeof name !== 'string') return name;
  const parts = splitQName(name);
  if (parts === undefined) throw invalidName(`XML does not allow "${name}" as the name of an ${kind}.`);
  const [prefix, local] = parts;
  const uri = prefix === '' && kind === 'attribute' ? '' : namespaces.lookup(prefix);
  if (uri === undefined) {
    throw invalidName(`The prefix "${prefix}" of "${name}" is not declared here. Give a name with its namespace.`);
  }
  return createName(local, uri, prefix);
}

export function instructionName(target: string): Name {
  if (isNCName(target) && target.toLowerCase() !== 'xml') return createName(target);
  throw invalidName(`XML does not allow "${target}" as the target of a processing instruction.`);
}
