import { asString, isNodeSet, type Value } from '@active-tags/xpath';
import { type Definition, define, type Library } from '../functions/define.ts';
import { Fragment } from '../runtime/output.ts';
import { textNodeOf } from './nodes.ts';

export const NODE_SET_FUNCTION: Definition = define(1, 1, 'nodes', ([object], context) => {
  const value = object.value(context);
  if (value instanceof Fragment) return value.rootNodes();
  return isNodeSet(value) ? value : textNodeOf(asString(value));
});

function typeOf(value: Value): string {
  if (typeof value !== 'object') return typeof value;
  if (isNodeSet(value)) return 'node-set';
  return value instanceof Fragment ? 'RTF' : 'external';
}

export const COMMON_FUNCTIONS: Library = {
  'node-set': NODE_SET_FUNCTION,
  'object-type': define(1, 1, 'string', ([object], context) => typeOf(object.value(context))),
};
